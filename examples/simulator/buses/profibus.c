#include "profibus.h"

#include <movifb/posix/profibus.h>
#include <string.h>

#include "cable.h"
#include "profibus_trace.h"
#include "transport.h"

enum {
    NOMINAL_RATE = 1500000
};

static struct node {
    sim_station *station;
    movifb_dp_slave *slave;
    movifb_port port;
    bool is_in_step; /* it has heard all since the start of a telegram */
    uint8_t delay_bits;
    uint16_t refusals_told;
    uint8_t sent_outputs[UINT8_MAX];
} nodes[MAX_STATIONS];

static movifb_posix_profibus adapter;
static uint8_t asking_peer;

/* It follows the line whichever stations are on it. */
static struct {
    movifb_fdl_receiver receiver;
    bool is_mid_frame, is_damaged;
} monitor;

/* --- The line */

static void keep_outputs(struct node *node, const movifb_fdl_frame *frame)
{
    const movifb_dp_status *status = &node->slave->status;
    if ((frame->control & MOVIFB_FDL_REQUEST) && frame->destination == status->address &&
        frame->source == status->owner && frame->dsap == MOVIFB_FDL_NO_SAP && frame->length != 0 &&
        frame->length == status->output_bytes) {
        memcpy(node->sent_outputs, frame->data, frame->length);
    }
}

/* A station that comes back joins between two telegrams, since a busy line is never idle. */
static bool listens(struct node *node)
{
    if (!station_is_on_line(node->station)) {
        node->is_in_step = false;
    } else if (!node->is_in_step && !monitor.is_mid_frame && !monitor.is_damaged) {
        node->is_in_step = true;
        movifb_dp_slave_report(node->slave, MOVIFB_FDL_IDLE);
    }
    return node->is_in_step;
}

static void deliver(uint8_t byte)
{
    movifb_fdl_frame frame = {0};
    movifb_fdl_receive(&monitor.receiver, &frame, &byte, 1);
    for (struct node *node = nodes; node != nodes + station_count(); node++) {
        if (listens(node)) {
            log_about(node->station->subject);
            keep_outputs(node, &frame);
            movifb_dp_slave_receive(node->slave, &byte, 1);
        }
    }
    log_about("");
    monitor.is_mid_frame = frame.type == MOVIFB_FDL_NONE;
    monitor.is_damaged |= frame.type == MOVIFB_FDL_DAMAGED;
}

static size_t receive(void *user, uint8_t peer, const uint8_t *bytes, size_t count)
{
    (void)user;
    asking_peer = peer;
    for (size_t i = 0; i < count; i++) {
        deliver(bytes[i]);
    }
    return count;
}

static void report(movifb_fdl_line event)
{
    movifb_fdl_report(&monitor.receiver, event);
    monitor.is_mid_frame = false;
    monitor.is_damaged = event == MOVIFB_FDL_ERROR;
    for (struct node *node = nodes; node != nodes + station_count(); node++) {
        if (listens(node)) {
            movifb_dp_slave_report(node->slave, event);
        }
    }
}

static void on_error(void *user)
{
    (void)user;
    report(MOVIFB_FDL_ERROR);
}

static void on_idle(void *user)
{
    (void)user;
    report(MOVIFB_FDL_IDLE);
}

static bool is_damaged(void *user)
{
    (void)user;
    return monitor.is_damaged;
}

static void tap(void *user, uint8_t peer, bool outgoing, const uint8_t *bytes, size_t count)
{
    (void)user;
    if (count == 0) {
        cable_forget_peer(peer);
    }
    profibus_trace(nodes[0].station->options->serial != NULL, outgoing, bytes, count);
}

/* --- A station's port */

static void send_late(const cable_reply *reply)
{
    movifb_posix_write(&adapter.stream, reply->peer, reply->bytes, reply->count);
}

