/* A CiA 402 node, judged by what the control loop is told. The judge keeps only what the master has
 * allowed: it may hear of a start that the node refuses, but never misses a stop. */
#include <string.h>

#include "rig.h"

#include "movifb/devices/cia402_node.h"

#define WATCH_US (500 * JUDGE_MS)

enum {
    RPDO = 0x208,      /* 6040 and 6042 */
    RESTING_PLACE = 5, /* so that a target of 0 is a move */
    UNWRITTEN = -1
};

typedef struct outputs {
    int32_t controlword, speed, position;
} outputs;

static const outputs no_outputs = {UNWRITTEN, UNWRITTEN, UNWRITTEN};

static struct world {
    judge court;
    struct leave {
        bool is_switched_on, runs, has_speed, has_position;
    } leave;
    outputs waiting;
    uint64_t lost_at_us;
    bool is_operational, is_stopped, is_synchronous, has_beaten, is_cut_off, holds;

    uint32_t age_us;
    uint8_t source;
    bool is_turning;
    movifb_fault fault;
    movifb_axis axis;
    movifb_cia402_node can;
} world;

/* --- The judge */

static void withdraw_leave(void)
{
    world.leave = (struct leave){0};
    world.waiting = no_outputs;
}

static void hear_stops(outputs sent)
{
    if (sent.controlword != UNWRITTEN) {
        world.leave.is_switched_on &= (sent.controlword & 0x0006) == 0x0006;
        world.leave.runs &= (sent.controlword & 0x010F) == 0x000F;
    }
    world.leave.has_speed &= sent.speed != 0;
}

static void hear_delivery(outputs sent)
{
    hear_stops(sent);
    if (world.is_cut_off && !world.holds) {
        return;
    }
    if (!world.has_beaten) {
        world.lost_at_us = rig.now_us + WATCH_US;
    }
    if (sent.controlword != UNWRITTEN) {
        world.leave.is_switched_on |= (sent.controlword & 0x0087) == 0x0006;
        world.leave.runs |= world.leave.is_switched_on && (sent.controlword & 0x018F) == 0x000F;
    }
    world.leave.has_speed |= sent.speed > 0;
    world.leave.has_position |= sent.position > 0;
}

/* A frame that has waited for SYNC and is dropped may have been a stop. */
static void drop_waiting(void)
{
    hear_stops(world.waiting);
    world.waiting = no_outputs;
}

static void hear_loss(bool is_cut_off)
{
    world.lost_at_us = JUDGE_NEVER;
    world.is_operational &= !is_cut_off;
    world.is_cut_off |= is_cut_off;
    drop_waiting();
    if (!world.holds) {
        withdraw_leave();
    }
}

static void hear_rpdo(const uint8_t *data)
{
    outputs sent = {data[1] << 8 | data[0], data[3] << 8 | data[2], UNWRITTEN};
    if (world.age_us != 0 || !world.is_operational) {
        drop_waiting();
        hear_stops(sent);
    } else if (world.is_synchronous) {
        world.waiting = sent;
    } else {
        hear_delivery(sent);
    }
}

static void hear_download(const uint8_t *data)
{
    unsigned index = (unsigned)data[2] << 8 | data[1];
    int32_t value = data[5] << 8 | data[4];
    outputs sent = {index == 0x6040 ? value : UNWRITTEN, index == 0x6042 ? value : UNWRITTEN,
                    index == 0x607A ? value : UNWRITTEN};
    if (world.age_us != 0 || world.is_stopped) {
        hear_stops(sent);
        return;
    }
    if (index == 0x6040 && world.waiting.controlword != UNWRITTEN) {
        world.waiting.controlword = value;
    } else if (index == 0x6042 && world.waiting.speed != UNWRITTEN) {
        world.waiting.speed = value;
    }
    hear_delivery(sent);
}

static void judge_command(const movifb_axis_command *command)
{
    judge *court = &world.court;
    bool is_position = command->mode != MOVIFB_AXIS_SPEED;
    bool moves = is_position ? command->position != RESTING_PLACE : command->speed_mrpm != 0;
    rig.is_running = command->action >= MOVIFB_AXIS_RUN && moves;
    judge_require(court,
                  world.source == MOVIFB_SOURCE_CANOPEN || command->action == MOVIFB_AXIS_COAST,
                  "a bus that does not command powers the motor");
    judge_require(court, command->action < MOVIFB_AXIS_RUN || world.leave.runs,
                  "it runs after a stop, or without a fresh switch-on");
    judge_require(
        court, !rig.is_running || (is_position ? world.leave.has_position : world.leave.has_speed),
        "an old target moves the motor");
}

/* --- The drive */

static bool take_frame(void *user, const movifb_can_frame *frame)
{
    (void)user, (void)frame;
    return true;
}

