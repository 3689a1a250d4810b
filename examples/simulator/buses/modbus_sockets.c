#include "modbus_sockets.h"

#include <movifb/posix/modbus.h>

#include "cable.h"

enum {
    LENGTH_START = 4, /* in the MBAP header; it counts what follows it */
    LENGTH_END = 6
};

static movifb_posix_modbus adapter;
static movifb_modbus_server *server;
static sim_station *owner;
static bool frames_have_mbap;
static movifb_modbus_counters told;

/* Where each client's stream stands, so that a cut loses whole requests only. */
static struct request {
    size_t position, length;
    bool is_lost;
} requests[MOVIFB_POSIX_PEERS];

static size_t bytes_to_come(const struct request *request)
{
    return LENGTH_END + (request->position < LENGTH_END ? 0 : request->length) - request->position;
}

static void follow(struct request *request, uint8_t byte)
{
    if (request->position >= LENGTH_START && request->position < LENGTH_END) {
        request->length = request->length << 8 | byte;
    }
    request->position++;
    if (bytes_to_come(request) == 0) {
        request->position = request->length = 0;
    }
}

static size_t receive(void *user, uint8_t peer, const uint8_t *bytes, size_t count)
{
    (void)user;
    struct request *request = &requests[peer];
    bool is_on_line = station_is_on_line(owner);
    if (request->position == 0) {
        request->is_lost = !is_on_line;
    }
    if (request->is_lost == is_on_line) {
        log_event("closed a connection: the cable or the power changed within one of its requests");
        movifb_modbus_server_close(server, peer);
        adapter.port.close(adapter.port.user, peer);
        return count;
    }
    size_t taken =
        request->is_lost ? count : movifb_modbus_server_receive(server, peer, bytes, count);
    for (size_t i = 0; frames_have_mbap && i < taken; i++) {
        follow(request, bytes[i]);
    }
    return taken;
}

static void send_late(const cable_reply *reply)
{
    movifb_posix_write(&adapter.stream, reply->peer, reply->bytes, reply->count);
}

static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    return !cable_passes(&(cable_reply){owner, connection, bytes, count, send_late}) ||
           adapter.port.send(user, connection, bytes, count);
}

const movifb_port *sockets_port(sim_station *station, movifb_modbus_server *served, bool has_mbap)
{
    static const movifb_posix_relay relay = {.receive = receive};
    static movifb_port port;
    if (server == NULL) {
        movifb_posix_modbus_init(&adapter, served);
        adapter.stream.relay = &relay;
        port = adapter.port;
        port.send = send_reply;
    }
    server = served;
    owner = station;
    frames_have_mbap = has_mbap;
    told = (movifb_modbus_counters){0};
    /* Clients hear of a loss of power only when it has ended, as on a real network. */
    for (uint8_t peer = 0; peer < MOVIFB_POSIX_PEERS; peer++) {
        port.close(port.user, peer);
    }
    return &port;
}

movifb_posix_stream *sockets_stream(void)
{
    return &adapter.stream;
}

void sockets_welcome(uint8_t peer)
{
    requests[peer] = (struct request){0};
    cable_forget_peer(peer);
}

void sockets_explain(void)
{
    const movifb_modbus_counters *counters = &server->counters;
    if (counters->refusals > told.refusals) {
        log_event("refused a connection: all are taken, and none has been silent for 10 s");
    }
    if (counters->evictions > told.evictions) {
        log_event("closed the longest-silent connection to make room for a new one");
    }
    if (frames_have_mbap && counters->bad_headers > told.bad_headers) {
        log_event("closed a connection: expected a Modbus/TCP header, with protocol id 0 and a "
                  "length from 2 to 254");
    }
    told = *counters;
}
