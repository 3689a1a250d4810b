/* The DP slave and the three cards, with receive in an interrupt. Master 2 is the PLC, 3 is a
 * second one, and 4 is a tool. */
#include <string.h>

#include "judge_profibus.h"
#include "rig.h"

#include "movifb/devices/dfp21a.h"
#include "movifb/devices/mw500.h"
#include "movifb/devices/xfp11a.h"

enum {
    ADDRESS = 8,
    IDENT = 0x1234,
    HAS_SAP = 0x80,
    NO_SAP = 0xFF,
    MASTER_SAP = 62,
    FIRST_REQUEST = 0x6D,
    LATER_REQUEST = 0x5D,
    BROADCAST_REQUEST = 0x46,
    BODY_AT = 4,
    MOST_BYTES = 64,
    ERROR_ACTION = 313,
    PROFILE = 741
};

/* What differs between the devices, as hexadecimal texts. */
typedef struct dialect {
    const char *user_prm, *cfg, *other_cfg;
    const char *channel; /* What `other_cfg` puts in front of the words. */
    const char *run, *stop;
    judge_dp_device judged;
    uint32_t (*poll)(void);
    bool (*set_holding)(bool holds);
} dialect;

static struct {
    judge_profibus judge;
    const dialect *device;
    movifb_dp_slave *slave;
    uint8_t controls[JUDGE_MASTERS]; /* Each master's last, or 0. */
    bool has_other_cfg;
    uint64_t cut_off_us; /* When half a telegram came, or 0. */
    union {
        struct {
            movifb_dp_slave_config config;
            movifb_dp_slave slave;
            movifb_dpv1 dpv1;
            movifb_dpv1_connection connections[3];
            movifb_ds47 executors[3];
            uint16_t memory[MOVIFB_DP_MEMORY_WORDS(6, 1, 0)];
        } generic;
        movifb_dfp21a dfp21a;
        movifb_xfp11a xfp11a;
        movifb_mw500 mw500;
    } as;
} state;

static bool on_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection;
    judge_profibus_reply(&state.judge, bytes, count);
    return !rig.is_jammed;
}

static const movifb_port port = {.now_us = rig_now_us, .send = on_reply};

typedef struct telegram {
    uint8_t bytes[MOST_BYTES];
    size_t length;
} telegram;

static void append(telegram *to, const char *text)
{
    to->length += rig_hex(to->bytes + to->length, &text);
}

static telegram begin(uint8_t master, uint8_t sap)
{
    uint8_t *control = &state.controls[master - JUDGE_FIRST_MASTER];
    telegram frame = {.bytes = {[BODY_AT] = MOVIFB_FDL_BROADCAST, master, BROADCAST_REQUEST},
                      .length = BODY_AT + 3};
    if (sap != MOVIFB_DP_SAP_GLOBAL_CONTROL) {
        *control =
            *control == 0 ? FIRST_REQUEST : (uint8_t)(LATER_REQUEST | (~*control & MOVIFB_FDL_FCB));
        frame.bytes[BODY_AT] = ADDRESS;
        frame.bytes[BODY_AT + 2] = *control;
    }
    if (sap != NO_SAP) {
        frame.bytes[BODY_AT] |= HAS_SAP;
        frame.bytes[BODY_AT + 1] |= HAS_SAP;
        frame.bytes[frame.length++] = sap;
        frame.bytes[frame.length++] = sap == MOVIFB_DP_SAP_MS1 ? sap : MASTER_SAP;
    }
    return frame;
}

/* Adds the delimiters and the checksum, and returns where the frame begins. */
static const uint8_t *seal(telegram *frame)
{
    uint8_t body_length = (uint8_t)(frame->length - BODY_AT);
    uint8_t sum = 0;
    for (size_t i = BODY_AT; i < frame->length; i++) {
        sum = (uint8_t)(sum + frame->bytes[i]);
    }
    frame->bytes[frame->length] = sum;
    frame->bytes[frame->length + 1] = 0x16;
    frame->bytes[0] = MOVIFB_FDL_SD2;
    frame->bytes[1] = frame->bytes[2] = body_length;
    frame->bytes[3] = body_length == 3 ? MOVIFB_FDL_SD1 : MOVIFB_FDL_SD2;
    return frame->bytes + (body_length == 3 ? 3 : 0);
}

