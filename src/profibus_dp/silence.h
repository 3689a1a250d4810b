/* Poll's timers for what the line does not say. Receive has no clock, so it only notes what it has
 * heard, and poll restarts the timers from that. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_SILENCE_H
#define MOVIFB_SRC_PROFIBUS_DP_SILENCE_H

#include "movifb/profibus_dp/slave.h"

#include "../core/deadline.h"

/* Without the watchdog, this long without a request means that the rate may have changed. */
#define LINE_SILENCE_US (10 * US_PER_S)
/* Longer than the longest frame takes at the slowest rate. */
#define FRAME_STALL_US (500 * US_PER_MS)

enum {
    HEARD_BYTE = 0x01,
    HEARD_FRAME = 0x02,   /* a sound one, which proves the rate */
    HEARD_REQUEST = 0x04, /* for this station */
    HEARD_OWNER = 0x08    /* a request that feeds the watchdog */
};

/* 0 while the watchdog is off. */
static inline uint32_t watchdog_us(const movifb_dp_status *status)
{
    return status->flags & MOVIFB_DP_DIAG_WD_ON ? status->watchdog_ms * US_PER_MS : 0;
}

/* One timer measures silence: the owner's under the watchdog, or else that of requests, or that of
 * the line at a rate that is being tried. */
static inline bool breaks_silence(const movifb_dp_silence *silence, const movifb_dp_status *status,
                                  unsigned heard)
{
    if (status->flags & MOVIFB_DP_DIAG_WD_ON) {
        return (heard & HEARD_OWNER) != 0;
    }
    return (heard & (silence->hears_bus ? HEARD_REQUEST : HEARD_FRAME)) != 0;
}

/* True once the silence has lasted too long. The caller then starts it anew. */
static inline bool silence_has_expired(movifb_dp_silence *silence, const movifb_dp_status *status,
                                       unsigned heard, uint32_t now_us, uint32_t *idle_us)
{
    if (breaks_silence(silence, status, heard)) {
        uint32_t limit_us = watchdog_us(status);
        silence->due_us = now_us + (limit_us != 0 ? limit_us : LINE_SILENCE_US);
        silence->hears_bus = true;
    }
    return has_passed(silence->due_us, now_us, idle_us);
}

/* The bus is gone. Listen for it for this long. */
static inline void silence_start_anew(movifb_dp_silence *silence, uint32_t time_us, uint32_t now_us,
                                      uint32_t *idle_us)
{
    silence->hears_bus = false;
    silence->due_us = now_us + time_us;
    wake_within(idle_us, time_us);
}

/* For a receiver that is in the middle of a frame: true if no more of it has come for too long. */
static inline bool frame_has_stalled(movifb_dp_silence *silence, unsigned heard, uint32_t now_us,
                                     uint32_t *idle_us)
{
    if (heard & HEARD_BYTE) {
        silence->byte_heard_us = now_us;
    }
    return has_lasted(silence->byte_heard_us, FRAME_STALL_US, now_us, idle_us);
}

#endif
