#include "transport.h"

#include <string.h>
#include <unistd.h>

static struct watched {
    const int *error;
    const char *name;
} watched[2]; /* the fieldbus and the SBus */
static size_t watched_count;
static const char *pty_link;
static const movifb_posix_stream *opened;

void text_add_endpoint(text *line, const char *host, uint16_t port)
{
    bool is_ipv6 = strchr(host, ':') != NULL;
    text_add(line, "%s%s%s:%u", is_ipv6 ? "[" : "", host, is_ipv6 ? "]" : "", port);
}

static bool open_pty(movifb_posix_stream *stream, const char *link, movifb_posix_loop *loop,
                     text *place)
{
    int error = movifb_posix_open_pty(stream, loop, link);
    if (error != 0) {
        log_event("cannot link a pseudo-terminal at %s: %s", link, strerror(error));
        return false;
    }
    pty_link = link;
    transport_watch(&stream->error, link);
    text_add(place, "pty://%s", link);
    return true;
}

bool transport_open(movifb_posix_stream *stream, const sim_options *options,
                    movifb_posix_loop *loop, text *place)
{
    opened = stream;
    if (options->pty != NULL) {
        return open_pty(stream, options->pty, loop, place);
    }
    const endpoint *wanted = &options->listen;
    int error = movifb_posix_listen(stream, loop, wanted->host, wanted->port);
    text_add(place, "tcp://");
    text_add_endpoint(place, wanted->host, error == 0 ? stream->tcp_port : wanted->port);
    if (error != 0) {
        log_event("cannot listen on %s: %s", place->chars, strerror(error));
    }
    return error == 0;
}

bool transport_adopt_serial(const movifb_posix_stream *stream, const char *path, int error,
                            bool has_rs485_mode, text *place)
{
    if (error != 0) {
        log_event("cannot use %s as a serial port: %s", path, strerror(error));
        return false;
    }
    if (!has_rs485_mode) {
        log_event("%s has no RS-485 mode: its adapter must switch the transmitter itself", path);
    }
    opened = stream;
    transport_watch(&stream->error, path);
    text_add(place, "serial://%s", path);
    return true;
}

bool transport_open_can(movifb_posix_socketcan *adapter, const char *interface,
                        movifb_posix_loop *loop)
{
    int error = movifb_posix_socketcan_open(adapter, loop, interface);
    if (error != 0) {
        log_event("cannot open the CAN interface %s: %s", interface, strerror(error));
        return false;
    }
    transport_watch(&adapter->error, interface);
    return true;
}

void transport_watch(const int *error, const char *name)
{
    watched[watched_count++] = (struct watched){.error = error, .name = name};
}

void transport_explain(void)
{
    static uint32_t refusals_told;
    static uint32_t overdue_told;
    if (opened != NULL && opened->refusals != refusals_told) {
        refusals_told = opened->refusals;
        log_event("refused a connection: all %d are taken", MOVIFB_POSIX_PEERS);
    }
    if (opened != NULL && opened->overdue != overdue_told) {
        overdue_told = opened->overdue;
        log_event("a request went unanswered: the simulator was held up for 250 ms or more");
    }
}

bool transport_is_healthy(void)
{
    for (size_t i = 0; i < watched_count; i++) {
        if (*watched[i].error != 0) {
            log_event("%s has failed: %s", watched[i].name, strerror(*watched[i].error));
            return false;
        }
    }
    return true;
}

void transport_close(void)
{
    if (pty_link != NULL) {
        unlink(pty_link);
    }
}