static uint32_t input_age_us(void *user)
{
    (void)user;
    return world.age_us;
}

static uint32_t poll_drive(void)
{
    movifb_axis_command command;
    if (rig.now_us >= world.lost_at_us) {
        hear_loss(world.has_beaten);
    }
    movifb_axis_poll(&world.axis);
    movifb_cia402_node_poll(&world.can);
    movifb_axis_take_command(&world.axis, &command);
    judge_command(&command);
    world.is_turning |= rig.is_running;
    movifb_axis_give_feedback(&world.axis, &(movifb_axis_feedback){.is_ready = true,
                                                                   .is_standing = !world.is_turning,
                                                                   .position = RESTING_PLACE});
    movifb_axis_poll(&world.axis);
    return movifb_cia402_node_poll(&world.can);
}

/* The judge does not rely on the node's asking for a poll in time. */
static void rest(void)
{
    if (rig.now_us >= world.lost_at_us) {
        hear_loss(world.has_beaten);
        judge_command(&world.axis.command);
    }
    memset(&world.can.node.counters, 0, sizeof world.can.node.counters);
}

/* --- The events. A frame is two bytes of identifier, and its data. */

static movifb_can_frame frame_of(const char *text)
{
    uint8_t bytes[10];
    movifb_can_frame frame = {.length = (uint8_t)(rig_hex(bytes, &text) - 2)};
    frame.id = (uint32_t)bytes[0] << 8 | bytes[1];
    memcpy(frame.data, bytes + 2, frame.length);
    return frame;
}

static bool put(const char *text)
{
    movifb_can_frame frame = frame_of(text);
    movifb_cia402_node_receive(&world.can, &frame);
    return true;
}

static bool send(const char *text)
{
    movifb_can_frame frame = frame_of(text);
    (frame.id == RPDO ? hear_rpdo : hear_download)(frame.data);
    return put(text);
}

/* As one event, so that the search sees what a fresh start makes of all that came before. */
static bool restart(const char *unused)
{
    (void)unused;
    return send("0608 2B 4060 00 80000000") && send("0608 2B 4060 00 06000000") &&
           send("0608 2B 4060 00 7F000000");
}

static bool send_late(const char *text)
{
    world.age_us = JUDGE_STALL_US;
    send(text);
    world.age_us = 0;
    return true;
}

static bool sync(const char *text)
{
    if (world.waiting.controlword != UNWRITTEN) {
        hear_delivery(world.waiting);
        world.waiting = no_outputs;
    }
    return put(text);
}

static bool toggle_type(const char *unused)
{
    (void)unused;
    if (world.is_stopped) {
        return false;
    }
    world.is_synchronous = !world.is_synchronous;
    drop_waiting();
    return put(world.is_synchronous ? "0608 2F 0014 02 01000000" : "0608 2F 0014 02 FF000000");
}

static bool toggle_holding(const char *unused)
{
    (void)unused;
    if (world.is_stopped) {
        return false;
    }
    world.holds = !world.holds;
    if (!world.holds && world.is_cut_off) {
        withdraw_leave();
    }
    return put(world.holds ? "0608 2B 0760 00 00000000" : "0608 2B 0760 00 03000000");
}

static bool beat(const char *text)
{
    world.has_beaten = true;
    world.is_cut_off = false;
    world.lost_at_us = rig.now_us + WATCH_US;
    return put(text);
}

static void set_up_watch(void)
{
    world.has_beaten = world.is_cut_off = world.is_synchronous = false;
    world.lost_at_us = JUDGE_NEVER;
    movifb_cia402_node_poll(&world.can);
    put("0608 23 1610 01 F4010100");
}

static bool command_state(const char *text)
{
    uint8_t command = frame_of(text).data[0];
    world.is_operational = command == MOVIFB_NMT_START;
    world.is_stopped = command == MOVIFB_NMT_STOP;
    if (command != MOVIFB_NMT_START) {
        withdraw_leave();
    }
    put(text);
    if (command == MOVIFB_NMT_RESET_COMMUNICATION) {
        set_up_watch();
    }
    return true;
}

static bool go_bus_off(const char *unused)
{
    (void)unused;
    drop_waiting();
    if (!world.holds) {
        withdraw_leave();
    }
    world.is_operational &= world.is_cut_off; /* 1029 is obeyed once for each loss */
    movifb_canopen_node_report(&world.can.node, MOVIFB_CAN_BUS_OFF);
    movifb_canopen_node_report(&world.can.node, MOVIFB_CAN_ACTIVE);
    return true;
}

static bool trip(const char *unused)
{
    (void)unused;
    if (world.axis.fault != NULL) {
        return false;
    }
    withdraw_leave();
    movifb_axis_set_fault(&world.axis, &world.fault, true);
    movifb_axis_set_fault(&world.axis, &world.fault, false);
    return true;
}

