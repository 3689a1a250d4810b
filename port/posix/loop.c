#include "movifb/posix/loop.h"

#include <errno.h>
#include <poll.h>
#include <time.h>

#include "arrival.h"

#define US_PER_MS UINT64_C(1000)

enum {
    MAX_DESCRIPTORS = 256,
    SLICE_MS = 4
};

typedef struct wait_set {
    struct pollfd descriptors[MAX_DESCRIPTORS];
    movifb_posix_watch *watches[MAX_DESCRIPTORS];
    nfds_t count;
} wait_set;

uint32_t movifb_posix_now_us(void *user)
{
    (void)user;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint32_t)now.tv_sec * 1000000U + (uint32_t)(now.tv_nsec / 1000);
}

void movifb_posix_add(movifb_posix_loop *loop, movifb_posix_watch *watch)
{
    watch->next = loop->first;
    loop->first = watch;
}

static int gather(wait_set *set, const movifb_posix_loop *loop, uint32_t *idle_us)
{
    set->count = 0;
    for (movifb_posix_watch *watch = loop->first; watch != NULL; watch = watch->next) {
        short events = POLLIN;
        if (watch->prepare != NULL) {
            events = watch->prepare(watch->user, idle_us);
        }
        if (watch->fd < 0 || events == 0) {
            continue;
        }
        if (set->count == MAX_DESCRIPTORS) {
            return EMFILE;
        }
        set->descriptors[set->count] = (struct pollfd){.fd = watch->fd, .events = events};
        set->watches[set->count++] = watch;
    }
    return 0;
}

static bool is_tracked(const wait_set *set, nfds_t i)
{
    return set->watches[i]->tracks_arrival && (set->descriptors[i].events & POLLIN) != 0;
}

/* A stall inside poll() looks like a sleep, so only short sleeps can date what ends them. */
static int next_sleep_ms(const wait_set *set, uint64_t now_us, int left_ms)
{
    int sleep_ms = left_ms;
    for (nfds_t i = 0; i < set->count; i++) {
        if (!is_tracked(set, i)) {
            continue;
        }
        if (now_us > set->watches[i]->empty_at_us + SLICE_MS * US_PER_MS) {
            return 0; /* Look first, or what comes in this sleep would seem that old too. */
        }
        sleep_ms = left_ms < SLICE_MS ? left_ms : SLICE_MS;
    }
    return sleep_ms;
}

static void note_empty_queues(const wait_set *set, uint64_t empty_at_us)
{
    for (nfds_t i = 0; i < set->count; i++) {
        if (is_tracked(set, i) && (set->descriptors[i].revents & ~POLLOUT) == 0) {
            set->watches[i]->empty_at_us = empty_at_us;
        }
    }
}

/* Returns what poll() does. */
static int sleep_until_ready(wait_set *set, uint32_t idle_us)
{
    uint64_t now_us = movifb_arrival_now_us();
    const uint64_t end_us = now_us + idle_us;
    int ready = 0;
    do {
        int left_ms = (int)((end_us - now_us + US_PER_MS - 1) / US_PER_MS);
        int sleep_ms = next_sleep_ms(set, now_us, left_ms);
        ready = poll(set->descriptors, set->count, sleep_ms);
        if (ready >= 0) {
            /* Not the time of the return: a stall may lie between the kernel's look and that. */
            note_empty_queues(set, ready == 0 ? now_us + (uint64_t)sleep_ms * US_PER_MS : now_us);
        }
    } while (ready == 0 && (now_us = movifb_arrival_now_us()) < end_us);
    return ready;
}

int movifb_posix_wait(movifb_posix_loop *loop, uint32_t idle_us)
{
    wait_set set;
    int error = gather(&set, loop, &idle_us);
    if (error != 0) {
        return error;
    }
    if (sleep_until_ready(&set, idle_us) < 0) {
        return errno == EINTR ? 0 : errno;
    }
    for (nfds_t i = 0; i < set.count; i++) {
        movifb_posix_watch *watch = set.watches[i];
        /* An earlier callback may have closed this one. */
        if (set.descriptors[i].revents != 0 && watch->fd == set.descriptors[i].fd) {
            watch->on_ready(watch->user, set.descriptors[i].revents);
        }
    }
    return 0;
}
