/* The POSIX port's RTU adapter, against a master in this process. The slave is 10. */
#define _XOPEN_SOURCE 700

#include "rig.h"

#include <fcntl.h>
#include <movifb/posix/rtu.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Only a failure waits this long. */
#define PATIENCE_US 30000000U
#define WRITE_ONE   "0A 06 0004 0012 497D"

static movifb_posix_loop loop;
static movifb_posix_rtu adapter;
static movifb_modbus_rtu_drive slave;

static void start_slave(uint32_t bits_per_second)
{
    static movifb_modbus_line line = {.address = 10, .framing = &movifb_modbus_by_length};
    static const movifb_modbus_drive_config config = {.port = &adapter.port,
                                                      .drive = &rig_drive,
                                                      .output_words = 1,
                                                      .input_words = 1,
                                                      .process_address = 4,
                                                      .line = &line};
    rig_reset();
    loop = (movifb_posix_loop){0};
    line.bits_per_second = bits_per_second;
    movifb_posix_rtu_init(&adapter, &slave.server);
    CHECK_OK(movifb_modbus_rtu_drive_init(&slave, &config));
}

static void write_one_and_hang_up(int master)
{
    const uint32_t started_us = movifb_posix_now_us(NULL);
    uint8_t reply[8];
    size_t count = 0;
    CHECK(write(master, BYTES(WRITE_ONE)) == (ssize_t)sizeof reply);
    while (count < sizeof reply && movifb_posix_now_us(NULL) - started_us < PATIENCE_US) {
        movifb_modbus_rtu_drive_poll(&slave);
        CHECK(movifb_posix_wait(&loop, 1000) == 0);
        ssize_t more = read(master, reply + count, sizeof reply - count);
        count += more > 0 ? (size_t)more : 0;
    }
    CHECK_BYTES(reply, count, WRITE_ONE);
    CHECK(rig.outputs[0] == 0x0012);
    movifb_posix_close(&adapter.stream);
    close(master);
}

static void serves_a_pty(void)
{
    char link[40];
    (void)snprintf(link, sizeof link, "compat-%ld.pty", (long)getpid());
    start_slave(0);
    CHECK(movifb_posix_open_pty(&adapter.stream, &loop, link) == 0);
    int master = open(link, O_RDWR | O_NOCTTY | O_NONBLOCK);
    unlink(link);
    write_one_and_hang_up(master);
}

static void serves_a_serial_port(movifb_posix_parity parity, bool has_two_stop_bits)
{
    const movifb_posix_serial settings = {
        .bits_per_second = 19200, .parity = parity, .has_two_stop_bits = has_two_stop_bits};
    int master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    CHECK(grantpt(master) == 0 && unlockpt(master) == 0);
    start_slave(settings.bits_per_second);
    CHECK(movifb_posix_rtu_open_serial(&adapter, &loop, "/dev/null", &settings) != 0);
    CHECK(movifb_posix_rtu_open_serial(&adapter, &loop, ptsname(master), &settings) == 0);
    CHECK(!adapter.has_rs485_mode);
    write_one_and_hang_up(master);
}

int main(void)
{
    serves_a_pty();
    serves_a_serial_port(MOVIFB_POSIX_EVEN_PARITY, false);
    serves_a_serial_port(MOVIFB_POSIX_ODD_PARITY, false);
    serves_a_serial_port(MOVIFB_POSIX_NO_PARITY, true);
    return verdict();
}
