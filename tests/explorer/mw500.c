/* The MW500, which also takes commands from records and has a keypad. */
#include "dp_line.h"

enum {
    ERROR_ACTION = 313,
    PROFILE = 741
};

static uint32_t poll_mw500(void)
{
    return movifb_mw500_poll(&line.as.mw500);
}

static bool hold_mw500(bool holds)
{
    bool is_taken = rig_write(&line.as.mw500.parameters, ERROR_ACTION, holds ? 0 : 1);
    line.judge.court.holds_on_stop = is_taken ? holds : line.judge.court.holds_on_stop;
    return is_taken;
}

static bool set_on_keypad(const char *index_and_value)
{
    uint8_t bytes[3];
    rig_hex(bytes, &index_and_value);
    return !rig.holds &&
           rig_write(&line.as.mw500.parameters, (uint16_t)(bytes[0] << 8 | bytes[1]), bytes[2]);
}

static bool reset_on_keypad(const char *unused)
{
    (void)unused;
    if (!rig.is_stalled) {
        movifb_mw500_reset(&line.as.mw500);
    }
    return !rig.is_stalled;
}

static bool fail_interface(const char *unused)
{
    (void)unused;
    if (!rig.is_stalled) {
        movifb_mw500_fail(&line.as.mw500);
    }
    return !rig.is_stalled;
}

static void start_inverter(const dialect *device)
{
    static movifb_mw500_config config = {.port = &dp_port, .address = ADDRESS, .ident = IDENT};
    config.drive = dp_add_bus(device, &line.as.mw500.slave, sizeof line.as.mw500, judge_weg_word);
    rig_require(movifb_mw500_init(&line.as.mw500, &config) == MOVIFB_OK,
                "the MW500 does not start");
}

#define MW500_DIALECT                                                                              \
    .user_prm = "800000", .cfg = "F1", .other_cfg = "71", .channel = "", .poll = poll_mw500,       \
    .set_holding = hold_mw500

static void start_mw500(void)
{
    static const dialect device = {
        MW500_DIALECT, .run = "0017", .stop = "0016",
        .judged = {.translate = judge_weg_word, .command_parameter = 684}};
    start_inverter(&device);
}

static void start_mw500_profidrive(void)
{
    static const dialect device = {
        MW500_DIALECT, .run = "047F", .stop = "047E",
        .judged = {.translate = judge_profidrive_word, .command_parameter = 967}};
    start_inverter(&device);
    rig_require(rig_write(&line.as.mw500.parameters, PROFILE, 0), "P0741 is refused");
}

#define COMMAND(sap, number, word) sap " 5F 00 30 04 " number " " word ", " sap
/* The ramp, whose store is slow, and then the control word. */
#define STORE_AND_COMMAND(sap, number, word)                                                       \
    sap " 5F 00 2F 18  01 02 00 02  10 01 0064 0000  10 01 " number                                \
        " 0000  42 01 0007  42 01 " word ", " sap
#define INVERTER_EVENTS(number, run_word, stop_word)                                               \
    {"MS1 runs", dp_send, COMMAND("02 33", number, run_word)},                                     \
        {"MS1 stores and runs", dp_send, STORE_AND_COMMAND("02 33", number, run_word)},            \
        {"the tool connects", dp_send, INITIATE("04", "0064")},                                    \
        {"the tool runs", dp_send, COMMAND("04 30", number, run_word)},                            \
        {"the tool stops", dp_send, COMMAND("04 30", number, stop_word)},                          \
        {"the tool stores and runs", dp_send, STORE_AND_COMMAND("04 30", number, run_word)},       \
        {"the tool idles", dp_send, "04 30 48, 04 30"},                                            \
        {"the tool aborts", dp_send, "04 30 58 00 20"}, {"P0313 = 2", set_on_keypad, "0139 02"},   \
        {"P0313 = 5", set_on_keypad, "0139 05"}, {"the keypad resets", reset_on_keypad, NULL},     \
    {                                                                                              \
        "the interface fails", fail_interface, NULL                                                \
    }

static const event weg_events[] = {INVERTER_EVENTS("02AC", "0017", "0016"), {0}};
static const event profidrive_events[] = {INVERTER_EVENTS("03C7", "047F", "047E"), {0}};

#define TOOL_OPENING "the tool connects, the tool stops, the tool runs"

const target mw500_target = {
    .name = "mw500",
    .start = start_mw500,
    .events = {cyclic_events, weg_events, loop_events, storage_events, long_events},
    .openings = {OPENINGS, TOOL_OPENING},
    .depth = 4};

const target mw500_profidrive_target = {
    .name = "mw500-profidrive",
    .start = start_mw500_profidrive,
    .events = {cyclic_events, profidrive_events, loop_events, storage_events, long_events},
    .openings = {OPENINGS, TOOL_OPENING},
    .depth = 4};