static bool put(telegram frame)
{
    const uint8_t *start = seal(&frame);
    state.cut_off_us = 0;
    movifb_dp_slave_report(state.slave, MOVIFB_FDL_IDLE);
    judge_profibus_request(&state.judge, frame.bytes + BODY_AT, frame.length - BODY_AT);
    movifb_dp_slave_receive(state.slave, start, (size_t)(frame.bytes + frame.length + 2 - start));
    return true;
}

/* Each request is a master, a SAP and data, and a comma comes between them. */
static bool send(const char *requests)
{
    while (*requests != '\0') {
        uint8_t bytes[MOST_BYTES];
        size_t count = rig_hex(bytes, &requests);
        telegram frame = begin(bytes[0], bytes[1]);
        memcpy(frame.bytes + frame.length, bytes + 2, count - 2);
        frame.length += count - 2;
        put(frame);
        rig_settle();
    }
    return true;
}

static uint8_t master_of(const char *argument)
{
    return (uint8_t)(argument[0] - '0');
}

/* The master, and then Set_Prm's flags and its two watchdog factors. */
static bool set_prm(const char *argument)
{
    telegram frame = begin(master_of(argument), MOVIFB_DP_SAP_SET_PRM);
    append(&frame, argument + 1);
    append(&frame, "00 1234 01");
    append(&frame, state.device->user_prm);
    return put(frame);
}

static bool check_cfg(const char *argument)
{
    telegram frame = begin(master_of(argument), MOVIFB_DP_SAP_CHK_CFG);
    state.has_other_cfg = argument[1] == '*';
    append(&frame, state.has_other_cfg ? state.device->other_cfg : state.device->cfg);
    return put(frame);
}

static bool start_up(const char *argument)
{
    state.controls[master_of(argument) - JUDGE_FIRST_MASTER] = 0;
    put(begin(master_of(argument), MOVIFB_DP_SAP_SLAVE_DIAG));
    rig_settle();
    set_prm(argument);
    rig_settle();
    return check_cfg(argument);
}

static telegram outputs(uint8_t master, const char *control_word)
{
    telegram frame = begin(master, NO_SAP);
    append(&frame, state.has_other_cfg ? state.device->channel : "");
    append(&frame, control_word);
    append(&frame, "05DC");
    return frame;
}

static bool run(const char *master)
{
    return put(outputs(master_of(master), state.device->run));
}

static bool stop(const char *master)
{
    return put(outputs(master_of(master), state.device->stop));
}

static bool flood(const char *master)
{
    if (!rig.is_stalled || state.judge.unpolled != 0) {
        return false;
    }
    for (unsigned i = 0; i < 1000; i++) {
        stop(master);
    }
    return true;
}

/* With no idle line between them, as from a port that cannot see one. */
static bool send_half(const char *is_rest)
{
    if ((state.cut_off_us != 0) != (is_rest != NULL)) {
        return false;
    }
    uint8_t control = state.controls[0];
    telegram frame = outputs(JUDGE_FIRST_MASTER, state.device->run);
    seal(&frame);
    if (is_rest == NULL) {
        state.controls[0] = control;
        state.cut_off_us = rig.now_us;
        movifb_dp_slave_report(state.slave, MOVIFB_FDL_IDLE);
        movifb_dp_slave_receive(state.slave, frame.bytes, frame.length);
        return true;
    }
    if (rig.now_us - state.cut_off_us < JUDGE_STALL_US) {
        judge_profibus_request(&state.judge, frame.bytes + BODY_AT, frame.length - BODY_AT);
    } else {
        state.controls[0] = control;
    }
    state.cut_off_us = 0;
    movifb_dp_slave_receive(state.slave, frame.bytes + frame.length, 2);
    return true;
}

