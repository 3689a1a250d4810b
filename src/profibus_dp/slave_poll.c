/* Poll's side of the slave: it runs the timers and trades buffers with receive under the lock, and
 * calls the drive outside it. */
#include "../core/blocks.h"
#include "../core/bytes.h"
#include "../core/deadline.h"
#include "../core/drive_calls.h"
#include "../core/gate.h"
#include "slave_parts.h"

/* Long enough for a slow master's cycle, plus two of the longest frames. */
#define DWELL_MS   UINT32_C(100)
#define DWELL_BITS UINT32_C(5610)
/* Without the watchdog, this long without a request means that the rate may have changed. */
#define LINE_SILENCE_US (10 * US_PER_S)
/* Longer than every default slot time, after which a master has given up on a reply. */
#define REPLY_OVERDUE_US (20 * US_PER_MS)
/* Longer than the longest frame takes at the slowest rate. */
#define FRAME_STALL_US (500 * US_PER_MS)

enum {
    APPLICATION_FLAGS = MOVIFB_DP_DIAG_EXT_DIAG | MOVIFB_DP_DIAG_STATIC
};

const uint32_t movifb_dp_rates[RATE_COUNT + 1] = {
    12000000, 6000000, 3000000, 1500000, 500000, 187500, 93750, 45450, 19200, 9600, 0};

void movifb_dp_lock(const movifb_dp_slave *slave)
{
    const movifb_port *port = slave->config->port;
    if (port->lock != NULL) {
        port->lock(port->user);
    }
}

void movifb_dp_unlock(const movifb_dp_slave *slave)
{
    const movifb_port *port = slave->config->port;
    if (port->unlock != NULL) {
        port->unlock(port->user);
    }
}

static bool is_overdue(uint32_t due_us, uint32_t now_us)
{
    uint32_t idle_us = 0;
    return has_passed(due_us + REPLY_OVERDUE_US, now_us, &idle_us);
}

/* Sends a waiting reply once minTsdr has passed, or drops one that is too late. */
static void time_reply(movifb_dp_slave *slave, uint32_t now_us, uint32_t *idle_us)
{
    uint32_t rate = slave->live.bits_per_second;
    if (slave->reply_wait == REPLY_SENT) {
        return;
    }
    /* A poll that has overslept cannot tell how long the request has been waiting. */
    if (rate != 0 &&
        is_overdue(slave->reply_wait == REPLY_EARLY ? slave->wake_due_us : slave->reply_due_us,
                   now_us)) {
        slave->reply_wait = REPLY_SENT;
        return;
    }
    if (slave->reply_wait == REPLY_EARLY) {
        /* Rounded up, and one more, since the clock may have been about to tick. */
        slave->reply_due_us =
            now_us + (rate != 0 ? (slave->min_tsdr_bits * US_PER_S - 1) / rate + 2 : 0);
        slave->reply_wait = REPLY_TIMED;
    }
    if (rate == 0 || has_passed(slave->reply_due_us, now_us, idle_us)) {
        movifb_dp_send_unsent(slave);
        if (slave->reply_wait != REPLY_SENT) {
            wake_within(idle_us, SEND_RETRY_US);
        }
    }
}

/* For a port that has missed the idle line after half a frame. */
static void watch_frame(movifb_dp_slave *slave, uint32_t now_us, uint32_t *idle_us)
{
    if (slave->heard & HEARD_BYTE) {
        slave->byte_heard_us = now_us;
    }
    if (slave->receiver.type > MOVIFB_FDL_DAMAGED &&
        has_lasted(slave->byte_heard_us, FRAME_STALL_US, now_us, idle_us)) {
        movifb_dp_slave_report(slave, MOVIFB_FDL_IDLE);
    }
}

/* Tries the next rate, or after a loss the fastest. Returns how long to listen. */
static uint32_t search_rate(movifb_dp_slave *slave)
{
    const movifb_port *port = slave->config->port;
    if (slave->config->bits_per_second != 0 || port->set_rate == NULL) {
        return LONGEST_US;
    }
    uint32_t fastest = slave->config->max_bits_per_second;
    unsigned position = slave->rate_position + 1U;
    if (slave->live.hears_bus || position >= RATE_COUNT) {
        position = 0;
    }
    while (fastest != 0 && movifb_dp_rates[position] > fastest) {
        position++;
    }
    uint32_t rate = movifb_dp_rates[position];
    slave->rate_position = (uint8_t)position;
    movifb_fdl_report(&slave->receiver, MOVIFB_FDL_IDLE);
    port->set_rate(port->user, rate);
    return (DWELL_MS + DWELL_BITS * 1000 / rate) * US_PER_MS;
}

