/** @file
 * @defgroup posix_loop Clock and event loop
 * @ingroup posix
 * Sleeps until a descriptor is ready or a stack's deadline comes.
 *
 * A function of this port that returns `int` gives 0, or an `errno` value.
 * @{ */
#ifndef MOVIFB_POSIX_LOOP_H
#define MOVIFB_POSIX_LOOP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** One descriptor that the loop waits on. */
typedef struct movifb_posix_watch {
    int fd;     /**< Negative while there is none. */
    void *user; /**< Passed to the callbacks. */
    /** Called before each wait. Returns the `poll` events of interest, or 0 to sit this one out,
     * and may lower `*idle_us`. NULL stands for `POLLIN`. */
    short (*prepare)(void *user, uint32_t *idle_us);
    /** Called with the events that came. It must not block. */
    void (*on_ready)(void *user, short events);

    /** @privatesection */
    struct movifb_posix_watch *next;
    uint64_t empty_at_us;
    bool tracks_arrival;
} movifb_posix_watch;

/** A set of watches. Zero it to start. */
typedef struct movifb_posix_loop {
    /** @privatesection */
    movifb_posix_watch *first;
} movifb_posix_loop;

/** The monotonic clock, for movifb_port::now_us. `user` is ignored. */
uint32_t movifb_posix_now_us(void *user);

/** Adds a watch for good; it stays in place. The last one added is served first. */
void movifb_posix_add(movifb_posix_loop *loop, movifb_posix_watch *watch);

/** Waits at most `idle_us`, rounded up to a millisecond, and serves what is ready. A signal ends
 * the wait early. At most 256 descriptors are open at once. While an adapter is open, the wait
 * looks at the clock every 4 ms, which is how it tells old input from new after a stall. */
int movifb_posix_wait(movifb_posix_loop *loop, uint32_t idle_us);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
