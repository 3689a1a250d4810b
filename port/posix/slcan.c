#include <string.h>

#include "arrival.h"
#include "movifb/posix/can.h"
#include "protocol.h"

#define REFUSAL "\a"

enum {
    /* For an acknowledgement and the node's answer. */
    ROOM_FOR_ANSWERS = 4 * MOVIFB_SLCAN_LINE_BYTES,
    NO_PEER = MOVIFB_POSIX_PEERS,
    LINE_PAUSE_US = 1000000,
    NO_COMMAND = '?'
};

/* A peer that does not read misses frames, as on a real adapter, unless it is the only one. */
static bool broadcast(movifb_posix_slcan *adapter, const movifb_can_frame *frame, uint8_t sender)
{
    char line[MOVIFB_SLCAN_LINE_BYTES];
    size_t length = movifb_slcan_encode(line, frame);
    bool has_listener = false;
    bool is_taken = false;
    for (uint8_t peer = 0; peer < MOVIFB_POSIX_PEERS; peer++) {
        if (adapter->peers[peer].is_open && peer != sender) {
            has_listener = true;
            is_taken |= movifb_posix_write(&adapter->stream, peer, (const uint8_t *)line, length);
        }
    }
    return is_taken || !has_listener;
}

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    return broadcast(user, frame, NO_PEER);
}

static bool is_setting(const char *line, size_t length)
{
    size_t digits = strspn(line + 1, "0123456789ABCDEFabcdef");
    bool is_one_digit = length == 2 && digits == 1;
    return (line[0] == 'S' && is_one_digit) || (line[0] == 'Z' && is_one_digit && line[1] == '0') ||
           (length > 2 && digits == length - 1 && strchr("sMm", line[0]) != NULL);
}

static const char *run_command(struct movifb_posix_slcan_peer *peer, size_t length)
{
    if (length != 1) {
        return length == 0 || is_setting(peer->line, length) ? "\r" : REFUSAL;
    }
    switch (peer->line[0]) {
    case 'O':
    case 'L':
    case 'C':
        peer->is_open = peer->line[0] != 'C';
        peer->only_listens = peer->line[0] == 'L';
        peer->may_command |= peer->line[0] == 'O';
        return "\r";
    case 'V':
        return "V0100\r";
    case 'N':
        return "N0000\r";
    case 'F':
        return "F00\r";
    default:
        return REFUSAL;
    }
}

static void run_line(movifb_posix_slcan *adapter, uint8_t number)
{
    struct movifb_posix_slcan_peer *peer = &adapter->peers[number];
    const movifb_posix_can_sink *sink = &adapter->sink;
    size_t length = peer->length;
    movifb_can_frame frame;
    peer->length = 0;
    if (length == sizeof peer->line) {
        return; /* refused when it grew too long */
    }
    peer->line[length] = '\0';
    adapter->frame_since_us = peer->line_since_us;
    bool is_frame = peer->is_open && !peer->only_listens &&
                    movifb_slcan_decode(&frame, peer->line, length) == MOVIFB_OK;
    const char *answer = is_frame                       ? "z\r"
                         : strlen(peer->line) == length ? run_command(peer, length)
                                                        : REFUSAL;
    movifb_posix_write(&adapter->stream, number, (const uint8_t *)answer, strlen(answer));
    if (is_frame) {
        broadcast(adapter, &frame, number);
        sink->receive(sink->user, &frame);
    } else if (peer->is_open && !adapter->has_been_opened) {
        adapter->has_been_opened = true;
        if (sink->on_first_open != NULL) {
            sink->on_first_open(sink->user);
        }
    }
}

/* After a pause a new frame starts afresh, and anything else is refused with the half before it. */
static void abandon_line(struct movifb_posix_slcan_peer *peer, uint8_t next)
{
    if (next == 't' || next == 'T' || next == 'r' || next == 'R') {
        peer->length = 0;
    } else {
        peer->line[0] = NO_COMMAND;
    }
}

/* It stops after each line, so that the node is polled between two frames. */
static size_t on_bytes(void *user, uint8_t number, const uint8_t *bytes, size_t count)
{
    movifb_posix_slcan *adapter = user;
    struct movifb_posix_slcan_peer *peer = &adapter->peers[number];
    /* A stranger that does not read can wait. A master loses answers instead: it may send a stop.
     */
    if (!peer->may_command && !movifb_stream_has_room(&adapter->stream, number, ROOM_FOR_ANSWERS)) {
        return 0;
    }
    uint64_t since_us = adapter->stream.offered_since_us;
    if (peer->length != 0 && since_us >= peer->heard_us + LINE_PAUSE_US) {
        abandon_line(peer, bytes[0]);
    }
    peer->heard_us = movifb_arrival_now_us();
    for (size_t i = 0; i < count; i++) {
        if (peer->length == 0) {
            peer->line_since_us = since_us;
        }
        if (bytes[i] == '\r') {
            run_line(adapter, number);
            return i + 1;
        }
        if (peer->length < sizeof peer->line && (bytes[i] != '\n' || peer->length != 0)) {
            peer->line[peer->length++] = (char)bytes[i];
            if (peer->length == sizeof peer->line) {
                movifb_posix_write(&adapter->stream, number, (const uint8_t *)REFUSAL, 1);
            }
        }
    }
    return count;
}

static void on_close(void *user, uint8_t number)
{
    movifb_posix_slcan *adapter = user;
    adapter->peers[number] = (struct movifb_posix_slcan_peer){0};
}

static uint32_t input_age_us(void *user)
{
    const movifb_posix_slcan *adapter = user;
    return movifb_arrival_age_us(adapter->frame_since_us);
}

void movifb_posix_slcan_init(movifb_posix_slcan *adapter, const movifb_posix_can_sink *sink)
{
    static const movifb_posix_protocol protocol = {.on_bytes = on_bytes, .on_close = on_close};
    *adapter = (movifb_posix_slcan){.port = {.user = adapter,
                                             .now_us = movifb_posix_now_us,
                                             .send_frame = send_frame,
                                             .input_age_us = input_age_us},
                                    .sink = *sink};
    movifb_stream_init(&adapter->stream, &protocol, adapter);
}
