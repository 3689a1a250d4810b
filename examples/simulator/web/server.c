/* The listening socket, and libmicrohttpd's place in the simulator's loop. */
#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api.h"
#include "buses/transport.h"
#include "history.h"
#include "requests.h"
#include "web.h"

enum {
    BACKLOG = 64,
    BACK_OFF_US = 100000,
    SILENCE_LIMIT_S = 10,
    LOOPBACK_NETWORK = 127
};

static const sim_options *options;
static union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} address;
static socklen_t address_length;
static struct MHD_Daemon *server;
static bool was_full, backs_off;
static uint32_t served_us;

static bool resolve(const endpoint *place)
{
    struct addrinfo *found = NULL;
    int error =
        getaddrinfo(place->host, NULL, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (error != 0) {
        log_event("--web: cannot resolve %s: %s", place->host, gai_strerror(error));
        return false;
    }
    /* As with --listen, IPv4 wins for a name that has both. */
    const struct addrinfo *chosen = found;
    while (chosen->ai_family != AF_INET && chosen->ai_next != NULL) {
        chosen = chosen->ai_next;
    }
    address_length = chosen->ai_addrlen;
    memcpy(&address, chosen->ai_addr, address_length);
    freeaddrinfo(found);
    return true;
}

static bool is_ipv4(void)
{
    return address.any.sa_family == AF_INET;
}

static bool is_loopback(void)
{
    return is_ipv4()
               ? ntohl(address.v4.sin_addr.s_addr) >> 24 == LOOPBACK_NETWORK
               : memcmp(&address.v6.sin6_addr, &in6addr_loopback, sizeof in6addr_loopback) == 0;
}

int web_prepare(const sim_options *given)
{
    options = given;
    if (!guard_init(options->web.host)) {
        return EXIT_USAGE;
    }
    if (!resolve(&options->web)) {
        return EXIT_FAILURE;
    }
    if (!is_loopback() && !guard_has_password()) {
        log_event("--web: %s is not a loopback address, so it needs a password: set "
                  "MOVIFB_OBSERVER_PASSWORD or MOVIFB_MAINTENANCE_PASSWORD",
                  options->web.host);
        return EXIT_USAGE;
    }
    history_start();
    return EXIT_SUCCESS;
}

/* Returns the socket, or -1 with errno set. `*port` becomes the one that was picked. */
static int open_listener(uint16_t *port)
{
    static const int on = 1;
    in_port_t *port_field = is_ipv4() ? &address.v4.sin_port : &address.v6.sin6_port;
    *port_field = htons(*port);
    int fd = socket(address.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0) {
        return -1;
    }
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    if (!is_ipv4()) {
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &on, sizeof on);
    }
    if (bind(fd, &address.any, address_length) != 0 || listen(fd, BACKLOG) != 0 ||
        getsockname(fd, &address.any, &address_length) != 0) {
        int error = errno;
        close(fd);
        errno = error;
        return -1;
    }
    *port = ntohs(*port_field);
    return fd;
}

static bool is_full(void)
{
    return MHD_get_daemon_info(server, MHD_DAEMON_INFO_CURRENT_CONNECTIONS)->num_connections >=
           WEB_CONNECTIONS;
}

static bool has_free_descriptor(void)
{
    int fd = dup(STDERR_FILENO);
    return fd >= 0 && close(fd) == 0;
}

static void serve(void *user, short events)
{
    (void)user, (void)events;
    was_full = is_full();
    MHD_run(server);
    /* A client that cannot be accepted stays queued, and would end every wait. */
    backs_off = !has_free_descriptor();
    served_us = movifb_posix_now_us(NULL);
}

static short prepare(void *user, uint32_t *idle_us)
{
    MHD_UNSIGNED_LONG_LONG due_ms = 0;
    bool has_timer = MHD_get_timeout(server, &due_ms) == MHD_YES;
    /* A full server listens again only in the run after the one that made room. */
    if (requests_poll(idle_us) || (has_timer && due_ms == 0) || (was_full && !is_full())) {
        serve(user, 0);
        *idle_us = 0;
    } else if (has_timer && due_ms * 1000 < *idle_us) {
        *idle_us = (uint32_t)(due_ms * 1000);
    }
    backs_off = backs_off && movifb_posix_now_us(NULL) - served_us < BACK_OFF_US;
    if (backs_off && *idle_us > BACK_OFF_US) {
        *idle_us = BACK_OFF_US;
    }
    return backs_off ? 0 : POLLIN;
}

bool web_open(movifb_posix_loop *loop, const char *bus_place, text *url)
{
    static movifb_posix_watch watch = {.prepare = prepare, .on_ready = serve};
    uint16_t port = options->web.port;
    int fd = open_listener(&port);
    int error = errno;
    text_add(url, "http://");
    text_add_endpoint(url, options->web.host, port);
    text_add(url, "/");
    if (fd < 0) {
        log_event("cannot listen on %s: %s", url->chars, strerror(error));
        return false;
    }
    api_init(bus_place);
    server = MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
                              request_serve, NULL, MHD_OPTION_LISTEN_SOCKET, fd,
                              MHD_OPTION_CONNECTION_LIMIT, (unsigned)WEB_CONNECTIONS,
                              MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)SILENCE_LIMIT_S,
                              MHD_OPTION_NOTIFY_COMPLETED, request_end, NULL, MHD_OPTION_END);
    if (server == NULL) {
        log_event("cannot start libmicrohttpd with epoll: %s", strerror(errno));
        return false;
    }
    watch.fd = MHD_get_daemon_info(server, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    movifb_posix_add(loop, &watch);
    return true;
}