static bool restart_slave(const char *unused)
{
    (void)unused;
    if (rig.is_stalled) {
        return false;
    }
    judge_profibus_restart(&state.judge);
    return movifb_dp_slave_restart(state.slave) == MOVIFB_OK;
}

static uint32_t poll_slave(void)
{
    return state.device->poll();
}

static void rest(void)
{
    memset(&state.slave->counters, 0, sizeof state.slave->counters);
    judge_profibus_rest(&state.judge);
}

static void on_loss(void)
{
    judge_profibus_loss(&state.judge);
}

static bool set_holding(bool holds)
{
    return state.device->set_holding(holds);
}

static const movifb_drive *add_bus(const dialect *device, movifb_dp_slave *slave, size_t bytes,
                                   uint16_t (*translate)(uint16_t word))
{
    const movifb_drive *drive =
        rig_add_bus((bus){.state = &state,
                          .state_bytes = (size_t)((uint8_t *)&state.as - (uint8_t *)&state) + bytes,
                          .court = &state.judge.court,
                          .set_holding = set_holding,
                          .poll = poll_slave,
                          .rest = rest,
                          .on_loss = on_loss,
                          .translate = translate});
    judge_profibus_start(&state.judge, rig.now_us, &device->judged);
    state.judge.trusts_start_ups = true;
    state.device = device;
    state.slave = slave;
    return drive;
}

static uint32_t poll_generic(void)
{
    return movifb_dp_slave_poll(state.slave);
}

static bool hold_generic(bool holds)
{
    state.as.generic.config.hold_outputs = state.judge.court.holds_on_stop = holds;
    return true;
}

static void start_generic(void)
{
    static const dialect device = {.user_prm = "800000",
                                   .cfg = "F1",
                                   .other_cfg = "71",
                                   .channel = "",
                                   .run = "0006",
                                   .stop = "0000",
                                   .poll = poll_generic,
                                   .set_holding = hold_generic};
    static const uint8_t identifiers[] = {0xF1, 0x71};
    static const movifb_dp_module modules[] = {{"A", identifiers, 1}, {"B", identifiers + 1, 1}};
    static movifb_ds47_config ds47_config;
    static const movifb_dpv1_config dpv1_config = {.connections = state.as.generic.connections,
                                                   .connection_count = 3,
                                                   MOVIFB_DS47_RECORDS(state.as.generic.executors)};
    ds47_config.drive = add_bus(&device, &state.as.generic.slave, sizeof state.as.generic, NULL);
    state.as.generic.config =
        (movifb_dp_slave_config){.port = &port,
                                 .drive = ds47_config.drive,
                                 .ident = IDENT,
                                 .address = ADDRESS,
                                 .modules = modules,
                                 .module_count = MOVIFB_COUNT(modules),
                                 .max_output_bytes = 6,
                                 .max_input_bytes = 6,
                                 .max_cfg_bytes = 1,
                                 .user_prm_length = 3,
                                 .has_status_bytes = true,
                                 .memory = state.as.generic.memory,
                                 .memory_words = MOVIFB_COUNT(state.as.generic.memory),
                                 .dpv1 = &state.as.generic.dpv1};
    rig_require(movifb_ds47_init(state.as.generic.executors, 3, &ds47_config) == MOVIFB_OK &&
                    movifb_dpv1_init(&state.as.generic.dpv1, &dpv1_config) == MOVIFB_OK &&
                    movifb_dp_slave_init(state.slave, &state.as.generic.config) == MOVIFB_OK,
                "the DP slave does not start");
}

/* A standing request to store the mode. */
#define CHANNEL "7200 0065 00000001"

static uint32_t poll_dfp21a(void)
{
    return movifb_dfp21a_poll(&state.as.dfp21a);
}

