/* Timers on a clock that wraps. A deadline lies less than half the clock's range ahead. */
#ifndef MOVIFB_SRC_CORE_DEADLINE_H
#define MOVIFB_SRC_CORE_DEADLINE_H

#include "movifb/core/port.h"

#define US_PER_MS UINT32_C(1000)
#define US_PER_S  UINT32_C(1000000)
/* How soon a refused send is tried again. */
#define SEND_RETRY_US US_PER_MS
/* The longest time that a timer measures. */
#define LONGEST_US (1800 * US_PER_S)

static inline uint32_t port_now_us(const movifb_port *port)
{
    return port->now_us(port->user);
}

static inline uint32_t port_input_age_us(const movifb_port *port)
{
    return port->input_age_us != NULL ? port->input_age_us(port->user) : 0;
}

static inline void wake_within(uint32_t *idle_us, uint32_t wait_us)
{
    if (wait_us < *idle_us) {
        *idle_us = wait_us;
    }
}

/* True from the deadline on. Before it, lowers *idle_us to the time left. */
static inline bool has_passed(uint32_t due_us, uint32_t now_us, uint32_t *idle_us)
{
    uint32_t left_us = due_us - now_us;
    if (left_us == 0 || left_us > UINT32_MAX / 2) {
        return true;
    }
    wake_within(idle_us, left_us);
    return false;
}

/* True once this long has gone by since a stamp. Before that, lowers *idle_us to the time left. */
static inline bool has_lasted(uint32_t since_us, uint32_t time_us, uint32_t now_us,
                              uint32_t *idle_us)
{
    if (now_us - since_us >= time_us) {
        return true;
    }
    wake_within(idle_us, time_us - (now_us - since_us));
    return false;
}

/* The time since *stamp_us. It drags an old stamp along, so that the age never wraps to young. */
static inline uint32_t age_us(uint32_t *stamp_us, uint32_t now_us)
{
    if (now_us - *stamp_us > LONGEST_US) {
        *stamp_us = now_us - LONGEST_US;
    }
    return now_us - *stamp_us;
}

#endif
