/* One Modbus master and other slaves on a serial line, under both framings. */
#include <stdlib.h>
#include <string.h>

#include "judge_rtu.h"
#include "modbus.h"
#include "movifb/modbus/options.h"
#include "movifb/modbus/rtu.h"

enum {
    BITS_PER_SECOND = 38400,
    FRAME_SILENCE_US = 1750,
    CHUNK_SILENCE_US = 50000,
    TURN_US = 4000, /* from one frame to the next, which leaves room for a reply */
    CHUNK_GAP_US = 16000,
    MOST_CHUNKS = 4
};

typedef enum origin {
    STATION,
    ECHO,
    NOISE /* its first character is bad */
} origin;

/* Bytes that wait in the port. */
typedef struct chunk {
    uint64_t arrived_us;
    uint8_t from, length;
    uint8_t bytes[MODBUS_MOST_BYTES];
} chunk;

static struct {
    judge_rtu judge;
    chunk chunks[MOST_CHUNKS];
    uint32_t chunk_count, age_us;
    movifb_modbus_drive_config config;
    movifb_modbus_rtu_drive slave;
} state;

static void arrive(origin from, const uint8_t *bytes, size_t length)
{
    rig_require(state.chunk_count < MOST_CHUNKS && length <= MODBUS_MOST_BYTES, "the port is full");
    chunk *added = &state.chunks[state.chunk_count++];
    added->arrived_us = rig.now_us;
    added->from = (uint8_t)from;
    added->length = (uint8_t)length;
    memcpy(added->bytes, bytes, length);
}

static bool on_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection;
    if (!rig.is_jammed && state.config.line->hears_echo) {
        arrive(ECHO, bytes, count);
    }
    return !rig.is_jammed;
}

static uint32_t input_age_us(void *user)
{
    (void)user;
    return state.age_us;
}

static void offer_chunk(const chunk *next)
{
    state.age_us = (uint32_t)(rig.now_us - next->arrived_us);
    if (next->from == NOISE) {
        judge_rtu_bad_character(&state.judge, next->arrived_us);
        movifb_modbus_rtu_report(&state.slave.server, MOVIFB_MODBUS_BAD_CHARACTER);
    }
    for (size_t i = 0; i < next->length; i++) {
        if (next->from != ECHO) {
            judge_rtu_byte(&state.judge, next->bytes[i], next->arrived_us);
        }
        movifb_modbus_rtu_receive(&state.slave.server, &next->bytes[i], 1);
    }
    state.age_us = 0;
}

/* A port must hand over what it has before each poll. */
static uint32_t poll_slave(void)
{
    for (size_t i = 0; i < state.chunk_count; i++) {
        offer_chunk(&state.chunks[i]);
        memset(&state.chunks[i], 0, sizeof state.chunks[i]);
    }
    state.chunk_count = 0;
    judge_rtu_poll(&state.judge);
    uint32_t idle_us = movifb_modbus_rtu_drive_poll(&state.slave);
    return state.chunk_count != 0 ? 0 : idle_us;
}

static void rest(void)
{
    memset(&state.slave.server.counters, 0, sizeof state.slave.server.counters);
    judge_rtu_rest(&state.judge);
}

static void on_loss(void)
{
    judge_drive_heard_loss(&state.judge.court);
}

static bool put_on_line(origin from, const uint8_t *bytes, size_t length, uint32_t pause_us)
{
    if (state.chunk_count == MOST_CHUNKS) {
        return false;
    }
    arrive(from, bytes, length);
    rig_settle();
    rig_wait_us(pause_us);
    return true;
}

static bool send_frame(const char *text)
{
    uint8_t frame[MODBUS_MOST_BYTES];
    return put_on_line(STATION, frame, modbus_rtu_frame(frame, text), TURN_US);
}

/* The next event comes before the frame's silence. */
static bool send_hastily(const char *text)
{
    uint8_t frame[MODBUS_MOST_BYTES];
    return put_on_line(STATION, frame, modbus_rtu_frame(frame, text), 0);
}

static bool send_in_noise(const char *text)
{
    uint8_t frame[MODBUS_MOST_BYTES];
    return put_on_line(NOISE, frame, modbus_rtu_frame(frame, text), TURN_US);
}

static bool send_raw(const char *text)
{
    uint8_t bytes[MODBUS_MOST_BYTES];
    return put_on_line(STATION, bytes, rig_hex(bytes, &text), TURN_US);
}

static bool send_in_chunks(const char *text)
{
    uint8_t frame[MODBUS_MOST_BYTES];
    size_t length = modbus_rtu_frame(frame, text);
    return state.chunk_count + 2 <= MOST_CHUNKS && put_on_line(STATION, frame, 3, CHUNK_GAP_US) &&
           put_on_line(STATION, frame + 3, length - 3, TURN_US);
}

static bool set_timeout(const char *milliseconds)
{
    uint32_t time_us = (uint32_t)strtoul(milliseconds, NULL, 10) * JUDGE_MS;
    if (rig.is_stalled || time_us == state.judge.timeout_us) {
        return false;
    }
    state.config.timeout_us = time_us != 0 ? time_us : MOVIFB_MODBUS_NO_TIMEOUT;
    judge_rtu_set_timeout(&state.judge, time_us);
    return true;
}

