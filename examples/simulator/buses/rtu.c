#include "rtu.h"

#include <movifb/posix/rtu.h>
#include <string.h>

#include "cable.h"
#include "modbus_sockets.h"
#include "rtu_trace.h"
#include "transport.h"

enum {
    DEFAULT_RATE = 19200
};

static struct node {
    sim_station *station;
    movifb_modbus_rtu *slave; /* NULL for the server */
    const movifb_modbus_counters *counters;
    movifb_modbus_line line;
    movifb_port port;
    bool was_listen_only;
} nodes[MAX_STATIONS];

/* The last reply, until the other stations have heard it. As on a real line, it shows them that the
 * request before it has ended. */
static struct {
    const struct node *sender;
    uint8_t bytes[MOVIFB_MODBUS_MAX_FRAME_BYTES];
    size_t count;
} overheard;

static movifb_posix_rtu adapter;
static uint8_t asking_peer;
static movifb_posix_serial settings;
static text wire;

/* --- The line */

static void deliver(const struct node *sender, const uint8_t *bytes, size_t count)
{
    for (const struct node *node = nodes; node != nodes + station_count(); node++) {
        if (node != sender && station_is_on_line(node->station)) {
            log_about(node->station->subject);
            movifb_modbus_rtu_receive(node->slave, bytes, count);
        }
    }
    log_about("");
}

/* Not from send_reply, since some have then yet to hear the request. */
static void pass_on_reply(void)
{
    if (overheard.count != 0) {
        deliver(overheard.sender, overheard.bytes, overheard.count);
        overheard.count = 0;
    }
}

static size_t receive(void *user, uint8_t peer, const uint8_t *bytes, size_t count)
{
    (void)user;
    pass_on_reply();
    asking_peer = peer;
    deliver(NULL, bytes, count);
    return count;
}

static void on_error(void *user)
{
    (void)user;
    for (struct node *node = nodes; node != nodes + station_count(); node++) {
        if (station_is_on_line(node->station)) {
            movifb_modbus_rtu_report(node->slave, MOVIFB_MODBUS_BAD_CHARACTER);
        }
    }
}

static void send_late(const cable_reply *reply)
{
    movifb_posix_write(&adapter.stream, reply->peer, reply->bytes, reply->count);
}

static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    const struct node *node = user;
    if (cable_passes(&(cable_reply){node->station, asking_peer, bytes, count, send_late}) &&
        !adapter.port.send(adapter.port.user, connection, bytes, count)) {
        return false;
    }
    if (!node->line.hears_echo) {
        overheard.sender = node;
        overheard.count = count;
        memcpy(overheard.bytes, bytes, count);
    }
    return true;
}

static uint32_t input_age_us(void *user)
{
    (void)user;
    return adapter.port.input_age_us(adapter.port.user);
}

/* --- The stations */

static bool is_tcp(const sim_options *options)
{
    return options->pty == NULL && options->serial == NULL;
}

bool rtu_bus_has_server(const sim_options *options)
{
    return is_tcp(options) && options->station_count == 1;
}

static void read_settings(const sim_options *options)
{
    static const char parity_letters[] = {[MOVIFB_POSIX_EVEN_PARITY] = 'E',
                                          [MOVIFB_POSIX_ODD_PARITY] = 'O',
                                          [MOVIFB_POSIX_NO_PARITY] = 'N'};
    settings = (movifb_posix_serial){
        .bits_per_second = options->baud != 0 ? options->baud : DEFAULT_RATE,
        .parity = options->parity,
        .has_two_stop_bits = options->has_two_stop_bits,
    };
    wire.length = 0;
    if (options->serial != NULL) {
        text_add(&wire, "%u bit/s, 8%c%d", settings.bits_per_second,
                 parity_letters[settings.parity], settings.has_two_stop_bits ? 2 : 1);
    } else {
        text_add(&wire, is_tcp(options) ? "TCP" : "a pseudo-terminal");
    }
}

const movifb_modbus_line *rtu_bus_line(sim_station *station)
{
    const sim_options *options = station->options;
    struct node *node = &nodes[station->position];
    read_settings(options);
    *node = (struct node){.station = station};
    node->line = (movifb_modbus_line){
        .address = station->address,
        .bits_per_second = options->serial != NULL ? settings.bits_per_second : 0,
        .framing = rtu_bus_has_server(options) ? &movifb_modbus_over_tcp : &movifb_modbus_by_length,
        .hears_echo = (options->given & OPTION_ECHO) != 0,
    };
    return &node->line;
}