/* One timer measures silence: the owner's under the watchdog, or else that of requests, or that of
 * the line at a rate that is being tried. */
static void watch_line(movifb_dp_slave *slave, uint32_t now_us, uint32_t *idle_us)
{
    movifb_dp_status *live = &slave->live;
    unsigned awaited = live->hears_bus ? HEARD_REQUEST : HEARD_FRAME;
    uint32_t limit_us = LINE_SILENCE_US;
    if (live->flags & MOVIFB_DP_DIAG_WD_ON) {
        awaited = HEARD_OWNER;
        limit_us = live->watchdog_ms * US_PER_MS;
    }
    if (slave->heard & awaited) {
        live->hears_bus = true;
        slave->silence_due_us = now_us + limit_us;
    }
    /* The second turn only notes the new deadline. */
    while (has_passed(slave->silence_due_us, now_us, idle_us)) {
        if (live->flags & MOVIFB_DP_DIAG_WD_ON) {
            movifb_dp_time_out(slave);
        }
        slave->silence_due_us = now_us + search_rate(slave);
        live->hears_bus = false;
        live->bits_per_second = 0;
    }
}

/* The watchdog above is the standard's, which any request feeds. The gate counts only outputs. */
static void watch_outputs(movifb_dp_slave *slave, uint32_t now_us)
{
    uint32_t idle_us = 0;
    movifb_gate *gate = &slave->gate;
    const movifb_dp_status *live = &slave->live;
    bool has_outputs = (slave->heard & HEARD_OUTPUTS) || (slave->news & NEWS_OUTPUTS);
    /* Before anything that was heard counts, since a late poll cannot tell when that was. */
    bool has_expired = movifb_gate_has_expired(gate, now_us, &idle_us);
    movifb_gate_supervise(
        gate, live->flags & MOVIFB_DP_DIAG_WD_ON ? live->watchdog_ms * US_PER_MS : 0, now_us);
    bool are_stale = has_outputs && movifb_gate_is_stale(gate, now_us - slave->polled_us, now_us);
    if (are_stale && slave->status.state == MOVIFB_DP_WAIT_PRM) {
        /* A whole start-up came during a long sleep. The master is not lost, and sends more. */
        movifb_dp_discard_outputs(slave);
    } else if (live->state == MOVIFB_DP_DATA_EXCH && (has_expired || are_stale)) {
        movifb_dp_time_out(slave);
    }
    if (slave->heard & HEARD_OWNER) {
        gate_appoint(gate, live->owner, now_us);
    }
    slave->is_owner_dead = live->state != MOVIFB_DP_WAIT_PRM && gate->master == GATE_NO_MASTER;
}

static bool holds(const movifb_dp_slave_config *config, unsigned event)
{
    return config->hold_outputs && (event == MOVIFB_EVENT_LOST || !config->holds_only_on_loss);
}

static void deliver_stops(movifb_dp_slave *slave, unsigned news, uint32_t now_us)
{
    const movifb_dp_slave_config *config = slave->config;
    movifb_gate *gate = &slave->gate;
    for (unsigned event = MOVIFB_EVENT_CLEAR; event != MOVIFB_EVENT_ONLINE; event--) {
        if (news >> event & 1) {
            movifb_gate_stop(gate, (movifb_event)event, holds(config, event));
        }
    }
    bool ends_hold = (news & NEWS_REFUSED) || !holds(config, gate->last_event) ||
                     ((news & NEWS_LATE_STOP) && !holds(config, MOVIFB_EVENT_STOPPED));
    if (ends_hold && !gate_is_flowing(gate)) {
        movifb_gate_refuse(gate, now_us);
    }
}

