#include "movifb/posix/profibus.h"

#include <errno.h>
#include <time.h>

#include "arrival.h"
#include "protocol.h"
#include "serial.h"

enum {
    IDLE_US = 20000,
    /* No master on a line waits this long for a reply, and a busy host is seldom this late. */
    STALL_US = 250000,
    TSYN_BITS = 33,
    SLOWEST_RATE = 9600
};

static uint32_t bit_times_us(const movifb_posix_profibus *adapter, unsigned bits)
{
    return (uint32_t)(((uint64_t)bits * 1000000 + adapter->bits_per_second - 1) /
                      adapter->bits_per_second);
}

static void deliver(const movifb_posix_profibus *adapter, uint8_t byte)
{
    const movifb_posix_relay *relay = adapter->stream.relay;
    if (relay != NULL) {
        relay->receive(relay->user, adapter->peer, &byte, 1);
    } else {
        movifb_dp_slave_receive(adapter->slave, &byte, 1);
    }
}

static void report_error(const movifb_posix_profibus *adapter)
{
    const movifb_posix_relay *relay = adapter->stream.relay;
    if (relay != NULL) {
        relay->on_error(relay->user);
    } else {
        movifb_dp_slave_report(adapter->slave, MOVIFB_FDL_ERROR);
    }
}

static void report_idle(movifb_posix_profibus *adapter)
{
    const movifb_posix_relay *relay = adapter->stream.relay;
    if (relay != NULL) {
        relay->on_idle(relay->user);
    } else {
        movifb_dp_slave_report(adapter->slave, MOVIFB_FDL_IDLE);
        adapter->damaged_at_idle = adapter->slave->counters.damaged;
    }
}

/* The kernel hands a frame over in pieces with gaps, so only a long pause ends a sound one. After
 * damage, a master that keeps asking offers no more than Tsyn. */
static uint32_t pause_for_idle_us(const movifb_posix_profibus *adapter)
{
    const movifb_posix_relay *relay = adapter->stream.relay;
    bool is_damaged = relay != NULL ? relay->is_damaged(relay->user)
                                    : adapter->slave->counters.damaged != adapter->damaged_at_idle;
    return is_damaged ? bit_times_us(adapter, TSYN_BITS) : IDLE_US;
}

static void feed_marked(movifb_posix_profibus *adapter, uint8_t byte)
{
    serial_reading reading = movifb_serial_unmark(&adapter->escape_length, byte);
    if (reading == SERIAL_BAD_CHARACTER) {
        report_error(adapter);
    } else if (reading == SERIAL_GOOD_CHARACTER) {
        deliver(adapter, byte);
    }
}

/* What follows may be the tail of a frame, so the slave waits for an idle line. */
static void drop_input(movifb_posix_profibus *adapter)
{
    adapter->escape_length = 0;
    report_error(adapter);
}

/* A stranger that does not read can wait. A master loses replies instead: it may send a stop. */
static bool must_wait(const movifb_posix_profibus *adapter, uint8_t peer)
{
    return !adapter->may_command[peer] &&
           !movifb_stream_has_room(&adapter->stream, peer, MOVIFB_FDL_MAX_FRAME_BYTES);
}

/* It stops after each reply, so that the slave is polled between two telegrams. */
static size_t on_bytes(void *user, uint8_t peer, const uint8_t *bytes, size_t count)
{
    movifb_posix_profibus *adapter = user;
    if (must_wait(adapter, peer)) {
        return 0;
    }
    uint32_t now_us = movifb_posix_now_us(NULL);
    if (peer != adapter->peer || adapter->is_idle ||
        now_us - adapter->heard_us >= pause_for_idle_us(adapter)) {
        report_idle(adapter);
    }
    adapter->peer = peer;
    adapter->is_idle = adapter->has_replied = false;
    adapter->heard_us = now_us;
    if (movifb_arrival_age_us(adapter->stream.offered_since_us) >= STALL_US) {
        adapter->stream.overdue++;
        drop_input(adapter);
        return count;
    }
    size_t taken = 0;
    for (; taken < count && !adapter->has_replied; taken++) {
        if (adapter->is_serial) {
            feed_marked(adapter, bytes[taken]);
        } else {
            deliver(adapter, bytes[taken]);
        }
    }
    return taken;
}

static void on_close(void *user, uint8_t peer)
{
    movifb_posix_profibus *adapter = user;
    adapter->is_idle |= peer == adapter->peer;
    adapter->may_command[peer] = false;
}

static void wait_for_min_tsdr(const movifb_posix_profibus *adapter)
{
    uint32_t passed_us = movifb_posix_now_us(NULL) - adapter->heard_us;
    uint32_t delay_us = bit_times_us(adapter, adapter->delay_bits);
    if (passed_us < delay_us) {
        nanosleep(&(struct timespec){.tv_nsec = (long)(delay_us - passed_us) * 1000}, NULL);
    }
}

static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)connection;
    movifb_posix_profibus *adapter = user;
    if (adapter->is_serial) {
        wait_for_min_tsdr(adapter);
    }
    adapter->has_replied = true;
    /* An SD1 only says "present" or "refused". */
    adapter->may_command[adapter->peer] |= bytes[0] != MOVIFB_FDL_SD1;
    /* A reply goes now or never: later it would pass for the answer to another request. */
    if (movifb_posix_now_us(NULL) - adapter->heard_us < STALL_US) {
        movifb_posix_write(&adapter->stream, adapter->peer, bytes, count);
    } else {
        adapter->stream.overdue++;
    }
    return true;
}

static void set_reply_delay(void *user, uint8_t bits)
{
    movifb_posix_profibus *adapter = user;
    adapter->delay_bits = bits;
}

/* A rate that the hardware lacks just hears nothing, and the search moves on. */
static void set_rate(void *user, uint32_t bits_per_second)
{
    movifb_posix_profibus *adapter = user;
    int fd = adapter->stream.peers[0].watch.fd;
    adapter->bits_per_second = bits_per_second;
    if (fd >= 0) {
        movifb_serial_configure(fd, &(movifb_posix_serial){.bits_per_second = bits_per_second});
    }
}

void movifb_posix_profibus_init(movifb_posix_profibus *adapter, movifb_dp_slave *slave,
                                bool is_serial)
{
    static const movifb_posix_protocol protocol = {.on_bytes = on_bytes, .on_close = on_close};
    *adapter = (movifb_posix_profibus){
        .port = {.user = adapter,
                 .now_us = movifb_posix_now_us,
                 .send = send_reply,
                 .set_rate = is_serial ? set_rate : NULL,
                 .set_reply_delay = set_reply_delay},
        .slave = slave,
        .bits_per_second = SLOWEST_RATE,
        .is_serial = is_serial,
    };
    movifb_stream_init(&adapter->stream, &protocol, adapter);
}

int movifb_posix_profibus_open_serial(movifb_posix_profibus *adapter, movifb_posix_loop *loop,
                                      const char *path)
{
    if (!adapter->is_serial) {
        return EINVAL;
    }
    const movifb_posix_serial settings = {.bits_per_second = adapter->bits_per_second};
    return movifb_serial_open(&adapter->stream, loop, path, &settings, &adapter->has_rs485_mode);
}