const movifb_port *rtu_bus_port(sim_station *station, movifb_modbus_rtu *slave)
{
    static const movifb_posix_relay relay = {.receive = receive, .on_error = on_error};
    struct node *node = &nodes[station->position];
    if (adapter.stream.relay == NULL) {
        movifb_posix_rtu_init(&adapter, NULL);
        adapter.stream.relay = &relay;
    }
    node->slave = slave;
    node->counters = &slave->counters;
    node->port = (movifb_port){.user = node,
                               .now_us = movifb_posix_now_us,
                               .send = send_reply,
                               .input_age_us = input_age_us};
    return &node->port;
}

const movifb_port *rtu_bus_server_port(sim_station *station, movifb_modbus_server *server)
{
    nodes[station->position].counters = &server->counters;
    return sockets_port(station, server, false);
}

const char *rtu_bus_wire(void)
{
    return wire.chars;
}

/* --- What has gone unanswered */

/* A wrong rate damages every frame, so a run of them gets one line. Function 8 clears counters. */
static void explain_damage(uint32_t damaged, uint32_t requests)
{
    static uint32_t known;
    static uint32_t requests_when_told = UINT32_MAX;
    bool is_new = damaged > known;
    known = damaged;
    if (!is_new) {
        return;
    }
    rtu_trace_leftovers();
    if (requests != requests_when_told) {
        requests_when_told = requests;
        log_event("ignored a frame that was cut or had a bad CRC: expected Modbus RTU on %s%s",
                  wire.chars, nodes[0].slave == NULL ? "; for Modbus/TCP, use --bus modbus" : "");
    }
}

/* Many masters default to address 1, and their users would only see a timeout. */
static void explain_address_once(uint32_t foreign, uint32_t requests)
{
    static bool is_settled;
    if (!is_settled && requests == 0 && foreign != 0) {
        text expected = {0};
        for (size_t i = 0; i < station_count(); i++) {
            text_add(&expected, "%u, ", nodes[i].line.address);
        }
        log_event("heard only frames for other addresses: expected %sor start with --address",
                  expected.chars);
    }
    is_settled |= requests != 0 || foreign != 0;
}

static void explain_silence(struct node *node)
{
    bool is_listen_only = node->slave != NULL && node->slave->is_listen_only;
    if (is_listen_only && !node->was_listen_only) {
        log_event("%slistening only, as function 8 asked: it answers again after sub-function 01",
                  node->station->subject);
    }
    node->was_listen_only = is_listen_only;
}

static bool poll_line(void)
{
    uint32_t requests = 0;
    uint32_t damaged = 0;
    uint32_t foreign = 0;
    pass_on_reply();
    for (struct node *node = nodes; node != nodes + station_count(); node++) {
        requests += node->counters->requests;
        damaged += node->counters->damaged;
        foreign += node->counters->foreign;
        explain_silence(node);
    }
    explain_damage(damaged, requests);
    explain_address_once(foreign, requests);
    if (nodes[0].slave == NULL) {
        sockets_explain();
    }
    return false;
}

static void tap(void *user, uint8_t peer, bool outgoing, const uint8_t *bytes, size_t count)
{
    if (count == 0) {
        sockets_welcome(peer);
    }
    rtu_trace_tap(user, peer, outgoing, bytes, count);
}

static bool open_bus(const sim_options *options, movifb_posix_loop *loop, text *place)
{
    static sim_options traced;
    movifb_posix_stream *stream = rtu_bus_has_server(options) ? sockets_stream() : &adapter.stream;
    traced = *options;
    stream->tap = tap;
    stream->tap_user = &traced;
    if (options->serial == NULL) {
        return transport_open(stream, options, loop, place);
    }
    int error = movifb_posix_rtu_open_serial(&adapter, loop, options->serial, &settings);
    return transport_adopt_serial(stream, options->serial, error, adapter.has_rs485_mode, place);
}

const sim_bus rtu_bus = {
    .name = "Modbus RTU",
    .option_name = "rtu",
    .tcp_port = 1502,
    .options = OPTION_PTY | OPTION_SERIAL | OPTION_BAUD | OPTION_PARITY | OPTION_STOP_BITS |
               OPTION_ECHO | OPTION_ADDRESS,
    .lowest_rate = 300,
    .highest_rate = 921600,
    .open = open_bus,
    .poll = poll_line,
};