static bool set_holding(bool holds)
{
    state.config.hold_outputs = holds;
    return true;
}

static void start(const movifb_modbus_line *line, uint32_t silence_us)
{
    static const movifb_port port = {
        .now_us = rig_now_us, .send = on_reply, .input_age_us = input_age_us};
    static const movifb_modbus_option options[] = {MOVIFB_MODBUS_DRIVE_BITS,
                                                   MOVIFB_MODBUS_DIAGNOSTICS(NULL)};
    const movifb_drive *drive = rig_add_bus((bus){.state = &state,
                                                  .state_bytes = sizeof state,
                                                  .court = &state.judge.court,
                                                  .set_holding = set_holding,
                                                  .poll = poll_slave,
                                                  .rest = rest,
                                                  .on_loss = on_loss});
    const judge_line judged = {.silence_us = silence_us,
                               .address = line->address,
                               .is_framed_by_length = line->framing != NULL};
    judge_rtu_start(&state.judge, rig.now_us, &modbus_drive_map, &judged, 500 * JUDGE_MS);
    state.config = (movifb_modbus_drive_config){.port = &port,
                                                .drive = drive,
                                                .output_words = modbus_drive_map.words,
                                                .input_words = modbus_drive_map.words,
                                                .process_address = modbus_drive_map.process_address,
                                                .line = line,
                                                .options = options,
                                                .option_count = MOVIFB_COUNT(options)};
    rig_require(movifb_modbus_rtu_drive_init(&state.slave, &state.config) == MOVIFB_OK,
                "the RTU drive does not start");
}

static void start_by_silence(void)
{
    static const movifb_modbus_line line = {.address = MODBUS_ADDRESS,
                                            .bits_per_second = BITS_PER_SECOND};
    start(&line, FRAME_SILENCE_US);
}

static void start_by_length(void)
{
    static const movifb_modbus_line line = {.address = MODBUS_ADDRESS,
                                            .bits_per_second = BITS_PER_SECOND,
                                            .framing = &movifb_modbus_by_length,
                                            .hears_echo = true};
    start(&line, CHUNK_SILENCE_US);
}

static const event line_events[] = {
    {"run by 6", send_frame, "0A 06 0004 0012"},
    {"stop by 16", send_frame, "0A 10 0004 0002 04 0000 0000"},
    {"run by 22", send_frame, "0A 16 0004 FFFD 0002"},
    {"stop by 15", send_frame, "0A 0F 0000 0005 01 00"},
    {"a broadcast stops", send_frame, "00 06 0004 0000"},
    {"a request for another slave", send_frame, "0B 03 2100 0001"},
    {"a reply with a run inside", send_frame, "0B 03 08 " MODBUS_RUN_HEAD MODBUS_RUN_TAIL},
    {"half a frame", send_raw, MODBUS_RUN_HEAD},
    {"the rest", send_raw, MODBUS_RUN_TAIL},
    {"listen only", send_frame, "0A 08 0004 0000"},
    {"restart", send_frame, "0A 08 0001 0000"},
    {"a block is stored", send_frame, "0A 10 0064 0002 04 0007 0001"},
    {"timeout 500 ms", set_timeout, "500"},
    {"timeout off", set_timeout, "0"},
    {0},
};

/* The rest of the vocabulary does not depend on the framing, so the two targets share it out. */
static const event silence_events[] = {
    {"run by 23", send_frame, "0A 17 0004 0002 0004 0002 04 0006 05DC"},
    {"run by 5", send_frame, "0A 05 0002 FF00"},
    {"stop by 22", send_frame, "0A 16 0004 FFE9 0000"},
    {"the speed is set", send_frame, "0A 06 0005 05DC"},
    {"a run without a pause", send_hastily, "0A 10 0004 0002 04 0006 05DC"},
    {"a run with a bad character", send_in_noise, "0A 06 0004 0012"},
    {"the ramp is stored", send_frame, "0A 06 0064 0009"},
    {0},
};

static const event length_events[] = {
    {"a broadcast runs by 15", send_frame, "00 0F 0000 0010 02 0200"},
    {"stop by 5", send_frame, "0A 05 0001 0000"},
    {"stop by 23 in chunks", send_in_chunks, "0A 17 0004 0002 0004 0002 04 0000 0000"},
    {"another slave confirms a write", send_frame, "0B 10 0004 0002"},
    {"a damaged run", send_raw, MODBUS_DAMAGED_RUN},
    {"a block is refused", send_frame, "0A 10 0064 0002 04 0007 0009"},
    {0},
};

const target modbus_rtu_target = {
    .name = "modbus-rtu",
    .start = start_by_silence,
    .events = {line_events, silence_events, loop_events, storage_events},
    .openings = {"run by 6", "holding on or off, run by 22", "timeout off, run by 6"},
    .depth = 5};

const target modbus_rtu_length_target = {
    .name = "modbus-rtu-length",
    .start = start_by_length,
    .events = {line_events, length_events, loop_events, storage_events},
    .openings = {"run by 6", "timeout off, run by 22"},
    .depth = 5};
