#include "modbus.h"

#include "modbus_sockets.h"
#include "modbus_text.h"
#include "pcap.h"
#include "pcap_tcp.h"
#include "trace.h"
#include "transport.h"

enum {
    /* Captures use the standard port, so that Wireshark knows the protocol. */
    MODBUS_PORT = 502
};

static struct client {
    pcap_flow flow;
    uint8_t frame[MOVIFB_MODBUS_MAX_FRAME_BYTES];
    size_t length;
    bool is_foreign;
} clients[MOVIFB_POSIX_PEERS];

static void record_frame(uint8_t peer, bool outgoing, const uint8_t *frame, size_t length)
{
    movifb_mbap header;
    movifb_mbap_decode(&header, frame);
    const uint8_t *pdu = frame + MOVIFB_MBAP_BYTES;
    text line = {0};
    text_add(&line, "client %u id %u unit %u", peer, header.transaction, header.unit);
    text_add_pdu(&line, outgoing, pdu, header.pdu_length);
    trace_frame(outgoing, &line);
    pcap_flow_write(&clients[peer].flow, outgoing, frame, length);
}

static void collect_request(uint8_t peer, uint8_t byte)
{
    struct client *client = &clients[peer];
    movifb_mbap header;
    client->frame[client->length++] = byte;
    if (client->length < MOVIFB_MBAP_BYTES) {
        return;
    }
    if (movifb_mbap_decode(&header, client->frame) != MOVIFB_OK) {
        text line = {0};
        text_add(&line, "client %u not Modbus/TCP:", peer);
        text_add_bytes(&line, client->frame, client->length);
        trace_frame(false, &line);
        client->is_foreign = true;
    } else if (client->length == (size_t)MOVIFB_MBAP_BYTES + header.pdu_length) {
        record_frame(peer, false, client->frame, client->length);
        client->length = 0;
    }
}

/* Many masters default to unit 1, and their users would only see an exception. */
static void explain_unit_once(const uint8_t *reply)
{
    static bool explained;
    if (!explained && reply[MOVIFB_MBAP_BYTES] > 0x7F &&
        reply[MOVIFB_MBAP_BYTES + 1] == MOVIFB_MODBUS_NO_PATH) {
        log_event("refused unit id %u: expected 0 or 255, or start with --any-unit",
                  reply[MOVIFB_MBAP_BYTES - 1]);
        explained = true;
    }
}

static void tap(void *user, uint8_t peer, bool outgoing, const uint8_t *bytes, size_t count)
{
    (void)user;
    struct client *client = &clients[peer];
    if (count == 0) {
        *client = (struct client){0};
        sockets_welcome(peer);
        pcap_flow_start(&client->flow, MODBUS_PORT);
        return;
    }
    if (outgoing) {
        explain_unit_once(bytes);
    }
    if (!trace_is_wanted() && !pcap_is_open()) {
        return;
    }
    if (outgoing) {
        record_frame(peer, true, bytes, count);
    }
    for (size_t i = 0; !outgoing && i < count && !client->is_foreign; i++) {
        collect_request(peer, bytes[i]);
    }
}

const movifb_port *modbus_bus_port(sim_station *station, movifb_modbus_server *server)
{
    return sockets_port(station, server, true);
}

static bool poll_line(void)
{
    sockets_explain();
    return false;
}

static bool open_bus(const sim_options *options, movifb_posix_loop *loop, text *place)
{
    sockets_stream()->tap = tap;
    return transport_open(sockets_stream(), options, loop, place) &&
           pcap_open(options->pcap, LINK_TYPE_RAW_IP);
}

const sim_bus modbus_bus = {.name = "Modbus/TCP",
                            .option_name = "modbus",
                            .tcp_port = 1502,
                            .options = OPTION_PCAP | OPTION_ANY_UNIT,
                            .open = open_bus,
                            .poll = poll_line};