static void start_dfp21a(void)
{
    static const dialect device = {.user_prm = "",
                                   .cfg = "F1",
                                   .other_cfg = "F3 F1",
                                   .channel = CHANNEL,
                                   .run = "0006",
                                   .stop = "0000",
                                   .judged.has_channel_module = true,
                                   .poll = poll_dfp21a,
                                   .set_holding = rig_set_reaction};
    static movifb_dfp21a_config config = {.port = &port, .address = ADDRESS, .ident = IDENT};
    config.drive = add_bus(&device, &state.as.dfp21a.slave, sizeof state.as.dfp21a, NULL);
    rig_require(movifb_dfp21a_init(&state.as.dfp21a, &config) == MOVIFB_OK,
                "the DFP21A does not start");
}

static uint32_t poll_xfp11a(void)
{
    return movifb_xfp11a_poll(&state.as.xfp11a);
}

static void start_xfp11a(void)
{
    static const dialect device = {.user_prm = "80 00 00 06 81 00 00 01 01",
                                   .cfg = "00 00 C0C1C1",
                                   .other_cfg = "00 C08787 C0C1C1",
                                   .channel = CHANNEL,
                                   .run = "8000",
                                   .stop = "0000",
                                   .judged.has_channel_module = true,
                                   .poll = poll_xfp11a,
                                   .set_holding = rig_set_reaction};
    static movifb_xfp11a_config config = {.port = &port, .address = ADDRESS, .ident = IDENT};
    config.drive = add_bus(&device, &state.as.xfp11a.slave, sizeof state.as.xfp11a, NULL);
    rig_require(movifb_xfp11a_init(&state.as.xfp11a, &config) == MOVIFB_OK,
                "the XFP11A does not start");
}

static uint32_t poll_mw500(void)
{
    return movifb_mw500_poll(&state.as.mw500);
}

static bool hold_mw500(bool holds)
{
    bool is_taken = rig_write(&state.as.mw500.parameters, ERROR_ACTION, holds ? 0 : 1);
    state.judge.court.holds_on_stop = is_taken ? holds : state.judge.court.holds_on_stop;
    return is_taken;
}

static bool set_on_keypad(const char *index_and_value)
{
    uint8_t bytes[3];
    rig_hex(bytes, &index_and_value);
    return !rig.holds &&
           rig_write(&state.as.mw500.parameters, (uint16_t)(bytes[0] << 8 | bytes[1]), bytes[2]);
}

static bool reset_on_keypad(const char *unused)
{
    (void)unused;
    if (!rig.is_stalled) {
        movifb_mw500_reset(&state.as.mw500);
    }
    return !rig.is_stalled;
}

static bool fail_interface(const char *unused)
{
    (void)unused;
    if (!rig.is_stalled) {
        movifb_mw500_fail(&state.as.mw500);
    }
    return !rig.is_stalled;
}