static bool acknowledge(const char *unused)
{
    (void)unused;
    bool has_fault = world.axis.fault != NULL;
    if (has_fault) {
        movifb_axis_acknowledge(&world.axis);
    }
    return has_fault;
}

static bool toggle_source(const char *unused)
{
    (void)unused;
    world.source = world.source == 0 ? MOVIFB_SOURCE_CANOPEN : 0;
    withdraw_leave();
    return true;
}

static bool come_to_rest(const char *unused)
{
    (void)unused;
    bool can = world.is_turning && !rig.is_running;
    world.is_turning &= !can;
    return can;
}

static bool wait(const char *unused)
{
    (void)unused;
    rig_wait_us(300 * JUDGE_MS);
    return true;
}

static void start(void)
{
    static const movifb_port port = {
        .now_us = rig_now_us, .send_frame = take_frame, .input_age_us = input_age_us};
    static const movifb_axis_config axis_config = {
        .source = &world.source, .faults = &world.fault, .fault_count = 1};
    static const movifb_cia402_node_config config = {
        .axis = &world.axis,
        .port = &port,
        .node_id = 8,
        .identity.device_type = 0x00010192,
        .modes = {&movifb_cia402_vl, &movifb_cia402_pp, &movifb_cia402_csp}};
    rig_add_bus((bus){.state = &world,
                      .state_bytes = sizeof world,
                      .court = &world.court,
                      .poll = poll_drive,
                      .rest = rest});
    judge_start(&world.court, rig.now_us);
    withdraw_leave();
    world.source = MOVIFB_SOURCE_CANOPEN;
    world.fault.number = 1;
    rig_require(movifb_axis_init(&world.axis, &axis_config) == MOVIFB_OK &&
                    movifb_cia402_node_init(&world.can, &config) == MOVIFB_OK,
                "the CiA 402 node does not start");
    set_up_watch();
    put("0608 2B 0018 05 00000000"); /* no event timer, whose phase would only multiply states */
}

static const event events[] = {
    {"SDO shutdown", send, "0608 2B 4060 00 06000000"},
    {"SDO enable", send, "0608 2B 4060 00 7F000000"},
    {"SDO halt", send, "0608 2B 4060 00 7F010000"},
    {"SDO fault reset", send, "0608 2B 4060 00 80000000"},
    {"SDO restart", restart, NULL},
    {"SDO speed", send, "0608 2B 4260 00 2C010000"},
    {"SDO speed 0", send, "0608 2B 4260 00 00000000"},
    {"SDO position", send, "0608 23 7A60 00 E8030000"},
    {"mode vl", send, "0608 2F 6060 00 02000000"},
    {"mode pp", send, "0608 2F 6060 00 01000000"},
    {"mode csp", send, "0608 2F 6060 00 08000000"},
    {"RPDO shutdown", send, "0208 0600 0000"},
    {"RPDO run", send, "0208 7F00 2C01"},
    {"RPDO speed 0", send, "0208 7F00 0000"},
    {"a stale RPDO run", send_late, "0208 7F00 2C01"},
    {"a stale RPDO speed 0", send_late, "0208 7F00 0000"},
    {"a stale SDO speed", send_late, "0608 2B 4260 00 2C010000"},
    {"a stale SDO speed 0", send_late, "0608 2B 4260 00 00000000"},
    {"SYNC", sync, "0080"},
    {"the RPDO's type changes", toggle_type, NULL},
    {"6007 holds or stops quickly", toggle_holding, NULL},
    {"a heartbeat", beat, "0701 05"},
    {"NMT start", command_state, "0000 01 08"},
    {"NMT stop", command_state, "0000 02 08"},
    {"NMT pre-operational", command_state, "0000 80 08"},
    {"NMT reset communication", command_state, "0000 82 08"},
    {"bus-off", go_bus_off, NULL},
    {"a fault trips", trip, NULL},
    {"the keypad acknowledges", acknowledge, NULL},
    {"the source changes", toggle_source, NULL},
    {"the motor comes to rest", come_to_rest, NULL},
    {"300 ms", wait, NULL},
    {0},
};

const target cia402_target = {
    .name = "cia402",
    .start = start,
    .events = {events},
    .openings = {"SDO speed, SDO shutdown, SDO enable",
                 "mode pp, SDO position, SDO shutdown, SDO enable",
                 "NMT start, a heartbeat, RPDO shutdown, RPDO run, the RPDO's type changes, "
                 "RPDO run",
                 "NMT start, a heartbeat, 6007 holds or stops quickly, RPDO shutdown, RPDO run, "
                 "300 ms"},
    .depth = 4};
