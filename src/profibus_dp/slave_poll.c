/* Poll's side of the slave. It takes the lock to collect what receive has left, to give the outputs
 * back, and to publish the inputs: each time for a swap. The timers and the drive run in between,
 * on a copy of the state. What a timer must change in receive's state takes a lock of its own, and
 * looks again at that state.
 *
 * Poll owns one image, `gate.words`. Swaps change which memory that is, and what it holds:
 *
 *     After            It holds                              Receive may
 *     collect          the newest outputs, if there are any  read it, for Rd_Outp
 *     deliver          nothing of value, or a stop's zeros   not reach it
 *     prepare_inputs   the inputs that have been replaced    not reach it
 *
 * `station.status` is receive's, and `slave->status` is the copy. Outputs that came after a stop
 * are `news_left` for the next poll, and `polled_us` stays back meanwhile, since it dates them. */
#include "movifb/profibus_dp/address_store.h"

#include "../core/drive_calls.h"
#include "../core/gate.h"
#include "delivery.h"
#include "dp_outputs.h"
#include "dpv1_calls.h"
#include "fdl_receiver.h"
#include "inputs.h"
#include "lock.h"
#include "rates.h"
#include "silence.h"
#include "station.h"

/* What one poll knows. */
typedef struct poll_turn {
    const movifb_port *port;
    uint32_t now_us, idle_us;
    unsigned heard;
    unsigned news, news_left; /* for this poll, and for the next */
    bool is_mid_frame, has_waiting_reply;
    bool had_no_master; /* at the poll before */
} poll_turn;

/* Under the lock. The status and the news are taken together, so that they agree. */
static void take_news(movifb_dp_slave *slave, poll_turn *turn)
{
    movifb_dp_station *station = &slave->station;
    turn->news |= outputs_collect(&station->outputs, &slave->gate.words);
    turn->news_left = station->outputs.news;
    slave->status = station->status;
    station_note_poll(station);
}

static void collect(movifb_dp_slave *slave, poll_turn *turn)
{
    turn->had_no_master = slave->status.state == MOVIFB_DP_WAIT_PRM;
    slave->has_restarted = false;
    movifb_dp_lock(turn->port);
    /* The clock is read under the lock, so that no request is taken for older than it is. */
    turn->now_us = port_now_us(turn->port);
    turn->heard = slave->heard;
    slave->heard = 0;
    turn->is_mid_frame = is_mid_frame(&slave->receiver);
    turn->has_waiting_reply = link_has_waiting_reply(&slave->link);
    take_news(slave, turn);
    movifb_dp_unlock(turn->port);
}

static void send_waiting_reply(movifb_dp_slave *slave, poll_turn *turn)
{
    movifb_dp_lock(turn->port);
    movifb_dp_link_poll(&slave->link, slave->wake_due_us, &turn->idle_us);
    movifb_dp_unlock(turn->port);
}

/* For a port that has missed the idle line after half a frame. */
static void drop_stalled_frame(movifb_dp_slave *slave, const poll_turn *turn)
{
    movifb_dp_lock(turn->port);
    if (!(slave->heard & HEARD_BYTE) && movifb_fdl_report(&slave->receiver, MOVIFB_FDL_IDLE)) {
        slave->counters.damaged++;
    }
    movifb_dp_unlock(turn->port);
}

/* Under the lock, once the station has dropped its outputs: those that this poll has collected go
 * no further either. */
static void retake_news(movifb_dp_slave *slave, poll_turn *turn)
{
    outputs_give_back(&slave->station.outputs, &slave->gate.words);
    turn->news = news_without_outputs(turn->news);
    take_news(slave, turn);
}

static void time_out(movifb_dp_slave *slave, poll_turn *turn)
{
    movifb_dp_lock(turn->port);
    movifb_dp_station_time_out(&slave->station, &slave->link);
    slave->counters.timeouts++;
    retake_news(slave, turn);
    movifb_dp_unlock(turn->port);
}

