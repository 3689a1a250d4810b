#include "modbus.h"

#include <stdlib.h>
#include <string.h>

#include "judge_modbus.h"
#include "judge_rtu_frame.h"
#include "movifb/devices/dfe11b.h"
#include "movifb/modbus/options.h"

enum {
    NONE = MOVIFB_MODBUS_NO_CONNECTION,
    PROCESS_ADDRESS = 4,
    WORDS = 2,
    MOST_SEGMENTS = 4,
    HEADER_BYTES = 7,
    CHUNK_GAP_US = 16000,
    PAUSE_US = 60000 /* longer than the silence that ends an RTU frame */
};

const judge_map modbus_drive_map = {PROCESS_ADDRESS, WORDS, .has_single_writes = true,
                                    .has_coils = true};

/* A socket, with the segments that the slave has not taken. */
typedef struct client {
    uint8_t connection, segment_count;
    bool is_in_frame;
    struct segment {
        uint64_t arrived_us;
        uint8_t length;
        bool ends_outputs; /* An RTU write of them, which the slave finishes with at once. */
        uint8_t bytes[MODBUS_MOST_BYTES];
    } segments[MOST_SEGMENTS];
} client;

static struct {
    judge_modbus judge;
    client clients[2];
    uint32_t age_us;
    bool has_replied; /* To the segment that is being offered. */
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

static bool is_rtu(void)
{
    return !is_card() && state.as.drive.config.line != NULL;
}

static void forget(client *from)
{
    memset(from, 0, sizeof *from);
    from->connection = NONE;
}

static bool on_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)count;
    state.has_replied = true;
    judge_modbus_reply(&state.judge, connection, bytes + (is_rtu() ? 1 : HEADER_BYTES),
                       !rig.is_jammed);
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
    state.has_replied = false;
    size_t taken =
        movifb_modbus_server_receive(state.server, from->connection, first.bytes, first.length);
    state.age_us = 0;
    if (taken != 0 && first.ends_outputs && !state.has_replied && from->connection != NONE) {
        judge_modbus_no_reply(&state.judge, from->connection);
    }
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

static uint32_t poll_once(void)
{
    return is_card() ? movifb_dfe11b_poll(&state.as.card)
                     : movifb_modbus_drive_poll(&state.as.drive.slave);
}

/* A poll follows every receive, also one that has taken nothing. */
static uint32_t poll_slave(void)
{
    uint32_t idle_us = 0;
    do {
        idle_us = poll_once();
    } while (offer_segments());
    return state.clients[0].segment_count + state.clients[1].segment_count != 0 ? poll_once()
                                                                                : idle_us;
}

