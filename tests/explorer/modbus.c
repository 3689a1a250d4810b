#include "modbus.h"

#include <stdlib.h>
#include <string.h>

#include "judge_modbus.h"
#include "movifb/devices/dfe11b.h"

enum {
    NONE = MOVIFB_MODBUS_NO_CONNECTION,
    PROCESS_ADDRESS = 4,
    WORDS = 2,
    MOST_SEGMENTS = 4,
    HEADER_BYTES = 7
};

/* A socket, with the segments that the slave has not taken. */
typedef struct client {
    uint8_t connection, segment_count;
    bool is_in_frame;
    struct segment {
        uint64_t arrived_us;
        uint8_t length;
        uint8_t bytes[31];
    } segments[MOST_SEGMENTS];
} client;

static struct {
    judge_modbus judge;
    client clients[2];
    uint32_t age_us;
    movifb_modbus_server *server;
    union {
        struct {
            movifb_modbus_drive_config config;
            movifb_modbus_connection connections[2];
            movifb_modbus_drive slave;
        } drive;
        movifb_dfe11b card;
    } as;
} state;

static bool is_card(void)
{
    return state.server == &state.as.card.slave.server;
}

static void forget(client *from)
{
    memset(from, 0, sizeof *from);
    from->connection = NONE;
}

static bool on_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)count;
    judge_modbus_reply(&state.judge, connection, bytes, !rig.is_jammed);
    return !rig.is_jammed;
}

static void on_close(void *user, uint8_t connection)
{
    (void)user;
    judge_modbus_closed(&state.judge, connection);
    for (size_t i = 0; i < MOVIFB_COUNT(state.clients); i++) {
        if (state.clients[i].connection == connection) {
            forget(&state.clients[i]);
        }
    }
}

static uint32_t input_age_us(void *user)
{
    (void)user;
    return state.age_us;
}

static const movifb_port port = {
    .now_us = rig_now_us, .send = on_reply, .close = on_close, .input_age_us = input_age_us};

/* Returns whether the slave took any. */
static bool offer_segment(client *from)
{
    struct segment first = from->segments[0];
    state.age_us = (uint32_t)(rig.now_us - first.arrived_us);
    size_t taken =
        movifb_modbus_server_receive(state.server, from->connection, first.bytes, first.length);
    state.age_us = 0;
    if (taken == first.length && from->segment_count != 0) {
        memmove(from->segments, from->segments + 1, --from->segment_count * sizeof first);
        memset(&from->segments[from->segment_count], 0, sizeof first);
    }
    rig_require(taken == 0 || taken == first.length, "a frame was taken in part");
    return taken != 0;
}

static bool offer_segments(void)
{
    bool has_taken = false;
    for (client *from = state.clients; from != state.clients + 2; from++) {
        while (from->segment_count != 0 && offer_segment(from)) {
            has_taken = true;
        }
    }
    return has_taken;
}

static void offer_input(void)
{
    offer_segments();
}

static uint32_t poll_slave(void)
{
    uint32_t idle_us = 0;
    do {
        idle_us = is_card() ? movifb_dfe11b_poll(&state.as.card)
                            : movifb_modbus_drive_poll(&state.as.drive.slave);
    } while (offer_segments());
    return idle_us;
}

static void rest(void)
{
    memset(&state.server->counters, 0, sizeof state.server->counters);
    if (is_card()) {
        judge_modbus_set_timeout(&state.judge, rig.values.bus_timeout_ms * JUDGE_MS);
    }
    judge_modbus_rest(&state.judge);
}

static void on_loss(void)
{
    judge_drive_heard_loss(&state.judge.court);
}

static uint8_t open_connection(void)
{
    uint8_t connection = movifb_modbus_server_open(state.server);
    judge_modbus_opened(&state.judge, connection);
    return connection;
}

static client *client_of(const char *argument)
{
    return &state.clients[argument[0] - 'A'];
}

/* A client connects when it has something to send. */
static bool send_segment(client *from, const uint8_t *bytes, size_t length)
{
    if (from->segment_count == MOST_SEGMENTS || (from->connection == NONE && rig.is_stalled)) {
        return false;
    }
    if (from->connection == NONE) {
        from->connection = open_connection();
    }
    if (from->connection != NONE) {
        struct segment *added = &from->segments[from->segment_count++];
        added->arrived_us = rig.now_us;
        added->length = (uint8_t)length;
        memcpy(added->bytes, bytes, length);
        judge_modbus_bytes(&state.judge, from->connection, bytes, length);
    }
    if (!rig.is_stalled) {
        offer_segments();
    }
    return true;
}

bool modbus_request(const char *argument)
{
    uint8_t frame[sizeof state.clients[0].segments[0].bytes] = {0, 0, 0, 0, 0, 0, 0xFF};
    const char *pdu = argument + 1;
    size_t length = rig_hex(frame + HEADER_BYTES, &pdu);
    frame[5] = (uint8_t)(length + 1);
    client *from = client_of(argument);
    return !from->is_in_frame && send_segment(from, frame, HEADER_BYTES + length);
}

/* A run command, all but its last word. */
static bool begin_frame(const char *argument)
{
    static const uint8_t start[] = {0, 0, 0, 0, 0, 11, 0xFF, 0x10, 0, 4, 0, 2, 4, 0, 6};
    client *from = client_of(argument);
    if (from->is_in_frame || !send_segment(from, start, sizeof start)) {
        return false;
    }
    from->is_in_frame = from->connection != NONE;
    return true;
}

static bool end_frame(const char *argument)
{
    static const uint8_t speed[] = {0x05, 0xDC};
    client *from = client_of(argument);
    if (!from->is_in_frame || !send_segment(from, speed, sizeof speed)) {
        return false;
    }
    from->is_in_frame = false;
    return true;
}

