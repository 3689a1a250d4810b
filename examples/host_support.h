/* What the examples share that run on a host. */
#ifndef MOVIFB_EXAMPLES_HOST_SUPPORT_H
#define MOVIFB_EXAMPLES_HOST_SUPPORT_H

#include <movifb/core/result.h>
#include <movifb/posix/stream.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void print_to_file(void *user, const char *chars, size_t count)
{
    (void)fwrite(chars, 1, count, user);
}

static inline void require(const char *step, movifb_result result)
{
    if (result != MOVIFB_OK) {
        (void)fprintf(stderr, "%s: %s\n", step, movifb_result_text(result));
        exit(EXIT_FAILURE);
    }
}

static inline void listen_on(movifb_posix_stream *stream, movifb_posix_loop *loop,
                             const char *port_text)
{
    char *end = NULL;
    unsigned long port = strtoul(port_text, &end, 10);
    bool is_port = end != port_text && *end == '\0' && port <= UINT16_MAX;
    int error = is_port ? movifb_posix_listen(stream, loop, "127.0.0.1", (uint16_t)port) : 0;
    if (!is_port || error != 0) {
        (void)fprintf(stderr, "port %s: %s\n", port_text, is_port ? strerror(error) : "not a port");
        exit(EXIT_FAILURE);
    }
    printf("ready tcp://127.0.0.1:%u\n", stream->tcp_port);
}

#endif