static void start_inverter(const dialect *device)
{
    static movifb_mw500_config config = {.port = &port, .address = ADDRESS, .ident = IDENT};
    config.drive = add_bus(device, &state.as.mw500.slave, sizeof state.as.mw500, judge_weg_word);
    rig_require(movifb_mw500_init(&state.as.mw500, &config) == MOVIFB_OK,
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
    rig_require(rig_write(&state.as.mw500.parameters, PROFILE, 0), "P0741 is refused");
}

#define WATCHED   "B8 32 01" /* lock, Sync and Freeze, 500 ms */
#define UNWATCHED "B0 00 00"

static const event cyclic_events[] = {
    {"start-up", start_up, "2" WATCHED},
    {"Set_Prm", set_prm, "2" WATCHED},
    {"Set_Prm for 30 s", set_prm, "2 B8 64 1E"},
    {"Set_Prm without watchdog", set_prm, "2" UNWATCHED},
    {"Set_Prm without Sync", set_prm, "2 88 32 01"},
    {"Unlock", set_prm, "2 40 00 00"},
    {"Chk_Cfg", check_cfg, "2"},
    {"another Chk_Cfg", check_cfg, "2*"},
    {"Slave_Diag", send, "02 3C"},
    {"run", run, "2"},
    {"stop", stop, "2"},
    {"a thousand stops", flood, "2"},
    {"fail-safe", send, "02 FF"},
    {"outputs that are too short", send, "02 FF 00"},
    {"half a telegram", send_half, NULL},
    {"the rest of it", send_half, "rest"},
    {"Clear", send, "02 3A 02 00"},
    {"Operate", send, "02 3A 00 00"},
    {"Sync and Freeze", send, "02 3A 28 00"},
    {"Unsync", send, "02 3A 14 00"},
    {"master 3 starts up", start_up, "3" WATCHED},
    {"master 3 runs", run, "3"},
    {"the slave restarts", restart_slave, NULL},
    {0},
};

/* Its Send_Timeout is 1 s, or 60 s. */
#define INITIATE(master, timeout)                                                                  \
    master " 31 57 000000 " timeout " 0100 0000 0000 00 02 00 02 0000 0000, " master               \
           " 30, " master " 2F"
#define CHANGE(sap, number, format_and_value)                                                      \
    sap " 5F 00 2F 0E  01 02 00 01  10 00 " number " 0000 " format_and_value ", " sap

static const event record_events[] = {
    {"MS1 stores the mode", send, CHANGE("02 33", "0065", "41 01 0100")},
    {"the tool connects for long", send, INITIATE("04", "1770")},
    {"the tool aborts", send, "04 30 58 00 20"},
    {0},
};

#define COMMAND(sap, number, word) sap " 5F 00 30 04 " number " " word ", " sap
/* The ramp, whose store is slow, and then the control word. */
#define STORE_AND_COMMAND(sap, number, word)                                                       \
    sap " 5F 00 2F 18  01 02 00 02  10 01 0064 0000  10 01 " number                                \
        " 0000  42 01 0007  42 01 " word ", " sap
#define INVERTER_EVENTS(number, run_word, stop_word)                                               \
    {"MS1 runs", send, COMMAND("02 33", number, run_word)},                                        \
        {"MS1 stores and runs", send, STORE_AND_COMMAND("02 33", number, run_word)},               \
        {"the tool connects", send, INITIATE("04", "0064")},                                       \
        {"the tool runs", send, COMMAND("04 30", number, run_word)},                               \
        {"the tool stops", send, COMMAND("04 30", number, stop_word)},                             \
        {"the tool stores and runs", send, STORE_AND_COMMAND("04 30", number, run_word)},          \
        {"the tool idles", send, "04 30 48, 04 30"}, {"the tool aborts", send, "04 30 58 00 20"},  \
        {"P0313 = 2", set_on_keypad, "0139 02"}, {"P0313 = 5", set_on_keypad, "0139 05"},          \
        {"the keypad resets", reset_on_keypad, NULL},                                              \
    {                                                                                              \
        "the interface fails", fail_interface, NULL                                                \
    }

static const event weg_events[] = {INVERTER_EVENTS("02AC", "0017", "0016"), {0}};
static const event profidrive_events[] = {INVERTER_EVENTS("03C7", "047F", "047E"), {0}};

#define OPENINGS                                                                                   \
    "start-up, stop, run", "holding on or off, start-up, stop, run",                               \
        "Set_Prm without watchdog, Chk_Cfg, stop, run"
#define TOOL_OPENING "the tool connects, the tool stops, the tool runs"

const target profibus_target = {
    .name = "profibus",
    .start = start_generic,
    .events = {cyclic_events, record_events, loop_events, storage_events, long_events},
    .openings = {OPENINGS},
    .depth = 4};

const target dfp21a_target = {.name = "dfp21a",
                              .start = start_dfp21a,
                              .events = {cyclic_events, loop_events, storage_events, long_events},
                              .openings = {OPENINGS, "Set_Prm, another Chk_Cfg, run"},
                              .depth = 4};

const target xfp11a_target = {
    .name = "xfp11a",
    .start = start_xfp11a,
    .events = {cyclic_events, record_events, loop_events, storage_events, long_events},
    .openings = {OPENINGS, "Set_Prm, another Chk_Cfg, run"},
    .depth = 4};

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
