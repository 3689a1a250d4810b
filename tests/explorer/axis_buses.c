/* One axis under two buses and a keypad: PROFIdrive on PROFIBUS, beside PROFIdrive on Modbus or
 * CiA 402 on CANopen. Stalls, queues and broken frames are left to each bus's own target. */
#include <stdlib.h>
#include <string.h>

#include "judge_axis.h"
#include "rig.h"

#include "movifb/movifb.h"

#define SUPERVISION_US (500 * JUDGE_MS)

enum {
    KEYPAD = MOVIFB_SOURCE_LOCAL,
    MODBUS = MOVIFB_SOURCE_MODBUS,
    DP = MOVIFB_SOURCE_PROFIBUS,
    CAN = MOVIFB_SOURCE_CANOPEN,
    ADDRESS = 8,
    BY_PLC = 0x04, /* in STW1's high byte */
    ONLY_STOPS = 0x5F
};

static const int32_t speeds_mrpm[JUDGE_SOURCES] = {
    [KEYPAD] = 100000, [MODBUS] = 750000, [DP] = 375000, [CAN] = 300000};

static struct world {
    judge_axis judge;
    uint8_t source, second_bus;
    bool is_turning;
    movifb_can_frame sdo_reply;
    movifb_fault fault;
    movifb_axis axis;
    movifb_profidrive_dp dp;
    union {
        struct {
            movifb_profidrive_axis profile;
            movifb_modbus_connection connection;
            movifb_modbus_drive slave;
        } modbus;
        movifb_cia402_node can;
    } as;
} world;

static bool take_bytes(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection, (void)bytes, (void)count;
    return true;
}

static bool take_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    if (frame->id == 0x580 + ADDRESS) {
        world.sdo_reply = *frame;
    }
    return true;
}

static void close_connection(void *user, uint8_t connection)
{
    (void)user, (void)connection;
    rig_require(false, "the Modbus server has closed a sound connection");
}

static const movifb_port port = {
    .now_us = rig_now_us, .send = take_bytes, .send_frame = take_frame, .close = close_connection};

static void hear_stw1(uint8_t source, const uint8_t *word)
{
    uint8_t in_force = world.judge.sources[source].control;
    judge_axis_hear(&world.judge, source, SUPERVISION_US);
    if (word[0] & BY_PLC) {
        judge_axis_word(&world.judge, source, word[1]);
    } else if (world.judge.last.is_powered) {
        judge_axis_word(&world.judge, source, in_force & (word[1] | (uint8_t)~ONLY_STOPS) & 0x7F);
    }
}

static void put_telegram(uint8_t control, uint8_t sap, const char *data)
{
    uint8_t bytes[16];
    uint8_t wire[MOVIFB_FDL_MAX_FRAME_BYTES];
    movifb_fdl_frame frame = {.data = bytes,
                              .destination = ADDRESS,
                              .type = MOVIFB_FDL_SD2,
                              .source = 2,
                              .control = MOVIFB_FDL_REQUEST | control,
                              .dsap = sap,
                              .ssap = sap != MOVIFB_FDL_NO_SAP ? 62 : sap};
    frame.length = (uint8_t)rig_hex(bytes, &data);
    if (sap == MOVIFB_FDL_NO_SAP) {
        hear_stw1(DP, bytes);
    } else {
        judge_axis_hear(&world.judge, DP, 0);
        judge_axis_drop(&world.judge, DP);
    }
    movifb_dp_slave_report(&world.dp.slave, MOVIFB_FDL_IDLE);
    movifb_profidrive_dp_receive(&world.dp, wire, movifb_fdl_encode(wire, &frame));
}

static bool dp_start_up(const char *identifiers)
{
    put_telegram(MOVIFB_FDL_SRD_HIGH, MOVIFB_DP_SAP_SET_PRM, "88 32 01 00 1234 00 800000");
    put_telegram(MOVIFB_FDL_SRD_HIGH, MOVIFB_DP_SAP_CHK_CFG, identifiers);
    return true;
}

static bool dp_exchange(const char *outputs)
{
    put_telegram(MOVIFB_FDL_SRD_HIGH, MOVIFB_FDL_NO_SAP, outputs);
    return true;
}

