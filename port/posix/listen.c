#include "protocol.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "arrival.h"

enum {
    BACKLOG = 128,
    BACK_OFF_US = 100000,
    /* Keeps the kernel from queueing megabytes for a client that never reads. */
    SEND_BUFFER_BYTES = 32768
};

static void set_option(int fd, int level, int name, int value)
{
    setsockopt(fd, level, name, &value, sizeof value);
}

static short prepare_listener(void *user, uint32_t *idle_us)
{
    const movifb_posix_stream *stream = user;
    uint64_t now_us = movifb_arrival_now_us();
    if (now_us >= stream->accepts_from_us) {
        return POLLIN;
    }
    uint32_t left_us = (uint32_t)(stream->accepts_from_us - now_us);
    *idle_us = left_us < *idle_us ? left_us : *idle_us;
    return 0;
}

static void on_client(void *user, short events)
{
    (void)events;
    movifb_posix_stream *stream = user;
    int fd = accept(stream->listener.fd, NULL, NULL);
    if (fd < 0) {
        /* For want of a descriptor or of memory the client stays queued, and ends every wait. */
        if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
            stream->accepts_from_us = movifb_arrival_now_us() + BACK_OFF_US;
        }
        return;
    }
    /* The client may have been sending for as long as it has been queued. */
    uint64_t queued_since_us = stream->listener.empty_at_us;
    movifb_arrival_check(&stream->listener);
    if (movifb_fd_prepare(fd) != 0) {
        close(fd);
        return;
    }
    set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(fd, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(fd, SOL_SOCKET, SO_SNDBUF, SEND_BUFFER_BYTES);
    movifb_stream_adopt(stream, fd, queued_since_us);
}

static int listen_at(movifb_posix_stream *stream, const struct addrinfo *address)
{
    movifb_arrival_track(&stream->listener, movifb_arrival_now_us());
    int fd = socket(address->ai_family, SOCK_STREAM, 0);
    if (fd < 0) {
        return errno;
    }
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } bound = {.v6 = {0}};
    socklen_t length = sizeof bound;
    set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1);
    if (movifb_fd_prepare(fd) != 0 || bind(fd, address->ai_addr, address->ai_addrlen) < 0 ||
        listen(fd, BACKLOG) < 0 || getsockname(fd, &bound.any, &length) < 0) {
        return movifb_fd_abandon(fd);
    }
    stream->tcp_port =
        ntohs(address->ai_family == AF_INET ? bound.v4.sin_port : bound.v6.sin6_port);
    stream->listener.fd = fd;
    stream->listener.prepare = prepare_listener;
    stream->listener.on_ready = on_client;
    return 0;
}

int movifb_posix_listen(movifb_posix_stream *stream, movifb_posix_loop *loop, const char *host,
                        uint16_t port)
{
    char service[8];
    (void)snprintf(service, sizeof service, "%u", (unsigned)port);
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found = NULL;
    if (getaddrinfo(host, service, &hints, &found) != 0 || found == NULL) {
        return EADDRNOTAVAIL;
    }
    /* Masters mostly speak IPv4, so that wins for a name that has both. */
    const struct addrinfo *chosen = found;
    while (chosen != NULL && chosen->ai_family != AF_INET) {
        chosen = chosen->ai_next;
    }
    int error = listen_at(stream, chosen != NULL ? chosen : found);
    freeaddrinfo(found);
    if (error == 0) {
        movifb_stream_attach(stream, loop);
    }
    return error;
}