static void discard_outputs(movifb_dp_slave *slave, poll_turn *turn)
{
    movifb_dp_lock(turn->port);
    movifb_dp_outputs_discard(&slave->station.outputs);
    retake_news(slave, turn);
    movifb_dp_unlock(turn->port);
}

/* The rate is unknown again. Tries the next one, or after a loss the fastest. */
static void listen_anew(movifb_dp_slave *slave, poll_turn *turn)
{
    const movifb_port *port = turn->port;
    uint32_t tried = slave->silence.hears_bus ? 0 : slave->link.bits_per_second;
    uint32_t rate =
        searches_for_rate(slave->config) ? movifb_dp_next_rate(slave->config, tried) : 0;
    movifb_dp_lock(port);
    /* What has arrived since the collection is in time, and the next poll counts it. */
    bool is_silent = !breaks_silence(&slave->silence, &slave->station.status, slave->heard);
    if (is_silent) {
        slave->status.bits_per_second = slave->station.status.bits_per_second = 0;
        read_all_stations(&slave->receiver);
    }
    if (is_silent && rate != 0) {
        slave->link.bits_per_second = rate;
        slave->heard &= (uint8_t)~HEARD_FRAME; /* a frame at the old rate does not prove this one */
        movifb_fdl_report(&slave->receiver, MOVIFB_FDL_IDLE);
        port->set_rate(port->user, rate);
    }
    movifb_dp_unlock(port);
    if (is_silent) {
        silence_start_anew(&slave->silence, rate != 0 ? movifb_dp_dwell_us(rate) : LONGEST_US,
                           turn->now_us, &turn->idle_us);
    } else {
        turn->idle_us = 0;
    }
}

static void watch_line(movifb_dp_slave *slave, poll_turn *turn)
{
    movifb_dp_silence *silence = &slave->silence;
    if (turn->is_mid_frame &&
        frame_has_stalled(silence, turn->heard, turn->now_us, &turn->idle_us)) {
        drop_stalled_frame(slave, turn);
    }
    if (silence_has_expired(silence, &slave->status, turn->heard, turn->now_us, &turn->idle_us)) {
        if (slave->status.flags & MOVIFB_DP_DIAG_WD_ON) {
            time_out(slave, turn);
        }
        listen_anew(slave, turn);
    }
}

/* The watchdog above is the standard's, which any request feeds. The gate counts only outputs. */
static void watch_outputs(movifb_dp_slave *slave, poll_turn *turn, uint32_t slept_us)
{
    movifb_gate *gate = &slave->gate;
    uint32_t now_us = turn->now_us;
    uint32_t unused_us = 0;
    /* Before anything that was heard counts, since a late poll cannot tell when that was. */
    bool has_expired = movifb_gate_has_expired(gate, now_us, &unused_us);
    bool has_outputs = ((turn->news | turn->news_left) & (NEWS_ALIVE | NEWS_OUTPUTS)) != 0;
    movifb_gate_supervise(gate, watchdog_us(&slave->status), now_us);
    bool are_stale = has_outputs && movifb_gate_is_stale(gate, slept_us, now_us);
    /* A whole start-up came during a long sleep, or a hold has ended since the outputs came. The
     * master is not lost then, and sends more. */
    if (are_stale && (turn->had_no_master || !gate_is_too_old(gate, slept_us))) {
        discard_outputs(slave, turn);
    } else if (slave->status.state == MOVIFB_DP_DATA_EXCH && (has_expired || are_stale)) {
        time_out(slave, turn);
    }
    if (turn->news & NEWS_ALIVE) {
        gate_feed(gate, now_us);
    }
}

