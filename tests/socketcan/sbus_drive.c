/* A drive on a SocketCAN SBus, whose motor follows its setpoint at once. */
#include <movifb/movilink/sbus.h>
#include <movifb/movilink/words.h>
#include <movifb/posix/can.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    READY = 0x0206,
    RUNNING = 0x0407
};

static uint16_t inputs[MOVIFB_SBUS_WORDS] = {READY};

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user;
    bool runs = count >= 2 && movifb_sew_command_of(words[0]) == MOVIFB_SEW_RUN;
    inputs[0] = runs ? RUNNING : READY;
    inputs[1] = runs ? words[1] : 0;
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user;
    memcpy(words, inputs, count * sizeof *words);
}

static void receive(void *slave, const movifb_can_frame *frame)
{
    movifb_sbus_slave_receive(slave, frame);
}

int main(int argc, char **argv)
{
    static const movifb_param firmware = {.index = MOVIFB_SEW_INDEX_FIRMWARE,
                                          .type = MOVIFB_U32,
                                          .flags = MOVIFB_CONSTANT,
                                          .initial = 831603151};
    static const movifb_params params = {.entries = &firmware, .count = 1};
    static const movifb_drive drive = {
        .set_outputs = set_outputs, .get_inputs = get_inputs, .params = &params};
    static movifb_posix_loop loop;
    static movifb_posix_socketcan adapter;
    static movifb_sbus_slave slave;
    static movifb_sbus_slave_config config = {.port = &adapter.port, .drive = &drive};

    config.address = (uint8_t)(argc == 3 ? strtoul(argv[2], NULL, 10) : 0);
    movifb_posix_socketcan_init(&adapter,
                                &(movifb_posix_can_sink){.user = &slave, .receive = receive});
    if (movifb_sbus_slave_init(&slave, &config) != MOVIFB_OK) {
        (void)fputs("usage: movifb-sbus-drive INTERFACE ADDRESS\n", stderr);
        return EXIT_FAILURE;
    }
    int error = movifb_posix_socketcan_open(&adapter, &loop, argv[1]);
    if (error == 0) {
        (void)fputs("drive ready\n", stderr);
    }
    while (error == 0 && adapter.error == 0) {
        error = movifb_posix_wait(&loop, movifb_sbus_slave_poll(&slave));
    }
    (void)fprintf(stderr, "%s: %s\n", argv[1], strerror(error != 0 ? error : adapter.error));
    return EXIT_FAILURE;
}
