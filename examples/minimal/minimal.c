/* A drive on Modbus/TCP. Registers 0 and 1 take run and speed, and give running and speed. */
#include <movifb/modbus/drive.h>
#include <movifb/posix/modbus.h>
#include <stdio.h>
#include <stdlib.h>

static struct motor {
    uint16_t running, speed_rpm, limit_rpm;
} motor;

/* A lost bus delivers zeros here, which stops the motor. */
static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user, (void)count;
    motor.running = words[0] & 1;
    motor.speed_rpm = !motor.running ? 0 : words[1] < motor.limit_rpm ? words[1] : motor.limit_rpm;
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user, (void)count;
    words[0] = motor.running;
    words[1] = motor.speed_rpm;
}

static const movifb_param table[] = {
    {.index = 100,
     MOVIFB_FIELD(MOVIFB_U16, struct motor, limit_rpm),
     .flags = MOVIFB_WRITABLE,
     .maximum = 3000,
     .initial = 1500},
};
static const movifb_params params = {.entries = table, .count = 1, .values = &motor};
static const movifb_drive drive = {
    .set_outputs = set_outputs, .get_inputs = get_inputs, .params = &params};

static movifb_posix_loop loop;
static movifb_posix_modbus tcp;
static movifb_modbus_connection clients[4];
static movifb_modbus_drive slave;
static const movifb_modbus_drive_config config = {.port = &tcp.port,
                                                  .drive = &drive,
                                                  .connections = clients,
                                                  .connection_count = MOVIFB_COUNT(clients),
                                                  .output_words = 2,
                                                  .input_words = 2};

int main(int argc, char **argv)
{
    uint16_t port = argc > 1 ? (uint16_t)strtoul(argv[1], NULL, 10) : 1502;
    movifb_posix_modbus_init(&tcp, &slave.server);
    if (movifb_params_load(&params) != MOVIFB_OK ||
        movifb_modbus_drive_init(&slave, &config) != MOVIFB_OK ||
        movifb_posix_listen(&tcp.stream, &loop, "127.0.0.1", port) != 0) {
        (void)fprintf(stderr, "cannot start on port %u\n", port);
        return 1;
    }
    printf("ready tcp://127.0.0.1:%u\n", tcp.stream.tcp_port);
    (void)fflush(stdout);
    while (movifb_posix_wait(&loop, movifb_modbus_drive_poll(&slave)) == 0) {
    }
    return 1;
}
