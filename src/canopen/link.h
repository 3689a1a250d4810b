/* The lowest layer: sending, timers, and when the next poll is due. */
#ifndef MOVIFB_SRC_CANOPEN_LINK_H
#define MOVIFB_SRC_CANOPEN_LINK_H

#include "movifb/canopen/node.h"

#include "../core/deadline.h"

enum {
    TIMER_OFF,
    TIMER_RUNNING,
    TIMER_EXPIRED
};

/* Bits of `mutes`. Whoever ends a silence asks for a poll. */
enum {
    MUTED_UNTIL_BOOT_UP = 0x01,
    SILENCED = 0x02
};

/* False if the port is full or the link is muted. Unless it is silenced, a poll then comes soon. */
bool movifb_can_link_send(movifb_canopen_link *link, const movifb_can_frame *frame);

/* A time of 0 turns the timer off. */
void movifb_can_timer_start_us(movifb_canopen_timer *timer, movifb_canopen_link *link,
                               uint32_t time_us);
void movifb_can_timer_start_ms(movifb_canopen_timer *timer, movifb_canopen_link *link,
                               uint32_t time_ms);

/* For a timer that the frame now in receive has just started: its time in a queue counts. */
void movifb_can_timer_count_from_arrival(movifb_canopen_timer *timer, movifb_canopen_link *link);

/* Every full poll must call this for each timer. True only in the one that finds it run out. */
bool movifb_can_timer_runs_out(movifb_canopen_timer *timer, movifb_canopen_link *link);

/* How long a master may be kept waiting: as for a slow parameter. */
static inline uint32_t wait_limit_us(const movifb_drive *drive)
{
    return drive->access_limit_us != 0 ? drive->access_limit_us : US_PER_S;
}

/* For an option's poll, which has left work for the services that run before it. */
static inline void poll_again_at_once(movifb_canopen_link *link)
{
    wake_within(&link->idle_us, 1);
}

/* Whether a timer has run out since the last full poll. */
static inline bool is_poll_overdue(const movifb_canopen_link *link, uint32_t now_us)
{
    return now_us - link->polled_us >= link->idle_us;
}

#endif