/* An owner that the gate has given up on makes way for another master. */
static void watch_owner(movifb_dp_slave *slave, const poll_turn *turn)
{
    movifb_dp_station *station = &slave->station;
    if (turn->heard & HEARD_OWNER) {
        gate_appoint(&slave->gate, slave->status.owner, turn->now_us);
    } else if (slave->status.state != MOVIFB_DP_WAIT_PRM && slave->gate.master == GATE_NO_MASTER) {
        movifb_dp_lock(turn->port);
        station->is_owner_dead =
            station->status.state != MOVIFB_DP_WAIT_PRM && !(slave->heard & HEARD_OWNER);
        movifb_dp_unlock(turn->port);
    }
}

/* A poll has stops or outputs, never both. */
static void deliver(movifb_dp_slave *slave, const poll_turn *turn)
{
    if (turn->news & NEWS_OUTPUTS) {
        movifb_dp_deliver_outputs(&slave->gate, slave->status.output_bytes, turn->now_us);
        movifb_dp_lock(turn->port);
        outputs_give_back(&slave->station.outputs, &slave->gate.words);
        movifb_dp_unlock(turn->port);
    } else {
        movifb_dp_deliver_stops(&slave->gate, slave->config, turn->news, turn->now_us);
    }
}

static void prepare_inputs(movifb_dp_slave *slave, const poll_turn *turn)
{
    size_t length = slave->status.input_bytes;
    if (length == 0) {
        return;
    }
    read_inputs(slave->gate.drive, slave->gate.words, (length + 1) / 2);
    uint8_t sum = movifb_dp_inputs_prepare(slave->gate.words, length);
    movifb_dp_lock(turn->port);
    if (!slave->station.has_new_layout) {
        inputs_publish(&slave->station.inputs, &slave->gate.words, sum);
    }
    movifb_dp_unlock(turn->port);
}

static void change_address(movifb_dp_slave *slave, movifb_dp_address_store *store)
{
    const movifb_port *port = slave->config->port;
    uint8_t address = 0;
    if (store->store_request(store, port, &address)) {
        movifb_dp_lock(port);
        slave->status.address = slave->station.status.address = address;
        link_forget_request(&slave->link);
        read_all_stations(&slave->receiver);
        movifb_dp_unlock(port);
    }
}

uint32_t movifb_dp_slave_poll(movifb_dp_slave *slave)
{
    const movifb_dp_slave_config *config = slave->config;
    poll_turn turn;
    turn.port = config->port;
    turn.idle_us = MOVIFB_MAX_IDLE_US;
    turn.news = 0;

    /* `hold_outputs` may have changed. The zeros need the image before new outputs fill it. */
    if (slave->gate.state == GATE_HOLDING) {
        movifb_dp_deliver_stops(&slave->gate, config, 0, slave->polled_us);
    }
    collect(slave, &turn);
    uint32_t slept_us = turn.now_us - slave->polled_us;
    if (turn.has_waiting_reply) {
        send_waiting_reply(slave, &turn);
    }
    watch_line(slave, &turn);
    watch_outputs(slave, &turn, slept_us);
    watch_owner(slave, &turn);
    slave->status.hears_bus = slave->silence.hears_bus;

    deliver(slave, &turn);
    movifb_gate_has_expired(&slave->gate, turn.now_us, &turn.idle_us); /* for the next deadline */
    if (config->dpv1 != NULL) {
        config->dpv1->calls->poll(config->dpv1->config, turn.port, turn.now_us, slept_us,
                                  &turn.idle_us);
    }
    prepare_inputs(slave, &turn);
    if (config->address_store != NULL) {
        change_address(slave, config->address_store);
    }

    if (slave->status.state != MOVIFB_DP_WAIT_PRM) {
        wake_within(&turn.idle_us, DATING_PERIOD_US);
    }
    if (slave->has_restarted) {
        turn.idle_us = 0; /* a callback has done that, and the drive has yet to hear */
    }
    if (turn.news_left != 0) {
        turn.idle_us = 0; /* and what is left keeps its age */
    } else {
        slave->polled_us = turn.now_us;
    }
    slave->wake_due_us = turn.now_us + turn.idle_us;
    return turn.idle_us;
}