static bool dp_clear(const char *command)
{
    put_telegram(MOVIFB_FDL_SDN_HIGH, MOVIFB_DP_SAP_GLOBAL_CONTROL, command);
    return true;
}

/* A register and its value. */
static bool modbus_write(const char *text)
{
    uint8_t request[12] = {0, 1, 0, 0, 0, 6, 0xFF, MOVIFB_MODBUS_WRITE_ONE};
    rig_hex(request + 8, &text);
    if (request[9] == 0) {
        hear_stw1(MODBUS, request + 10);
    } else { /* which repeats the control word in force */
        judge_axis_hear(&world.judge, MODBUS, SUPERVISION_US);
        judge_axis_word(&world.judge, MODBUS, world.judge.sources[MODBUS].control & 0x7F);
    }
    movifb_modbus_drive_receive(&world.as.modbus.slave, 0, request, sizeof request);
    return true;
}

/* Two bytes of identifier, and the data. */
static movifb_can_frame put_frame(const char *text)
{
    uint8_t bytes[10];
    movifb_can_frame frame = {.length = (uint8_t)(rig_hex(bytes, &text) - 2)};
    frame.id = (uint32_t)bytes[0] << 8 | bytes[1];
    memcpy(frame.data, bytes + 2, frame.length);
    movifb_cia402_node_receive(&world.as.can, &frame);
    return frame;
}

static bool can_send(const char *text)
{
    judge_axis_hear(&world.judge, CAN, 0);
    put_frame(text);
    return true;
}

/* By SDO or by RPDO. */
static bool can_command(const char *text)
{
    movifb_can_frame frame = put_frame(text);
    judge_axis_hear(&world.judge, CAN, 0);
    judge_axis_word(&world.judge, CAN, frame.data[frame.id == 0x600 + ADDRESS ? 4 : 0]);
    return true;
}

/* A stop or a reset. Neither leaves a heartbeat that the judge could rely on. */
static bool can_end(const char *text)
{
    judge_axis_drop(&world.judge, CAN);
    world.judge.sources[CAN].due_us = 0;
    return can_send(text);
}

/* As at power-up, a fault whose cause is gone is forgotten. */
static bool can_reset(const char *text)
{
    if (world.source == CAN) {
        judge_axis_acknowledge(&world.judge);
    }
    return can_end(text);
}

static bool can_beat(const char *unused)
{
    (void)unused;
    if (world.as.can.node.state == MOVIFB_NMT_STOPPED) {
        return false;
    }
    put_frame("0608 23 1610 01 F4010100"); /* 1016.1: node 1, 500 ms */
    put_frame("0701 05");
    judge_axis_hear(&world.judge, CAN, SUPERVISION_US);
    return true;
}

static bool select_source(const char *number)
{
    uint8_t source = number != NULL ? (uint8_t)strtoul(number, NULL, 10) : world.second_bus;
    if (source == world.source) {
        return false;
    }
    world.source = source;
    judge_axis_select(&world.judge, source);
    return true;
}

static bool toggle_cause(const char *unused)
{
    (void)unused;
    judge_axis_cause(&world.judge, !world.judge.has_cause);
    movifb_axis_set_fault(&world.axis, &world.fault, world.judge.has_cause);
    return true;
}

static bool trip(const char *unused)
{
    return !world.judge.has_cause && toggle_cause(unused) && toggle_cause(unused);
}

static bool toggle_readiness(const char *unused)
{
    (void)unused;
    judge_axis_ready(&world.judge, !world.judge.is_ready);
    return true;
}

static bool come_to_rest(const char *unused)
{
    (void)unused;
    bool can = world.is_turning && !rig.is_running;
    world.is_turning &= !can;
    return can;
}

static bool acknowledge(const char *unused)
{
    (void)unused;
    judge_axis_acknowledge(&world.judge);
    movifb_axis_acknowledge(&world.axis);
    return true;
}

static bool press(const char *is_on)
{
    judge_axis_hear(&world.judge, KEYPAD, 0);
    judge_axis_word(&world.judge, KEYPAD, is_on != NULL ? 0x0F : 0x0E);
    movifb_axis_run_locally(&world.axis, is_on != NULL, speeds_mrpm[KEYPAD]);
    return true;
}

static bool wait(const char *unused)
{
    (void)unused;
    rig_wait_us(300 * JUDGE_MS);
    return true;
}

