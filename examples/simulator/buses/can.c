#include "can.h"

#include <arpa/inet.h>
#include <movifb/posix/can.h>
#include <string.h>

#include "pcap.h"
#include "trace.h"
#include "transport.h"

#define PCAP_EXTENDED 0x80000000U
#define PCAP_REMOTE   0x40000000U

static movifb_posix_slcan slcan;
static movifb_posix_socketcan socketcan;
static const movifb_port *adapter_port;
static movifb_canopen_node *node;
static bool is_powered;

static void record(bool outgoing, const movifb_can_frame *frame)
{
    struct {
        uint32_t id;
        uint8_t length, reserved[3], data[8];
    } packet = {.id = htonl(frame->id | (frame->extended ? PCAP_EXTENDED : 0) |
                            (frame->remote ? PCAP_REMOTE : 0)),
                .length = frame->length};
    memcpy(packet.data, frame->data, frame->remote ? 0 : frame->length);
    pcap_write(&packet, sizeof packet);
    if (trace_is_wanted()) {
        text line = {0};
        describe_can_frame(&line, frame);
        trace_frame(outgoing, &line);
    }
}

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    if (!is_powered) {
        return true;
    }
    bool is_sent = adapter_port->send_frame(adapter_port->user, frame);
    if (is_sent) {
        record(true, frame);
    }
    return is_sent;
}

static uint32_t input_age_us(void *user)
{
    (void)user;
    return adapter_port->input_age_us(adapter_port->user);
}

static void receive(void *user, const movifb_can_frame *frame)
{
    (void)user;
    record(false, frame);
    movifb_canopen_node_receive(node, frame);
}

static void report(void *user, movifb_can_state state)
{
    (void)user;
    static const char *const news[] = {"error-active", "error-passive", "bus-off or down",
                                       "losing frames"};
    log_event("the CAN interface is %s", news[state]);
    movifb_canopen_node_report(node, state);
}

static void power_up(void *user)
{
    (void)user;
    movifb_can_frame frame;
    movifb_canopen_encode_nmt(&frame, &(movifb_nmt){.command = MOVIFB_NMT_RESET_COMMUNICATION});
    is_powered = true;
    movifb_canopen_node_receive(node, &frame);
}

const movifb_port *can_bus_port(movifb_canopen_node *served, const sim_options *options)
{
    static const movifb_port port = {
        .now_us = movifb_posix_now_us, .send_frame = send_frame, .input_age_us = input_age_us};
    static const movifb_posix_can_sink sink = {
        .receive = receive, .report = report, .on_first_open = power_up};
    node = served;
    movifb_posix_slcan_init(&slcan, &sink);
    movifb_posix_socketcan_init(&socketcan, &sink);
    adapter_port = options->can != NULL ? &socketcan.port : &slcan.port;
    return &port;
}

static bool open_bus(const sim_options *options, movifb_posix_loop *loop, text *place)
{
    if (options->can == NULL) {
        return transport_open(&slcan.stream, options, loop, place) &&
               pcap_open(options->pcap, LINK_TYPE_SOCKETCAN);
    }
    if (!transport_open_can(&socketcan, options->can, loop)) {
        return false;
    }
    text_add(place, "can://%s", options->can);
    power_up(NULL);
    return pcap_open(options->pcap, LINK_TYPE_SOCKETCAN);
}

const sim_bus can_bus = {
    .name = "CANopen",
    .option_name = "canopen",
    .description_format = "eds",
    .tcp_port = 1504,
    .options = OPTION_PTY | OPTION_CAN | OPTION_ADDRESS | OPTION_PCAP,
    .open = open_bus,
};
