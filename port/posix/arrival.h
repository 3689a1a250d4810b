/* How long input has waited in the kernel.
 *
 * The kernel does not say when the first of some bytes came, nor that the process was stopped. So a
 * watch remembers when its queue was last seen empty: whatever is read from it came later. */
#ifndef MOVIFB_PORT_POSIX_ARRIVAL_H
#define MOVIFB_PORT_POSIX_ARRIVAL_H

#include "movifb/posix/loop.h"

/* Microseconds that never wrap, and that go on while the system is suspended. */
uint64_t movifb_arrival_now_us(void);

/* The time since then, or UINT32_MAX if that is less. */
uint32_t movifb_arrival_age_us(uint64_t since_us);

/* Has the loop keep the watch's `empty_at_us`, for a descriptor that held nothing at that time. */
void movifb_arrival_track(movifb_posix_watch *watch, uint64_t empty_at_us);

/* Looks whether the queue is empty now. Call it after a read, before a reply can prompt more. */
void movifb_arrival_check(movifb_posix_watch *watch);

#endif
