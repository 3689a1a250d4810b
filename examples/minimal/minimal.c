/* A drive on Modbus/TCP. Registers 0 and 1 take run and speed, and give running and speed. */
#include <movifb/modbus/drive.h>
#include <movifb/posix/modbus.h>
#include <stdio.h>
#include <stdlib.h>

static uint16_t running, speed_rpm;

/* A lost bus delivers zeros here, which stops the motor. */
static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user, (void)count;
    running = words[0] & 1;
    speed_rpm = running ? words[1] : 0;
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user, (void)count;
    words[0] = running;
    words[1] = speed_rpm;
}

static const movifb_drive drive = {.set_outputs = set_outputs, .get_inputs = get_inputs};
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
    if (movifb_modbus_drive_init(&slave, &config) != MOVIFB_OK ||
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
