#include "arrival.h"

#include <poll.h>
#include <time.h>

#ifdef CLOCK_BOOTTIME
#define ARRIVAL_CLOCK CLOCK_BOOTTIME
#else
#define ARRIVAL_CLOCK CLOCK_MONOTONIC
#endif

uint64_t movifb_arrival_now_us(void)
{
    struct timespec now;
    clock_gettime(ARRIVAL_CLOCK, &now);
    return (uint64_t)now.tv_sec * 1000000U + (uint64_t)now.tv_nsec / 1000U;
}

uint32_t movifb_arrival_age_us(uint64_t since_us)
{
    uint64_t age_us = movifb_arrival_now_us() - since_us;
    return age_us < UINT32_MAX ? (uint32_t)age_us : UINT32_MAX;
}

void movifb_arrival_track(movifb_posix_watch *watch, uint64_t empty_at_us)
{
    watch->tracks_arrival = true;
    watch->empty_at_us = empty_at_us;
}

void movifb_arrival_check(movifb_posix_watch *watch)
{
    /* The time is taken first, since a stall may follow the look. */
    uint64_t now_us = movifb_arrival_now_us();
    if (poll(&(struct pollfd){.fd = watch->fd, .events = POLLIN}, 1, 0) == 0) {
        watch->empty_at_us = now_us;
    }
}