static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    const struct node *node = user;
    adapter.port.set_reply_delay(adapter.port.user, node->delay_bits);
    return !cable_passes(&(cable_reply){node->station, asking_peer, bytes, count, send_late}) ||
           adapter.port.send(adapter.port.user, connection, bytes, count);
}

static void set_reply_delay(void *user, uint8_t bits)
{
    struct node *node = user;
    node->delay_bits = bits;
}

/* Only a lone station searches for the rate. Setting it anew would disturb the others. */
static void set_rate(void *user, uint32_t bits_per_second)
{
    static uint32_t in_force;
    (void)user;
    if (bits_per_second != in_force) {
        in_force = bits_per_second;
        adapter.port.set_rate(adapter.port.user, bits_per_second);
    }
}

const movifb_port *profibus_bus_port(sim_station *station, movifb_dp_slave *slave)
{
    static const movifb_posix_relay relay = {
        .receive = receive, .on_error = on_error, .on_idle = on_idle, .is_damaged = is_damaged};
    bool is_serial = station->options->serial != NULL;
    struct node *node = &nodes[station->position];
    if (adapter.stream.relay == NULL) {
        movifb_posix_profibus_init(&adapter, NULL, is_serial);
        adapter.stream.relay = &relay;
        adapter.stream.tap = tap;
    }
    *node = (struct node){.station = station,
                          .slave = slave,
                          .port = {.user = node,
                                   .now_us = movifb_posix_now_us,
                                   .send = send_reply,
                                   .set_rate = is_serial ? set_rate : NULL,
                                   .set_reply_delay = set_reply_delay}};
    return &node->port;
}

uint16_t profibus_bus_sent_word(const sim_station *station, size_t position)
{
    const uint8_t *outputs = nodes[station->position].sent_outputs;
    return (uint16_t)(outputs[2 * position] << 8 | outputs[2 * position + 1]);
}

uint32_t profibus_bus_rate(const sim_options *options)
{
    /* TCP and ptys have no rate to find, but the drive's parameters should show one. */
    bool needs_nominal =
        options->baud == 0 && options->serial == NULL && !options->prints_description;
    return needs_nominal ? NOMINAL_RATE : options->baud;
}

void profibus_bus_explain(const sim_station *station, uint16_t ident, const char *modules)
{
    struct node *node = &nodes[station->position];
    const movifb_dp_slave *slave = node->slave;
    if (slave->counters.refusals == node->refusals_told) {
        return;
    }
    node->refusals_told = slave->counters.refusals;
    movifb_dp_refusal refusal = (movifb_dp_refusal)slave->status.refusal;
    text line = {0};
    if (refusal == MOVIFB_DP_BAD_IDENT) {
        text_add(&line, "expected 0x%04X", ident);
    } else if (refusal == MOVIFB_DP_BAD_OUTPUT_LENGTH) {
        text_add(&line, "expected %u bytes", slave->status.output_bytes);
    } else if (refusal >= MOVIFB_DP_BAD_CFG_FORMAT) {
        text_add(&line, "expected %s", modules);
    } else {
        text_add(&line, "expected what 'movifb-sim gsd' describes");
    }
    log_event("refused the master: %s; %s", movifb_dp_refusal_text(refusal), line.chars);
}

static bool open_bus(const sim_options *options, movifb_posix_loop *loop, text *place)
{
    if (options->serial == NULL) {
        return transport_open(&adapter.stream, options, loop, place);
    }
    int error = movifb_posix_profibus_open_serial(&adapter, loop, options->serial);
    return transport_adopt_serial(&adapter.stream, options->serial, error, adapter.has_rs485_mode,
                                  place);
}

const sim_bus profibus_bus = {
    .name = "PROFIBUS",
    .option_name = "profibus",
    .description_format = "gsd",
    .tcp_port = 1503,
    .options = OPTION_PTY | OPTION_SERIAL | OPTION_BAUD | OPTION_ADDRESS | OPTION_IDENT,
    .open = open_bus,
};