static bool hang_up(const char *argument)
{
    uint8_t connection = client_of(argument)->connection;
    if (connection == NONE || rig.is_stalled) {
        return false;
    }
    on_close(NULL, connection);
    movifb_modbus_server_close(state.server, connection);
    return true;
}

/* As after a loss of power, it leaves its connection open. */
static bool vanish(const char *argument)
{
    client *from = client_of(argument);
    if (from->connection == NONE || from->segment_count != 0) {
        return false;
    }
    forget(from);
    return true;
}

static bool visit(const char *unused)
{
    (void)unused;
    if (rig.is_stalled) {
        return false;
    }
    for (unsigned i = 0; i < JUDGE_CLIENTS && open_connection() != NONE; i++) {
    }
    return true;
}

static bool set_timeout(const char *milliseconds)
{
    uint32_t time_ms = (uint32_t)strtoul(milliseconds, NULL, 10);
    if (rig.is_stalled) {
        return false;
    }
    if (is_card()) {
        rig.values.bus_timeout_ms = time_ms;
    } else {
        state.as.drive.config.timeout_us =
            time_ms != 0 ? time_ms * JUDGE_MS : MOVIFB_MODBUS_NO_TIMEOUT;
    }
    judge_modbus_set_timeout(&state.judge, time_ms * JUDGE_MS);
    return true;
}

static bool set_holding(bool holds)
{
    if (is_card()) {
        return rig_set_reaction(holds);
    }
    state.as.drive.config.hold_outputs = holds;
    return true;
}

static const movifb_drive *add_bus(size_t slave_bytes)
{
    const movifb_drive *drive = rig_add_bus(
        (bus){.state = &state,
              .state_bytes = (size_t)((uint8_t *)&state.as - (uint8_t *)&state) + slave_bytes,
              .court = &state.judge.court,
              .set_holding = set_holding,
              .offer_input = offer_input,
              .poll = poll_slave,
              .rest = rest,
              .on_loss = on_loss});
    judge_modbus_start(&state.judge, rig.now_us, PROCESS_ADDRESS, WORDS, 500 * JUDGE_MS);
    forget(&state.clients[0]);
    forget(&state.clients[1]);
    return drive;
}

void modbus_start_drive(void)
{
    const movifb_drive *drive = add_bus(sizeof state.as.drive);
    state.as.drive.config = (movifb_modbus_drive_config){.port = &port,
                                                         .drive = drive,
                                                         .connections = state.as.drive.connections,
                                                         .connection_count = 2,
                                                         .output_words = WORDS,
                                                         .input_words = WORDS,
                                                         .process_address = PROCESS_ADDRESS};
    state.server = &state.as.drive.slave.server;
    rig_require(movifb_modbus_drive_init(&state.as.drive.slave, &state.as.drive.config) ==
                    MOVIFB_OK,
                "the Modbus drive does not start");
}

static void start_card(void)
{
    static movifb_dfe11b_config config = {.port = &port};
    config.drive = add_bus(sizeof state.as.card);
    state.server = &state.as.card.slave.server;
    rig_require(movifb_dfe11b_init(&state.as.card, &config) == MOVIFB_OK,
                "the DFE11B does not start");
}

static const event client_events[] = {
    {"A runs", modbus_request, "A 10 0004 0002 04 0006 05DC"},
    {"A stops", modbus_request, "A 17 0004 0002 0004 0002 04 0000 0000"},
    {"A sets the speed", modbus_request, "A 10 0005 0001 02 05DC"},
    {"A reads", modbus_request, "A 03 0004 0002"},
    {"A is refused", modbus_request, "A 10 0004 0002 02 0006"},
    {"A sends half a frame", begin_frame, "A"},
    {"A sends the rest", end_frame, "A"},
    {"A hangs up", hang_up, "A"},
    {"A vanishes", vanish, "A"},
    {"B runs", modbus_request, "B 10 0004 0002 04 0006 05DC"},
    {"B stops", modbus_request, "B 10 0004 0002 04 0000 0000"},
    {"B sets the speed", modbus_request, "B 10 0005 0001 02 05DC"},
    {"B hangs up", hang_up, "B"},
    {"visitors take every place", visit, NULL},
    {"timeout 500 ms", set_timeout, "500"},
    {"timeout 30 s", set_timeout, "30000"},
    {"timeout off", set_timeout, "0"},
    {0},
};

static const event register_events[] = {
    {"A stores the ramp", modbus_request, "A 10 0064 0001 02 0007"},
    {"B stores the mode", modbus_request, "B 10 0065 0001 02 0001"},
    {"B reads a parameter", modbus_request, "B 03 0064 0001"},
    {0},
};

static const event channel_events[] = {
    {"A stores the ramp", modbus_request, "A 10 0200 0004 08 3200 0064 00000007"},
    {"B stores the mode", modbus_request, "B 10 0200 0004 08 3200 0065 00000001"},
    {"B reads a parameter", modbus_request, "B 10 0200 0004 08 3100 0064 00000000"},
    {0},
};

#define OPENINGS                                                                                   \
    "A runs", "holding on or off, A runs", "timeout 30 s, A runs", "timeout off, A runs"

const target modbus_target = {
    .name = "modbus",
    .start = modbus_start_drive,
    .events = {client_events, register_events, loop_events, storage_events, long_events},
    .openings = {OPENINGS},
    .depth = 5};

const target dfe11b_target = {
    .name = "dfe11b",
    .start = start_card,
    .events = {client_events, channel_events, loop_events, storage_events, long_events},
    .openings = {OPENINGS},
    .depth = 5};
