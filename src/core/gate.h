/* The one way from a master's outputs to a drive. A bus says what it has heard, and the gate
 * decides, by the rules of docs/safety.md.
 *
 *                deliver                stop, with `hold`
 *     STOPPED ------------> FLOWING -----------------------> HOLDING
 *        ^                     |   <-----------------------     |
 *        |    stop, refuse     |           deliver              | stop, refuse, or
 *        +---------------------+--------------------------------+ the end of `hold`
 *
 * The drive gets zeros on each way into STOPPED. The gate belongs to poll's context. */
#ifndef MOVIFB_SRC_CORE_GATE_H
#define MOVIFB_SRC_CORE_GATE_H

#include "movifb/core/gate.h"

#include "deadline.h"

/* Outputs that have waited this long are stale, even if no supervision is shorter. */
#define STALE_AFTER_US (2 * US_PER_S)
/* A peer that has been silent this long must make way for a live one. */
#define DEAD_AFTER_US (10 * US_PER_S)

enum {
    GATE_STOPPED,
    GATE_FLOWING,
    GATE_HOLDING,
    GATE_NO_MASTER = 0xFF
};

/* `words` is where the bus leaves outputs. A stop zeroes `count` of them, or as many as were
 * delivered if that is more. */
void movifb_gate_init(movifb_gate *gate, const movifb_drive *drive, uint16_t *words, size_t count,
                      uint32_t now_us);

/* --- These never call the drive. */

/* Sets the time for which outputs stay in force, or 0 for ever. A change restarts the timer. */
static inline void movifb_gate_supervise(movifb_gate *gate, uint32_t limit_us, uint32_t now_us)
{
    if (limit_us != gate->limit_us) {
        gate->limit_us = limit_us;
        gate->fed_us = now_us;
    }
}

/* The master's program was shown to be running at that time. */
static inline void gate_feed(movifb_gate *gate, uint32_t shown_us)
{
    gate->fed_us = shown_us;
    gate->is_watching = true;
}

/* This master commands, and has just been heard. */
static inline void gate_appoint(movifb_gate *gate, uint8_t master, uint32_t now_us)
{
    gate->master = master;
    gate->heard_us = now_us;
}

static inline bool gate_is_open_to(const movifb_gate *gate, uint8_t master)
{
    return gate->master == GATE_NO_MASTER || gate->master == master;
}

static inline bool gate_is_flowing(const movifb_gate *gate)
{
    return gate->state == GATE_FLOWING;
}

static inline bool gate_has_words_in_force(const movifb_gate *gate)
{
    return gate->state != GATE_STOPPED;
}

/* Whether outputs flow under just this limit, and have not reached it. */
static inline bool gate_flows_in_time(const movifb_gate *gate, uint32_t limit_us, uint32_t now_us)
{
    return gate_is_flowing(gate) && gate->limit_us == limit_us && now_us - gate->fed_us < limit_us;
}

/* Runs the timers, which frees the command of a dead master. True if the outputs have expired:
 * the bus must then call movifb_gate_lose(). */
bool movifb_gate_has_expired(movifb_gate *gate, uint32_t now_us, uint32_t *idle_us);

static inline bool gate_is_too_old(const movifb_gate *gate, uint32_t age_us)
{
    return age_us >= STALE_AFTER_US || (gate->limit_us != 0 && age_us >= gate->limit_us);
}

/* Whether outputs of this age are too old, or have waited through a loss. */
bool movifb_gate_is_stale(const movifb_gate *gate, uint32_t age_us, uint32_t now_us);

/* --- These call the drive. */

/* Hands over the first `count` words. */
void movifb_gate_deliver(movifb_gate *gate, size_t count);

/* Ends the outputs: zeros unless they are held, then the event. Saying it again does nothing. */
void movifb_gate_stop(movifb_gate *gate, movifb_event event, bool hold);

/* Stops with MOVIFB_EVENT_LOST, frees the command, and makes all that has arrived stale. */
void movifb_gate_lose(movifb_gate *gate, bool hold, uint32_t now_us);

/* Outputs that may be a stop cannot be delivered, so no choice to hold keeps the old ones. */
void movifb_gate_refuse(movifb_gate *gate, uint32_t now_us);

/* Gives zeros in place of outputs that are held. */
void movifb_gate_end_hold(movifb_gate *gate, uint32_t now_us);

/* Loses outputs that have expired, and returns true then. Ends a hold that is no longer wanted. */
static inline bool movifb_gate_poll(movifb_gate *gate, bool hold, uint32_t now_us,
                                    uint32_t *idle_us)
{
    bool has_expired = movifb_gate_has_expired(gate, now_us, idle_us);
    if (has_expired) {
        movifb_gate_lose(gate, hold, now_us);
    }
    if (gate->state == GATE_HOLDING && !hold) {
        movifb_gate_end_hold(gate, now_us);
    }
    return has_expired;
}

#endif