/* Outputs that followed a stop wait for the next poll: the stop's zeros need the same words. */
static unsigned take_news(movifb_dp_slave *slave, uint32_t now_us)
{
    unsigned news = slave->news;
    if (news & NEWS_STOPS) {
        news &= NEWS_STOPS;
        slave->heard &= HEARD_OUTPUTS;
    } else {
        if (slave->heard & HEARD_OUTPUTS) {
            gate_feed(&slave->gate, now_us);
        }
        if (news & NEWS_OUTPUTS) {
            movifb_copy(slave->config->memory, slave->outputs, slave->image_bytes);
        }
        slave->heard = 0;
        slave->has_unseen_change = false;
    }
    slave->news = (uint8_t)(slave->news & ~news);
    slave->status = slave->live;
    slave->has_new_layout = slave->has_restarted = false;
    slave->exchanges_left = max_unpolled_exchanges(slave->config);
    return news;
}

static void deliver_outputs(movifb_dp_slave *slave)
{
    uint16_t *words = slave->config->memory;
    unsigned count = (slave->status.output_bytes + 1U) / 2;
    if (slave->status.output_bytes % 2 != 0) {
        ((uint8_t *)words)[slave->status.output_bytes] = 0;
    }
    if (count == 0 && slave->gate.state == GATE_HOLDING) {
        movifb_gate_refuse(&slave->gate, slave->polled_us); /* no word could ever stop them */
    }
    get_be_words(words, (const uint8_t *)words, count);
    movifb_gate_deliver(&slave->gate, count);
}

static void prepare_inputs(movifb_dp_slave *slave)
{
    uint16_t *words = slave->config->memory;
    unsigned count = (slave->status.input_bytes + 1U) / 2;
    if (count == 0) {
        return;
    }
    read_inputs(slave->config->drive, words, count);
    put_be_words((uint8_t *)words, words, count);
    movifb_dp_lock(slave);
    if (!slave->has_new_layout) {
        movifb_copy(latest_inputs(slave), words, slave->status.input_bytes);
    }
    movifb_dp_unlock(slave);
}

uint32_t movifb_dp_slave_poll(movifb_dp_slave *slave)
{
    const movifb_dp_slave_config *config = slave->config;
    const movifb_port *port = config->port;
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;

    /* The clock is read under the lock, so that no request is taken for older than it is. */
    movifb_dp_lock(slave);
    uint32_t now_us = port_now_us(port);
    uint32_t slept_us = now_us - slave->polled_us;
    time_reply(slave, now_us, &idle_us);
    watch_frame(slave, now_us, &idle_us);
    watch_line(slave, now_us, &idle_us);
    watch_outputs(slave, now_us);
    unsigned news = take_news(slave, now_us);
    if (slave->news != 0 || slave->heard != 0) {
        idle_us = 0;
    } else {
        slave->polled_us = now_us;
    }
    movifb_dp_unlock(slave);

    deliver_stops(slave, news, now_us);
    if (news & NEWS_OUTPUTS) {
        deliver_outputs(slave);
    }
    movifb_gate_has_expired(&slave->gate, now_us, &idle_us); /* only for the next deadline */
    if (slave->status.state != MOVIFB_DP_WAIT_PRM) {
        wake_within(&idle_us, DATING_PERIOD_US);
    }
    if (config->dpv1 != NULL) {
        dpv1_calls(config)->poll(slave, now_us, slept_us, &idle_us);
    }
    prepare_inputs(slave);
    if (config->address_store != NULL) {
        config->address_store->poll(slave);
    }
    if (slave->has_restarted) {
        idle_us = 0; /* a callback has done that, and the drive has yet to hear */
    }
    slave->wake_due_us = now_us + idle_us;
    return idle_us;
}

movifb_result movifb_dp_slave_diagnose(movifb_dp_slave *slave, uint16_t flags,
                                       const uint8_t *blocks, size_t length)
{
    if (length > slave->config->max_block_bytes) {
        return MOVIFB_ERR_MEMORY;
    }
    uint8_t *kept = diag_blocks(slave);
    movifb_dp_lock(slave);
    uint16_t changed_flags = (slave->live.flags ^ flags) & APPLICATION_FLAGS;
    slave->announces |= changed_flags != 0 || length != slave->blocks_length;
    slave->live.flags ^= changed_flags;
    slave->blocks_length = (uint8_t)length;
    for (size_t i = 0; i < length; i++) {
        slave->announces |= kept[i] != blocks[i];
        kept[i] = blocks[i];
    }
    movifb_dp_unlock(slave);
    return MOVIFB_OK;
}