static void rest(void)
{
    state.has_replied = false;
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
static bool has_room(client *from, size_t segments)
{
    if (from->segment_count + segments > MOST_SEGMENTS ||
        (from->connection == NONE && rig.is_stalled)) {
        return false;
    }
    if (from->connection == NONE) {
        from->connection = open_connection();
    }
    return true;
}

static void add_segment(client *from, const uint8_t *bytes, size_t length, bool ends_outputs)
{
    if (from->connection != NONE) {
        struct segment *added = &from->segments[from->segment_count++];
        added->arrived_us = rig.now_us;
        added->length = (uint8_t)length;
        added->ends_outputs = ends_outputs;
        memcpy(added->bytes, bytes, length);
    }
    if (!rig.is_stalled) {
        offer_segments();
    }
}

static bool send_segment(client *from, const uint8_t *bytes, size_t length)
{
    if (!has_room(from, 1)) {
        return false;
    }
    if (from->connection != NONE) {
        judge_modbus_bytes(&state.judge, from->connection, bytes, length);
    }
    add_segment(from, bytes, length, false);
    return true;
}

bool modbus_request(const char *argument)
{
    uint8_t frame[MODBUS_MOST_BYTES] = {0, 0, 0, 0, 0, 0, 0xFF};
    const char *pdu = argument + 1;
    size_t length = rig_hex(frame + HEADER_BYTES, &pdu);
    frame[5] = (uint8_t)(length + 1);
    client *from = client_of(argument);
    return !from->is_in_frame && send_segment(from, frame, HEADER_BYTES + length);
}

size_t modbus_rtu_frame(uint8_t *frame, const char *text)
{
    return judge_rtu_seal(frame, rig_hex(frame, &text));
}

static bool send_rtu_from(const char *argument, size_t early_bytes)
{
    uint8_t frame[MODBUS_MOST_BYTES] = {0};
    size_t length = modbus_rtu_frame(frame, argument + 1);
    size_t pdu_length = length - 1 - JUDGE_CRC_BYTES;
    client *from = client_of(argument);
    if (!has_room(from, early_bytes != 0 ? 2 : 1)) {
        return false;
    }
    if (early_bytes != 0) {
        add_segment(from, frame, early_bytes, false);
        rig_settle();
        rig_wait_us(CHUNK_GAP_US);
    }
    bool is_for_slave = frame[0] == MODBUS_ADDRESS || frame[0] == JUDGE_BROADCAST;
    if (is_for_slave && from->connection != NONE) {
        judge_modbus_request(&state.judge, from->connection, frame + 1, pdu_length);
    }
    judge_write write = judge_read_pdu(&modbus_drive_map, frame + 1, pdu_length);
    add_segment(from, frame + early_bytes, length - early_bytes,
                is_for_slave && write.kind != JUDGE_NO_OUTPUTS);
    return true;
}

static bool send_rtu(const char *argument)
{
    return send_rtu_from(argument, 0);
}

static bool send_rtu_in_chunks(const char *argument)
{
    return send_rtu_from(argument, 3);
}

/* With the pause after them, these bytes are no part of any request. */
static bool send_scrap(const char *argument)
{
    uint8_t bytes[MODBUS_MOST_BYTES];
    const char *text = argument + 1;
    client *from = client_of(argument);
    if (!has_room(from, 1)) {
        return false;
    }
    add_segment(from, bytes, rig_hex(bytes, &text), false);
    rig_settle();
    rig_wait_us(PAUSE_US);
    return true;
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

static const movifb_drive *add_bus(size_t slave_bytes, const judge_map *map)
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
    judge_modbus_start(&state.judge, rig.now_us, map, 500 * JUDGE_MS);
    forget(&state.clients[0]);
    forget(&state.clients[1]);
    return drive;
}

static void start_drive(const movifb_modbus_line *line)
{
    static const movifb_modbus_option options[] = {MOVIFB_MODBUS_DRIVE_BITS,
                                                   MOVIFB_MODBUS_DIAGNOSTICS(NULL)};
    const movifb_drive *drive = add_bus(sizeof state.as.drive, &modbus_drive_map);
    state.as.drive.config = (movifb_modbus_drive_config){.port = &port,
                                                         .drive = drive,
                                                         .connections = state.as.drive.connections,
                                                         .connection_count = 2,
                                                         .output_words = WORDS,
                                                         .input_words = WORDS,
                                                         .process_address = PROCESS_ADDRESS,
                                                         .line = line,
                                                         .options = options,
                                                         .option_count = MOVIFB_COUNT(options)};
    state.server = &state.as.drive.slave.server;
    rig_require(movifb_modbus_drive_init(&state.as.drive.slave, &state.as.drive.config) ==
                    MOVIFB_OK,
                "the Modbus drive does not start");
}

void modbus_start_drive(void)
{
    start_drive(NULL);
}

static void start_rtu_drive(void)
{
    static const movifb_modbus_line line = {.address = MODBUS_ADDRESS,
                                            .framing = &movifb_modbus_over_tcp};
    start_drive(&line);
}

static void start_card(void)
{
    static movifb_dfe11b_config config = {.port = &port};
    config.drive = add_bus(sizeof state.as.card,
                           &(judge_map){.process_address = PROCESS_ADDRESS, .words = WORDS});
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
    {"A stops by 22", modbus_request, "A 16 0004 FFF9 0000"},
    {"B runs by 5", modbus_request, "B 05 0001 FF00"},
    {"A stores a block", modbus_request, "A 10 0064 0002 04 0007 0002"},
    {"B stores the mode", modbus_request, "B 06 0065 0001"},
    {"B reads a parameter", modbus_request, "B 03 0064 0001"},
    {0},
};

static const event channel_events[] = {
    {"A stores the ramp", modbus_request, "A 10 0200 0004 08 3200 0064 00000007"},
    {"B stores the mode", modbus_request, "B 10 0200 0004 08 3200 0065 00000001"},
    {"B reads a parameter", modbus_request, "B 10 0200 0004 08 3100 0064 00000000"},
    {0},
};

static const event rtu_events[] = {
    {"A runs", send_rtu, "A 0A 06 0004 0006"},
    {"A runs by 22", send_rtu, "A 0A 16 0004 FFFD 0002"},
    {"A stops", send_rtu, "A 0A 10 0004 0002 04 0000 0000"},
    {"A stops by 15", send_rtu, "A 0A 0F 0000 0003 01 00"},
    {"A stops in chunks", send_rtu_in_chunks, "A 0A 17 0004 0002 0004 0002 04 0000 0000"},
    {"A broadcasts a run", send_rtu, "A 00 05 0002 FF00"},
    {"A broadcasts a stop", send_rtu, "A 00 06 0004 0000"},
    {"A asks another slave", send_rtu, "A 0B 03 0004 0001"},
    {"A passes a reply with a run inside", send_rtu, "A 0B 03 08 " MODBUS_RUN_HEAD MODBUS_RUN_TAIL},
    {"A sends half a frame", send_scrap, "A" MODBUS_RUN_HEAD},
    {"A sends the rest", send_scrap, "A" MODBUS_RUN_TAIL},
    {"A sends a damaged run", send_scrap, "A" MODBUS_DAMAGED_RUN},
    {"A asks for listen-only mode", send_rtu, "A 0A 08 0004 0000"},
    {"A stores a block", send_rtu, "A 0A 10 0064 0002 04 0007 0001"},
    {"A hangs up", hang_up, "A"},
    {"B runs", send_rtu, "B 0A 10 0004 0002 04 0006 05DC"},
    {"B stores the ramp", send_rtu, "B 0A 06 0064 0009"},
    {"timeout 500 ms", set_timeout, "500"},
    {"timeout 30 s", set_timeout, "30000"},
    {"timeout off", set_timeout, "0"},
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

const target modbus_rtu_tcp_target = {
    .name = "modbus-rtu-tcp",
    .start = start_rtu_drive,
    .events = {rtu_events, loop_events, storage_events, long_events},
    .openings = {OPENINGS},
    .depth = 5};

const target dfe11b_target = {
    .name = "dfe11b",
    .start = start_card,
    .events = {client_events, channel_events, loop_events, storage_events, long_events},
    .openings = {OPENINGS},
    .depth = 5};
