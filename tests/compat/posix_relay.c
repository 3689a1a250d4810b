/* A relay that puts two RTU slaves, 10 and 11, on the POSIX port's pseudo-terminal. */
#define _XOPEN_SOURCE 700

#include "rig.h"

#include <fcntl.h>
#include <movifb/posix/rtu.h>
#include <stdio.h>
#include <unistd.h>

/* Only a failure waits this long. */
#define PATIENCE_US  30000000U
#define WRITE_TO_TEN "0A 06 0004 0012 497D"

static movifb_posix_loop loop;
static movifb_posix_rtu adapter;
static movifb_modbus_rtu_drive slaves[2];

static size_t receive(void *user, uint8_t peer, const uint8_t *bytes, size_t count)
{
    CHECK(user == slaves && peer == 0);
    movifb_modbus_rtu_receive(&slaves[0].server, bytes, count);
    movifb_modbus_rtu_receive(&slaves[1].server, bytes, count);
    return count;
}

static void on_error(void *user)
{
    CHECK(user == NULL); /* a pseudo-terminal has no bad characters */
}

static void start_slave(uint8_t position)
{
    static movifb_modbus_line lines[2];
    static movifb_modbus_drive_config configs[2];
    lines[position] = (movifb_modbus_line){.address = (uint8_t)(10 + position),
                                           .framing = &movifb_modbus_by_length};
    configs[position] = (movifb_modbus_drive_config){.port = &adapter.port,
                                                     .drive = &rig_drive,
                                                     .output_words = 1,
                                                     .input_words = 1,
                                                     .process_address = 4,
                                                     .line = &lines[position]};
    CHECK_OK(movifb_modbus_rtu_drive_init(&slaves[position], &configs[position]));
}

static void wait_for_request(uint32_t number)
{
    const uint32_t started_us = movifb_posix_now_us(NULL);
    while (slaves[0].server.counters.requests < number &&
           movifb_posix_now_us(NULL) - started_us < PATIENCE_US) {
        CHECK(movifb_posix_wait(&loop, 1000) == 0);
    }
}

static void expect_eight(int master, const char *expected)
{
    const uint32_t started_us = movifb_posix_now_us(NULL);
    uint8_t reply[8];
    size_t count = 0;
    while (count < sizeof reply && movifb_posix_now_us(NULL) - started_us < PATIENCE_US) {
        CHECK(movifb_posix_wait(&loop, 1000) == 0);
        ssize_t more = read(master, reply + count, sizeof reply - count);
        count += more > 0 ? (size_t)more : 0;
    }
    CHECK_BYTES(reply, count, expected);
}

int main(void)
{
    static const movifb_posix_relay relay = {.user = slaves,
                                             .receive = receive,
                                             .on_error = on_error,
                                             .on_idle = NULL,
                                             .is_damaged = NULL};
    char link[40];
    (void)snprintf(link, sizeof link, "compat-%ld.pty", (long)getpid());
    rig_reset();
    movifb_posix_rtu_init(&adapter, NULL);
    adapter.stream.relay = &relay;
    start_slave(0);
    start_slave(1);
    CHECK(movifb_posix_open_pty(&adapter.stream, &loop, link) == 0);
    int master = open(link, O_RDWR | O_NOCTTY | O_NONBLOCK);
    unlink(link);

    uint32_t requests = 0;
    while (requests == adapter.stream.overdue) { /* again, if the machine has stalled */
        CHECK(write(master, BYTES(WRITE_TO_TEN)) == 8);
        requests++;
        wait_for_request(requests);
    }
    expect_eight(master, WRITE_TO_TEN);
    CHECK(slaves[0].server.counters.requests == requests);
    CHECK(slaves[1].server.counters.foreign == requests);

    CHECK(movifb_posix_write(&adapter.stream, 0, BYTES("01 02 03 04 05 06 07 08")));
    expect_eight(master, "01 02 03 04 05 06 07 08");
    movifb_posix_close(&adapter.stream);
    close(master);
    return verdict();
}
