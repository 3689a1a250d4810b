/* Runs the drive on loopback: Modbus/TCP, raw PROFIBUS telegrams and slcan, each on a TCP port. */
#include <movifb/posix/can.h>
#include <movifb/posix/modbus.h>
#include <movifb/posix/profibus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../host_support.h"
#include "buses.h"
#include "drive.h"

static movifb_posix_loop loop;
static movifb_posix_modbus modbus_adapter;
static movifb_posix_profibus profibus_adapter;
static movifb_posix_slcan can_adapter;

static void receive_frame(void *user, const movifb_can_frame *frame)
{
    movifb_canopen_node_receive(user, frame);
}

int main(int argc, char **argv)
{
    movifb_posix_modbus_init(&modbus_adapter, &modbus.server);
    movifb_posix_profibus_init(&profibus_adapter, &profibus, false);
    movifb_posix_slcan_init(&can_adapter,
                            &(movifb_posix_can_sink){.user = &canopen, .receive = receive_frame});
    require("parameters", drive_init());
    require("Modbus", start_modbus(&modbus_adapter.port));
    require("PROFIBUS", start_profibus(&profibus_adapter.port));
    require("CANopen", start_canopen(&can_adapter.port));

    const movifb_writer writer = {.user = stdout, .write = print_to_file};
    if (argc == 2 && (strcmp(argv[1], "gsd") == 0 || strcmp(argv[1], "eds") == 0)) {
        require(argv[1], argv[1][0] == 'g' ? write_gsd(&writer) : write_eds(&writer));
        return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    if (argc != 4) {
        (void)fprintf(stderr, "Usage: %s gsd | eds | MODBUS_PORT PROFIBUS_PORT SLCAN_PORT\n",
                      argv[0]);
        return 2;
    }
    listen_on(&modbus_adapter.stream, &loop, argv[1]);
    listen_on(&profibus_adapter.stream, &loop, argv[2]);
    listen_on(&can_adapter.stream, &loop, argv[3]);
    (void)fflush(stdout);
    int error = 0;
    while (error == 0) {
        poll_buses(); /* which may deliver outputs */
        control_motor();
        error = movifb_posix_wait(&loop, poll_buses());
    }
    (void)fprintf(stderr, "cannot wait: %s\n", strerror(error));
    return EXIT_FAILURE;
}