static uint32_t poll_buses(void)
{
    movifb_axis_poll(&world.axis);
    uint32_t dp_us = movifb_profidrive_dp_poll(&world.dp);
    uint32_t other_us = world.second_bus == CAN ? movifb_cia402_node_poll(&world.as.can)
                                                : movifb_modbus_drive_poll(&world.as.modbus.slave);
    return dp_us < other_us ? dp_us : other_us;
}

static bool control_motor(movifb_axis_command *command)
{
    movifb_axis_take_command(&world.axis, command);
    world.is_turning |= command->speed_mrpm != 0;
    movifb_axis_give_feedback(&world.axis,
                              &(movifb_axis_feedback){.is_ready = world.judge.is_ready,
                                                      .is_standing = !world.is_turning,
                                                      .speed_mrpm = command->speed_mrpm});
    return command->resets_faults;
}

static void judge_profidrive(const movifb_profidrive_axis *profile, uint8_t source)
{
    uint16_t status = 0;
    profile->drive.get_inputs(profile->drive.user, &status, 1);
    judge_axis_status(&world.judge, source, status);
}

static void judge_cia402(void)
{
    const uint8_t *reply = world.sdo_reply.data;
    if (world.as.can.node.state != MOVIFB_NMT_STOPPED) {
        put_frame("0608 40 4160 00 00000000");
        rig_require(reply[0] == 0x4B && reply[1] == 0x41, "the statusword cannot be read");
        judge_axis_status(&world.judge, CAN, (uint16_t)(reply[5] << 8 | reply[4]));
    }
    memset(&world.as.can.node.counters, 0, sizeof world.as.can.node.counters);
}

/* The control loop runs twice, so that what it reports has acted when it is judged. */
static uint32_t poll_all(void)
{
    movifb_axis_command command;
    poll_buses();
    bool resets_faults = control_motor(&command);
    poll_buses();
    resets_faults |= control_motor(&command);
    rig.is_running = command.action >= MOVIFB_AXIS_RUN;
    judge_axis_rest(&world.judge, (judge_command){.speed_mrpm = command.speed_mrpm,
                                                  .is_powered = command.action != MOVIFB_AXIS_COAST,
                                                  .is_driven = rig.is_running,
                                                  .holds = command.action == MOVIFB_AXIS_HOLD,
                                                  .resets_faults = resets_faults});
    judge_profidrive(&world.dp.profile, DP);
    if (world.second_bus == CAN) {
        judge_cia402();
    } else {
        judge_profidrive(&world.as.modbus.profile, MODBUS);
    }
    return poll_buses();
}

static void rest(void)
{
    memset(&world.dp.slave.counters, 0, sizeof world.dp.slave.counters);
}

static void start_axis(uint8_t second_bus)
{
    static const uint16_t reference_rpm = 1500;
    static const movifb_axis_config axis_config = {.source = &world.source,
                                                   .reference_rpm = &reference_rpm,
                                                   .faults = &world.fault,
                                                   .fault_count = 1,
                                                   .can_hold = true};
    static const movifb_profidrive_dp_config dp_config = {
        .axis = &world.axis, .port = &port, .ident = 0x1234, .address = ADDRESS};
    rig_add_bus((bus){.state = &world,
                      .state_bytes = sizeof world,
                      .court = &world.judge.court,
                      .poll = poll_all,
                      .rest = rest});
    judge_start(&world.judge.court, rig.now_us);
    for (unsigned i = 0; i < JUDGE_SOURCES; i++) {
        world.judge.sources[i].speed_mrpm = speeds_mrpm[i];
    }
    world.judge.is_ready = true;
    world.judge.commander = world.source = DP;
    world.second_bus = second_bus;
    world.fault.number = 1;
    rig_require(movifb_axis_init(&world.axis, &axis_config) == MOVIFB_OK &&
                    movifb_profidrive_dp_init(&world.dp, &dp_config) == MOVIFB_OK,
                "the axis does not start");
}

