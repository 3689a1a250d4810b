/* The RTU server and the RTU drive, on a serial line.
 *
 *   send  FLAGS ADDRESS PDU   with 80, the PDU's counts are repaired; with 01, no pause follows
 *   raw   BYTES
 *   event KIND                00 a bad character, 01 an overrun, 02 the next echo is lost
 *   reset VARIANT             its top three bits choose among `lines` */
#include <movifb/modbus/rtu.h>
#include <stdlib.h>
#include <string.h>

#include "judge_rtu.h"
#include "modbus.h"

enum {
    REPAIRS_COUNTS = 0x80,
    IS_HASTY = 0x01,
    LOST_ECHO = 2,
    LINE_SHIFT = 5,
    RATE = 38400,
    FRAME_SILENCE_US = 1750,
    CHUNK_SILENCE_US = 50000,
    LONGEST_GAP_US = 750 + 286 /* between two arrivals, so with a character's own time */
};

static const movifb_modbus_line lines[] = {
    {MODBUS_ADDRESS, RATE, .framing = NULL},
    {MODBUS_ADDRESS, RATE, .hears_echo = true},
    {MODBUS_ADDRESS, RATE, .checks_gaps = true},
    {MODBUS_ADDRESS, RATE, .checks_gaps = true, .hears_echo = true},
    {MODBUS_ADDRESS, RATE, .framing = &movifb_modbus_by_length},
    {MODBUS_ADDRESS, RATE, .framing = &movifb_modbus_by_length, .hears_echo = true},
    {MODBUS_ADDRESS, 0, .framing = &movifb_modbus_by_length},
    {MODBUS_ADDRESS, 0, .framing = &movifb_modbus_by_length, .hears_echo = true},
};

static movifb_modbus_rtu server;
static movifb_modbus_rtu_drive slave;
static test_drive *const drive = &bench.drives[0];

static struct {
    judge_rtu judge;
    movifb_modbus_rtu *server;
    const movifb_modbus_line *line;
    judge_rtu_frame request; /* The last one, if nothing else has been on the line around it. */
    bool may_reply, loses_echo;
    uint8_t last_function;
    uint8_t echo[JUDGE_MOST_RTU_BYTES];
    size_t echo_length;
} bus;

static bool on_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user;
    judge_rtu_frame reply = judge_rtu_frame_of(bytes, count);
    REQUIRE(connection == 0 && judge_rtu_is_good(&reply) && bytes[0] == MODBUS_ADDRESS);
    modbus_require_sound(bytes + 1, count - 1 - JUDGE_CRC_BYTES);
    REQUIRE(bus.may_reply || bus.judge.court.abstains);
    if (bus.request.length != 0 && !bus.judge.court.abstains) {
        REQUIRE(bus.request.head[0] == MODBUS_ADDRESS);
        modbus_require_answer(bus.request.head + 1, bytes + 1);
    }
    if (!bench_takes_send()) {
        return false;
    }
    bus.may_reply = false;
    bus.last_function = bytes[1];
    accepts(!(bytes[1] & MODBUS_EXCEPTION));
    bus.echo_length = bus.line->hears_echo && !bus.loses_echo ? count : 0;
    bus.judge.court.abstains |= bus.line->hears_echo && bus.loses_echo;
    bus.loses_echo = false;
    memcpy(bus.echo, bytes, count);
    return true;
}

static const movifb_port port = {.now_us = bench_now_us, .send = on_reply};

static void receive(span data)
{
    uint8_t *bytes = exact_copy(data);
    movifb_modbus_rtu_receive(bus.server, bytes, data.count);
    free(bytes);
}

/* Returns whether there was one. */
static bool return_echo(void)
{
    span echo = {bus.echo, bus.echo_length};
    bus.echo_length = 0;
    receive(echo);
    return echo.count != 0;
}

static uint32_t poll_subject(void)
{
    judge_rtu_poll(&bus.judge);
    uint32_t idle_us = bus.server == &server ? movifb_modbus_rtu_poll(&server)
                                             : movifb_modbus_rtu_drive_poll(&slave);
    return return_echo() ? 0 : idle_us;
}

static void transmit(span bytes)
{
    while (bytes.count != 0) {
        size_t count = 0;
        bool has_ended = false;
        while (count < bytes.count && !has_ended) {
            has_ended = judge_rtu_byte(&bus.judge, bytes.bytes[count++], bench.now_us);
        }
        bus.may_reply = true;
        /* What follows a frame that ends early may be another. */
        bus.request.length = count < bytes.count ? 0 : bus.request.length;
        receive(take(&bytes, count));
        return_echo();
    }
}

