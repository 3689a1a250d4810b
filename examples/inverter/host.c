/* Stands in for a board: each bus on a TCP port of loopback, and a main loop. */
#include <errno.h>
#include <movifb/posix/can.h>
#include <movifb/posix/modbus.h>
#include <movifb/posix/profibus.h>
#include <movifb/posix/rtu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../host_support.h"
#include "inverter.h"

#define VENDOR "Example Drives"

movifb_port tcp_port, rtu_port, profibus_port, can_port;
const movifb_modbus_line rtu_line = {.address = 8, .framing = &movifb_modbus_by_length};

static movifb_posix_loop loop;
static movifb_posix_modbus tcp_adapter;
static movifb_posix_rtu rtu_adapter;
static movifb_posix_profibus profibus_adapter;
static movifb_posix_slcan can_adapter;

static void receive_frame(void *user, const movifb_can_frame *frame)
{
    movifb_cia402_node_receive(user, frame);
}

static void prepare_ports(void)
{
    movifb_posix_modbus_init(&tcp_adapter, &tcp.server);
    movifb_posix_rtu_init(&rtu_adapter, &rtu.server);
    movifb_posix_profibus_init(&profibus_adapter, &profibus.slave, false);
    movifb_posix_slcan_init(&can_adapter,
                            &(movifb_posix_can_sink){.user = &canopen, .receive = receive_frame});
    tcp_port = tcp_adapter.port;
    rtu_port = rtu_adapter.port;
    profibus_port = profibus_adapter.port;
    can_port = can_adapter.port;
}

static int print_file(const char *kind)
{
    const movifb_writer writer = {.user = stdout, .write = print_to_file};
    require(kind,
            strcmp(kind, "gsd") == 0
                ? movifb_profidrive_dp_write_gsd(
                      &profibus, &(movifb_gsd_info){.vendor = VENDOR, .model = "EX200"}, &writer)
                : movifb_canopen_write_eds(&canopen.node, &(movifb_eds_info){.vendor = VENDOR},
                                           &writer));
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run(void)
{
    uint32_t controlled_us = tcp_port.now_us(tcp_port.user);
    int error = 0;
    while (error == 0) {
        poll_fieldbus(); /* which may deliver a command */
        uint32_t ms = (tcp_port.now_us(tcp_port.user) - controlled_us) / 1000;
        controlled_us += ms * 1000;
        control_motor(ms);
        error = movifb_posix_wait(&loop, poll_fieldbus());
    }
    (void)fprintf(stderr, "cannot wait: %s\n", strerror(error));
    return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    bool prints = argc == 2 && (strcmp(argv[1], "gsd") == 0 || strcmp(argv[1], "eds") == 0);
    if (!prints && argc != 6) {
        (void)fprintf(
            stderr,
            "Usage: %s gsd | eds | FLASH_FILE MODBUS_PORT PROFIBUS_PORT SLCAN_PORT RTU_PORT\n",
            argv[0]);
        return 2;
    }
    const char *flash_path = prints ? "/dev/null" : argv[1];
    if (!open_flash(flash_path)) {
        (void)fprintf(stderr, "%s: %s\n", flash_path, strerror(errno));
        return EXIT_FAILURE;
    }
    prepare_ports();
    require("start", start_fieldbus());
    if (prints) {
        return print_file(argv[1]);
    }
    listen_on(&tcp_adapter.stream, &loop, argv[2]);
    listen_on(&profibus_adapter.stream, &loop, argv[3]);
    listen_on(&can_adapter.stream, &loop, argv[4]);
    listen_on(&rtu_adapter.stream, &loop, argv[5]);
    (void)fflush(stdout);
    return run();
}