static void start_with_modbus(void)
{
    static const movifb_modbus_drive_config config = {.port = &port,
                                                      .drive = &world.as.modbus.profile.drive,
                                                      .connections = &world.as.modbus.connection,
                                                      .connection_count = 1,
                                                      MOVIFB_PROFIDRIVE_WORDS};
    start_axis(MODBUS);
    rig_require(movifb_profidrive_axis_init(&world.as.modbus.profile, &world.axis, MODBUS) ==
                        MOVIFB_OK &&
                    movifb_modbus_drive_init(&world.as.modbus.slave, &config) == MOVIFB_OK &&
                    movifb_modbus_server_open(&world.as.modbus.slave.server) == 0,
                "the Modbus drive does not start");
}

static void start_with_canopen(void)
{
    static const movifb_cia402_node_config config = {
        .axis = &world.axis, .port = &port, .node_id = ADDRESS, .modes = {&movifb_cia402_vl}};
    start_axis(CAN);
    rig_require(movifb_cia402_node_init(&world.as.can, &config) == MOVIFB_OK,
                "the CiA 402 node does not start");
}

static const event drive_events[] = {
    {"the keypad gets the command", select_source, "0"},
    {"DP gets the command", select_source, "2"},
    {"the second bus gets the command", select_source, NULL},
    {"a fault trips", trip, NULL},
    {"a fault's cause comes or goes", toggle_cause, NULL},
    {"readiness comes or goes", toggle_readiness, NULL},
    {"the motor comes to rest", come_to_rest, NULL},
    {"the keypad acknowledges", acknowledge, NULL},
    {"the keypad is off", press, NULL},
    {"the keypad is on", press, "on"},
    {"300 ms", wait, NULL},
    {0},
};

static const event dp_events[] = {
    {"DP starts up", dp_start_up, "F1"},
    {"DP is off", dp_exchange, "047E 1000"},
    {"DP is on", dp_exchange, "047F 1000"},
    {"DP acknowledges", dp_exchange, "04FF 1000"},
    {"DP stops quickly", dp_exchange, "047B 1000"},
    {"DP disables", dp_exchange, "0477 1000"},
    {"DP holds", dp_exchange, "045F 1000"},
    {"DP is off without bit 10", dp_exchange, "007E 4000"},
    {"DP clears", dp_clear, "02 00"},
    {0},
};

static const event modbus_events[] = {
    {"Modbus is off", modbus_write, "0000 047E"},
    {"Modbus is on", modbus_write, "0000 047F"},
    {"Modbus acknowledges", modbus_write, "0000 04FE"},
    {"Modbus coasts", modbus_write, "0000 047D"},
    {"Modbus is on without bit 10", modbus_write, "0000 007F"},
    {"Modbus sets the speed", modbus_write, "0001 2000"},
    {0},
};

static const event can_events[] = {
    {"CAN shuts down", can_command, "0608 2B 4060 00 06000000"},
    {"CAN switches on", can_command, "0608 2B 4060 00 07000000"},
    {"CAN enables", can_command, "0608 2B 4060 00 7F000000"},
    {"CAN stops quickly", can_command, "0608 2B 4060 00 7B000000"},
    {"CAN resets the fault", can_command, "0608 2B 4060 00 FF000000"},
    {"CAN enables by RPDO", can_command, "0208 7F00 2C01"},
    {"CAN disables by RPDO", can_command, "0208 0000 2C01"},
    {"CAN sets the speed", can_send, "0608 2B 4260 00 2C010000"},
    {"CAN beats", can_beat, NULL},
    {"NMT start", can_send, "0000 01 08"},
    {"NMT stop", can_end, "0000 02 08"},
    {"NMT reset node", can_reset, "0000 81 08"},
    {0},
};

#define DP_RUNS "DP starts up, DP is off, DP is on"

const target axis_modbus_target = {
    .name = "axis-dp-modbus",
    .start = start_with_modbus,
    .events = {drive_events, dp_events, modbus_events},
    .openings = {DP_RUNS, "DP starts up, the second bus gets the command, Modbus sets the speed, "
                          "Modbus is off, Modbus is on"},
    .depth = 4};

const target axis_canopen_target = {
    .name = "axis-dp-canopen",
    .start = start_with_canopen,
    .events = {drive_events, dp_events, can_events},
    .openings = {"NMT start, " DP_RUNS, "DP starts up, the second bus gets the command, NMT start, "
                                        "CAN beats, CAN shuts down, CAN enables by RPDO"},
    .depth = 4};