static void wait_for_silence(void)
{
    bench_wait(bus.judge.line.silence_us);
}

static void send_request(span request)
{
    uint32_t flags = take_number(&request, 1);
    uint8_t frame[UINT8_MAX + JUDGE_CRC_BYTES];
    if (request.count < 2) {
        return;
    }
    memcpy(frame, request.bytes, request.count);
    if (flags & REPAIRS_COUNTS) {
        modbus_repair_counts(frame + 1, request.count - 1);
    }
    size_t length = judge_rtu_seal(frame, request.count);
    bool is_alone = bench.is_at_rest && bus.judge.frame.length == 0 && !bus.judge.is_spoilt &&
                    bus.judge.longer.length == 0;
    bool is_idle = is_alone && drive->slow_count == 0;
    drive_state before = drive->state;
    bus.request = judge_rtu_frame_of(frame, is_alone ? length : 0);
    bus.last_function = 0;
    transmit((span){frame, length});
    if (flags & IS_HASTY) {
        return;
    }
    wait_for_silence();
    if (is_idle && bus.request.length != 0 && (bus.last_function & MODBUS_EXCEPTION)) {
        REQUIRE(drive_has_state(drive, &before) ||
                (drive_has_params(drive, &before) && drive_is_stopped(drive)));
    }
}

static void send_raw(span bytes)
{
    bus.request.length = 0;
    transmit(bytes);
}

static void on_event(span data)
{
    uint32_t kind = take_number(&data, 1) % (LOST_ECHO + 1);
    if (kind == LOST_ECHO) {
        bus.loses_echo = true;
        return;
    }
    bus.may_reply = false;
    judge_rtu_bad_character(&bus.judge, bench.now_us);
    movifb_modbus_rtu_report(bus.server, (movifb_modbus_line_error)kind);
}

static void on_loss(test_drive *lost)
{
    judge_drive_heard_loss(lost->court);
}

static void begin(movifb_modbus_rtu *subject, const movifb_modbus_line *line, judge_map map)
{
    const judge_line judged = {.silence_us =
                                   line->framing != NULL ? CHUNK_SILENCE_US : FRAME_SILENCE_US,
                               .gap_us = line->checks_gaps ? LONGEST_GAP_US : 0,
                               .address = line->address,
                               .is_framed_by_length = line->framing != NULL};
    memset(&bus, 0, sizeof bus);
    bus.server = subject;
    bus.line = line;
    judge_rtu_start(&bus.judge, bench.now_us, &map, &judged, MODBUS_TIMEOUT_MS * MS);
    courts_add(&bus.judge.court);
    drive->court = &bus.judge.court;
    drive->on_loss = on_loss;
}

static void power_up_server(uint8_t variant)
{
    static movifb_modbus_server_config config;
    config = modbus_server_config(variant);
    config.port = &port;
    config.line = &lines[variant >> LINE_SHIFT];
    begin(&server, config.line, (judge_map){0});
    REQUIRE(movifb_modbus_rtu_init(&server, &config) == MOVIFB_OK);
}

static void power_up_drive(uint8_t variant)
{
    static movifb_modbus_drive_config config;
    config = modbus_drive_config(variant);
    config.port = &port;
    config.line = &lines[variant >> LINE_SHIFT];
    begin(&slave.server, config.line, modbus_judged_map(&config));
    bus.judge.court.holds_on_loss = config.hold_outputs;
    REQUIRE(movifb_modbus_rtu_drive_init(&slave, &config) == MOVIFB_OK);
}

static void check(void)
{
    judge_rtu_rest(&bus.judge);
}

static void start_up(void)
{
    bus.loses_echo = false;
    send_request(BYTES("\x00\x0A\x08\x00\x01\x00\x00"));
    wait_for_silence();
    send_request(BYTES("\x00\x0A\x06\x00\x04\x00\x06"));
    REQUIRE(bus.last_function == MOVIFB_MODBUS_WRITE_ONE);
    REQUIRE(bus.server == &server ? modbus_server_register(4) == 6
                                  : drive->is_online && drive->state.outputs[0] == 6);
    bench_wait((MODBUS_TIMEOUT_MS + 1) * MS);
}

static void run(void (*power_up)(uint8_t), span input)
{
    const machine subject = {power_up,     send_request, send_raw, on_event,
                             poll_subject, check,        start_up};
    bench_run(&subject, input);
}

void fuzz_rtu_server(span input)
{
    run(power_up_server, input);
}

void fuzz_rtu_drive(span input)
{
    run(power_up_drive, input);
}
