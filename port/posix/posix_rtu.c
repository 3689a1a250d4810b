#include "movifb/posix/rtu.h"

#include <errno.h>
#include <poll.h>

#include "arrival.h"
#include "protocol.h"
#include "serial.h"

enum {
    /* A master may have given up by then, and a busy host is seldom this late. */
    OLD_REQUEST_US = 250000,
    /* Longer, since a handler that syncs a file holds the program up too. */
    STALL_US = 1000000,
    FRAME_SILENCE_BIT_US = 38500000, /* 3.5 characters of 11 bits, times a second */
    LEAST_FRAME_SILENCE_US = 1750
};

static uint32_t input_age_us(void *user)
{
    const movifb_posix_rtu *adapter = user;
    return movifb_arrival_age_us(adapter->stream.offered_since_us);
}

static void deliver(const movifb_posix_rtu *adapter, const uint8_t *bytes, size_t count)
{
    const movifb_posix_relay *relay = adapter->stream.relay;
    if (relay != NULL) {
        relay->receive(relay->user, adapter->peer, bytes, count);
    } else {
        movifb_modbus_rtu_receive(adapter->slave, bytes, count);
    }
}

static void report_error(const movifb_posix_rtu *adapter)
{
    const movifb_posix_relay *relay = adapter->stream.relay;
    if (relay != NULL) {
        relay->on_error(relay->user);
    } else {
        movifb_modbus_rtu_report(adapter->slave, MOVIFB_MODBUS_BAD_CHARACTER);
    }
}

static void feed_marked(movifb_posix_rtu *adapter, uint8_t byte)
{
    serial_reading reading = movifb_serial_unmark(&adapter->escape_length, byte);
    if (reading == SERIAL_GOOD_CHARACTER) {
        deliver(adapter, &byte, 1);
    } else if (reading == SERIAL_BAD_CHARACTER) {
        report_error(adapter);
    }
}

/* Old input goes to the slave too: it may hold a stop, and its age keeps it from starting. */
static size_t on_bytes(void *user, uint8_t peer, const uint8_t *bytes, size_t count)
{
    movifb_posix_rtu *adapter = user;
    adapter->peer = peer;
    adapter->has_old_request = input_age_us(adapter) >= OLD_REQUEST_US;
    if (!adapter->is_serial) {
        deliver(adapter, bytes, count);
        return count;
    }
    for (size_t i = 0; i < count; i++) {
        feed_marked(adapter, bytes[i]);
    }
    return count;
}

static bool was_held_up(const movifb_posix_rtu *adapter)
{
    const movifb_posix_watch *line = &adapter->stream.peers[adapter->peer].watch;
    return adapter->has_old_request || movifb_arrival_age_us(line->empty_at_us) >= STALL_US;
}

static bool is_line_taken(const movifb_posix_rtu *adapter)
{
    int fd = adapter->stream.peers[adapter->peer].watch.fd;
    return adapter->is_serial && poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, 0) > 0;
}

static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)connection;
    movifb_posix_rtu *adapter = user;
    /* The slave counts its silence from the earliest that the request may have come. */
    if (movifb_arrival_age_us(adapter->stream.peers[adapter->peer].heard_us) <
        adapter->turnaround_us) {
        return false;
    }
    /* A reply goes now or never: later it would pass for the answer to another request. */
    if (was_held_up(adapter)) {
        adapter->stream.overdue++;
    } else if (!is_line_taken(adapter)) {
        movifb_posix_write(&adapter->stream, adapter->peer, bytes, count);
    }
    return true;
}

void movifb_posix_rtu_init(movifb_posix_rtu *adapter, movifb_modbus_rtu *slave)
{
    static const movifb_posix_protocol protocol = {.on_bytes = on_bytes};
    *adapter = (movifb_posix_rtu){
        .port = {.user = adapter,
                 .now_us = movifb_posix_now_us,
                 .send = send_reply,
                 .input_age_us = input_age_us},
        .slave = slave,
    };
    movifb_stream_init(&adapter->stream, &protocol, adapter);
}

int movifb_posix_rtu_open_serial(movifb_posix_rtu *adapter, movifb_posix_loop *loop,
                                 const char *path, const movifb_posix_serial *settings)
{
    if (settings->bits_per_second == 0) {
        return EINVAL;
    }
    int error =
        movifb_serial_open(&adapter->stream, loop, path, settings, &adapter->has_rs485_mode);
    if (error != 0) {
        return error;
    }
    uint32_t silence_us = FRAME_SILENCE_BIT_US / settings->bits_per_second + 1;
    adapter->turnaround_us =
        silence_us > LEAST_FRAME_SILENCE_US ? silence_us : LEAST_FRAME_SILENCE_US;
    adapter->is_serial = true;
    return 0;
}
