#include "movifb/posix/loop.h"

#include <errno.h>
#include <poll.h>
#include <time.h>

enum {
    MAX_DESCRIPTORS = 256
};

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

int movifb_posix_wait(movifb_posix_loop *loop, uint32_t idle_us)
{
    struct pollfd descriptors[MAX_DESCRIPTORS];
    movifb_posix_watch *watches[MAX_DESCRIPTORS];
    nfds_t count = 0;
    for (movifb_posix_watch *watch = loop->first; watch != NULL; watch = watch->next) {
        short events = POLLIN;
        if (watch->prepare != NULL) {
            events = watch->prepare(watch->user, &idle_us);
        }
        if (watch->fd < 0 || events == 0) {
            continue;
        }
        if (count == MAX_DESCRIPTORS) {
            return EMFILE;
        }
        descriptors[count] = (struct pollfd){.fd = watch->fd, .events = events};
        watches[count++] = watch;
    }
    if (poll(descriptors, count, (int)(idle_us / 1000 + (idle_us % 1000 != 0))) < 0) {
        return errno == EINTR ? 0 : errno;
    }
    for (nfds_t i = 0; i < count; i++) {
        /* An earlier callback may have closed this one. */
        if (descriptors[i].revents != 0 && watches[i]->fd == descriptors[i].fd) {
            watches[i]->on_ready(watches[i]->user, descriptors[i].revents);
        }
    }
    return 0;
}
