#include "can.h"

#include <arpa/inet.h>
#include <movifb/posix/can.h>
#include <string.h>

#include "cable.h"
#include "pcap.h"
#include "trace.h"
#include "transport.h"

#define PCAP_EXTENDED 0x80000000U
#define PCAP_REMOTE   0x40000000U

enum {
    MOST_OVERHEARD = 1024
};

static struct node {
    sim_station *station;
    movifb_canopen_node *stack;
    movifb_port port;
} nodes[MAX_STATIONS];

/* Frames that a station has sent, until the others have heard them. */
static struct overheard {
    const sim_station *sender;
    movifb_can_frame frame;
} overheard[MOST_OVERHEARD];
static size_t overheard_count;
static bool is_overhearing;

static movifb_posix_slcan slcan;
static movifb_posix_socketcan socketcan;
static const movifb_port *adapter_port;
static movifb_can_state controller_state;
static bool is_open;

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

static bool transmit(const sim_station *sender, const movifb_can_frame *frame)
{
    if (overheard_count == MOST_OVERHEARD || !adapter_port->send_frame(adapter_port->user, frame)) {
        return false;
    }
    record(true, frame);
    if (station_count() > 1) {
        overheard[overheard_count++] = (struct overheard){sender, *frame};
    }
    return true;
}

static void send_late(const cable_reply *reply)
{
    movifb_can_frame frame;
    memcpy(&frame, reply->bytes, sizeof frame);
    transmit(reply->station, &frame);
}

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    const struct node *node = user;
    return !is_open ||
           !cable_passes(&(cable_reply){node->station, 0, frame, sizeof *frame, send_late}) ||
           transmit(node->station, frame);
}

static uint32_t input_age_us(void *user)
{
    (void)user;
    return is_overhearing ? 0 : adapter_port->input_age_us(adapter_port->user);
}

static void deliver(const sim_station *sender, const movifb_can_frame *frame)
{
    for (const struct node *node = nodes; node != nodes + station_count(); node++) {
        if (node->station != sender && station_is_on_line(node->station)) {
            log_about(node->station->subject);
            movifb_canopen_node_receive(node->stack, frame);
        }
    }
    log_about("");
}

/* Not from send_frame, since a station may answer at once, and so call the one that sends. */
static bool pass_on_frames(void)
{
    size_t count = overheard_count;
    is_overhearing = true;
    for (size_t i = 0; i < count; i++) {
        deliver(overheard[i].sender, &overheard[i].frame);
    }
    is_overhearing = false;
    overheard_count -= count;
    memmove(overheard, overheard + count, overheard_count * sizeof *overheard);
    return count != 0;
}

static void receive(void *user, const movifb_can_frame *frame)
{
    (void)user;
    record(false, frame);
    deliver(NULL, frame);
}

static void report(void *user, movifb_can_state state)
{
    (void)user;
    static const char *const news[] = {"error-active", "error-passive", "bus-off or down",
                                       "losing frames"};
    log_event("the CAN interface is %s", news[state]);
    controller_state = state != MOVIFB_CAN_OVERRUN ? state : controller_state;
    for (const struct node *node = nodes; node != nodes + station_count(); node++) {
        if (node->station->phase == STATION_RUNNING) {
            log_about(node->station->subject);
            movifb_canopen_node_report(node->stack, state);
        }
    }
    log_about("");
}

/* What a node sent before was lost, so it is made to boot again. */
static void boot(sim_station *station)
{
    movifb_canopen_node *stack = nodes[station->position].stack;
    movifb_can_frame frame;
    movifb_canopen_encode_nmt(&frame, &(movifb_nmt){.command = MOVIFB_NMT_RESET_COMMUNICATION});
    if (is_open && station->phase == STATION_RUNNING) {
        movifb_canopen_node_receive(stack, &frame);
    }
    if (controller_state != MOVIFB_CAN_ACTIVE) {
        movifb_canopen_node_report(stack, controller_state);
    }
}

static void on_open(void *user)
{
    (void)user;
    is_open = true;
    for (size_t i = 0; i < station_count(); i++) {
        boot(station_at(i));
    }
}

const movifb_port *can_bus_port(sim_station *station, movifb_canopen_node *stack)
{
    static const movifb_posix_can_sink sink = {
        .receive = receive, .report = report, .on_first_open = on_open};
    struct node *node = &nodes[station->position];
    if (adapter_port == NULL) {
        movifb_posix_slcan_init(&slcan, &sink);
        movifb_posix_socketcan_init(&socketcan, &sink);
        adapter_port = station->options->can != NULL ? &socketcan.port : &slcan.port;
    }
    *node = (struct node){.station = station,
                          .stack = stack,
                          .port = {.user = node,
                                   .now_us = movifb_posix_now_us,
                                   .send_frame = send_frame,
                                   .input_age_us = input_age_us}};
    return &node->port;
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
    on_open(NULL);
    return pcap_open(options->pcap, LINK_TYPE_SOCKETCAN);
}

const sim_bus can_bus = {
    .name = "CANopen",
    .option_name = "canopen",
    .description_format = "eds",
    .tcp_port = 1504,
    .options = OPTION_PTY | OPTION_CAN | OPTION_ADDRESS | OPTION_PCAP,
    .open = open_bus,
    .poll = pass_on_frames,
    .on_running = boot,
};
