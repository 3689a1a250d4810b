/* The watchdog, the search for the rate, and minTsdr. */
#include "../core/deadline.h"
#include "slave_parts.h"

/* Long enough for a slow master's cycle, plus two of the longest frames. */
#define DWELL_MS   UINT32_C(100)
#define DWELL_BITS UINT32_C(5610)
/* Without the watchdog, this long without a request means that the rate may have changed. */
#define LINE_SILENCE_US (10 * US_PER_S)

const uint32_t movifb_dp_rates[RATE_COUNT] = {12000000, 6000000, 3000000, 1500000, 500000,
                                              187500,   93750,   45450,   19200,   9600};

static void lose_bus(movifb_dp_slave *slave, uint32_t now_us)
{
    slave->live.hears_bus = false;
    slave->live.bits_per_second = 0;
    slave->rate_position = RATE_COUNT;
    slave->line_due_us = now_us;
}

static void run_watchdog(movifb_dp_slave *slave, uint32_t now_us, uint32_t *idle_us)
{
    if (slave->heard & HEARD_OWNER) {
        slave->watchdog_due_us = now_us + slave->live.watchdog_ms * US_PER_MS;
    }
    if (has_passed(slave->watchdog_due_us, now_us, idle_us)) {
        slave->counters.timeouts++;
        slave->recorded_source = MOVIFB_DP_NO_MASTER;
        movifb_dp_release(slave, MOVIFB_EVENT_LOST);
        lose_bus(slave, now_us);
    }
}

static uint32_t try_next_rate(movifb_dp_slave *slave, uint32_t now_us, uint32_t *idle_us)
{
    uint32_t fastest = slave->config->max_bits_per_second;
    uint32_t rate = 0;
    do {
        slave->rate_position =
            slave->rate_position + 1 < RATE_COUNT ? (uint8_t)(slave->rate_position + 1) : 0;
        rate = movifb_dp_rates[slave->rate_position];
    } while (fastest != 0 && rate > fastest);
    uint32_t dwell_us = (DWELL_MS + DWELL_BITS * 1000 / rate) * US_PER_MS;
    slave->line_bits_per_second = rate;
    slave->line_due_us = now_us + dwell_us;
    wake_within(idle_us, dwell_us);
    movifb_fdl_report(&slave->receiver, MOVIFB_FDL_IDLE);
    return rate;
}

static void time_reply(movifb_dp_slave *slave, uint32_t now_us, uint32_t *idle_us)
{
    uint32_t rate = slave->live.bits_per_second;
    if (slave->reply_wait == REPLY_EARLY) {
        /* One more, since the clock may have been about to tick. */
        slave->reply_due_us =
            now_us + (rate != 0 ? (slave->min_tsdr_bits * US_PER_S + rate - 1) / rate + 1 : 0);
        slave->reply_wait = REPLY_TIMED;
    }
    if (slave->reply_wait == REPLY_TIMED && has_passed(slave->reply_due_us, now_us, idle_us)) {
        slave->reply_due_us = now_us;
        movifb_dp_send_unsent(slave);
        wake_within(idle_us, slave->reply_wait == REPLY_TIMED ? SEND_RETRY_US : UINT32_MAX);
    }
}

uint32_t movifb_dp_run_timers(movifb_dp_slave *slave, uint32_t now_us, uint32_t *idle_us)
{
    const movifb_dp_slave_config *config = slave->config;
    bool is_watched = (slave->live.flags & MOVIFB_DP_DIAG_WD_ON) != 0;
    time_reply(slave, now_us, idle_us);
    if (is_watched || (slave->heard & (slave->live.hears_bus ? HEARD_REQUEST : HEARD_FRAME))) {
        slave->live.hears_bus = true;
        slave->line_due_us = now_us + LINE_SILENCE_US;
    }
    if (is_watched) {
        run_watchdog(slave, now_us, idle_us);
    } else if (slave->live.hears_bus && has_passed(slave->line_due_us, now_us, idle_us)) {
        lose_bus(slave, now_us);
    }
    slave->heard = 0;
    bool searches =
        !slave->live.hears_bus && config->bits_per_second == 0 && config->port->set_rate != NULL;
    return searches && has_passed(slave->line_due_us, now_us, idle_us)
               ? try_next_rate(slave, now_us, idle_us)
               : 0;
}
