/* A CiA 402 node with every mode, under any frames and any feedback.
 *
 *     send, burst, raw   two bytes of identifier, and the data
 *     inputs             a byte of the feedback's flags, its speed in mrpm, position and demand
 *     event              00 a fault's cause comes or goes, 01 the source changes, 02 bus-off comes
 *                        or goes, 03 the keypad acknowledges, 04 input is stale, or fresh again
 *     reset              01 for a velocity unit of 65.535 rpm
 */
#include <movifb/devices/cia402_node.h>
#include <string.h>

#include "harness.h"

enum {
    NODE_ID = 8,
    US_PER_MS = 1000,
    STALE_US = 3000000
};

static struct world {
    uint32_t now_us, age_us, refusals;
    uint8_t source;
    bool has_cause, is_bus_off;
    movifb_can_frame reply;
    movifb_axis_feedback feedback;
    movifb_axis_command command;
    movifb_fault fault;
    movifb_axis axis;
    movifb_cia402_node_config config;
    movifb_cia402_node can;
    uint8_t last_state;
} world;

static uint32_t now_us(void *user)
{
    (void)user;
    return world.now_us;
}

static uint32_t input_age_us(void *user)
{
    (void)user;
    return world.age_us;
}

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    REQUIRE(frame->id <= 0x7FF && frame->length <= 8);
    if (world.refusals != 0) {
        world.refusals--;
        return false;
    }
    if (frame->id == MOVIFB_CANOPEN_SDO_REPLY + NODE_ID) {
        world.reply = *frame;
        reached |= frame->data[0] == 0x80 ? GOAL_REFUSED : 0;
    }
    return true;
}

static uint16_t statusword(void)
{
    const movifb_drive *words = world.can.node_config.drive;
    uint16_t status = 0;
    words->get_inputs(words->user, &status, 1);
    return status;
}

static void check_state(void)
{
    static const uint8_t masks[] = {0x4F, 0x4F, 0x6F, 0x6F, 0x6F, 0x6F, 0x4F, 0x4F};
    static const uint8_t bits[] = {0x00, 0x40, 0x21, 0x23, 0x27, 0x07, 0x0F, 0x08};
    uint16_t status = statusword();
    uint8_t state = world.can.profile.state;
    bool commands = world.source == MOVIFB_SOURCE_CANOPEN;
    REQUIRE(state < sizeof bits && (status & masks[state]) == bits[state]);
    REQUIRE(((status & 0x0200) != 0) == commands);
    REQUIRE(world.axis.fault == NULL || state >= MOVIFB_CIA402_FAULT_REACTION);
    REQUIRE(commands || world.axis.command.action == MOVIFB_AXIS_COAST);
    /* Operation is reached only from the states that lead to it. */
    REQUIRE(state != MOVIFB_CIA402_OPERATION_ENABLED ||
            (world.last_state >= MOVIFB_CIA402_READY &&
             world.last_state <= MOVIFB_CIA402_QUICK_STOP_ACTIVE));
    world.last_state = state;
}

static void check_command(const movifb_axis_command *command)
{
    const movifb_cia402 *profile = &world.can.profile;
    const movifb_cia402_settings *settings = &profile->settings;
    if (command->action < MOVIFB_AXIS_RUN) {
        REQUIRE(command->speed_mrpm == 0 && command->torque_permille == 0);
        return;
    }
    reached |= GOAL_RUNNING;
    REQUIRE(profile->state == MOVIFB_CIA402_OPERATION_ENABLED && world.feedback.is_ready);
    REQUIRE((world.can.node_config.words[0] & 0x010F) == 0x000F);
    REQUIRE(!world.can.node.has_lost_master || settings->connection_lost_option == 0);
    REQUIRE(command->torque_permille <= settings->max_torque_permille &&
            -command->torque_permille <= settings->max_torque_permille);
    if (command->mode == MOVIFB_AXIS_CYCLIC_POSITION) {
        int64_t error = (int64_t)command->position - world.feedback.position;
        REQUIRE(error <= settings->following_window && -error <= settings->following_window);
    }
}

static uint32_t run_loop(void)
{
    movifb_axis_give_feedback(&world.axis, &world.feedback);
    movifb_axis_poll(&world.axis);
    uint32_t idle_us = movifb_cia402_node_poll(&world.can);
    check_state();
    bool was_running = world.command.action >= MOVIFB_AXIS_RUN;
    movifb_axis_take_command(&world.axis, &world.command);
    check_command(&world.command);
    reached |= was_running && world.can.node.has_lost_master ? GOAL_TIMEOUT : 0;
    REQUIRE(idle_us <= MOVIFB_MAX_IDLE_US);
    return idle_us;
}

/* In a few strides, so that no input takes long. */
static void wait_us(uint32_t time_us)
{
    for (uint32_t left_us = time_us; left_us != 0;) {
        uint32_t stride_us = run_loop();
        stride_us = stride_us > time_us / 16 ? stride_us : time_us / 16 + 1;
        stride_us = stride_us < left_us ? stride_us : left_us;
        world.now_us += stride_us;
        left_us -= stride_us;
    }
}

static void receive(span data)
{
    movifb_can_frame frame = {.id = take_number(&data, 2) & 0x7FF};
    frame.length = (uint8_t)(data.count < 8 ? data.count : 8);
    for (unsigned i = 0; i < frame.length; i++) {
        frame.data[i] = data.bytes[i];
    }
    movifb_cia402_node_receive(&world.can, &frame);
    check_state();
}

static void power_up(bool has_coarse_unit)
{
    static const movifb_port port = {
        .now_us = now_us, .send_frame = send_frame, .input_age_us = input_age_us};
    static const movifb_axis_config axis_config = {
        .source = &world.source, .faults = &world.fault, .fault_count = 1};
    world = (struct world){
        .now_us = UINT32_MAX - 300 * US_PER_MS,
        .source = MOVIFB_SOURCE_CANOPEN,
        .feedback = {.is_ready = true, .is_standing = true},
        .fault.number = 1,
        .config = {.axis = &world.axis,
                   .port = &port,
                   .node_id = NODE_ID,
                   .modes = {&movifb_cia402_pv, &movifb_cia402_vl, &movifb_cia402_pp,
                             &movifb_cia402_tq, &movifb_cia402_hm, &movifb_cia402_csp,
                             &movifb_cia402_csv, &movifb_cia402_cst},
                   .velocity_unit_mrpm = has_coarse_unit ? UINT16_MAX : 0,
                   .bit_mapping = &movifb_canopen_bit_mapping}};
    REQUIRE(movifb_axis_init(&world.axis, &axis_config) == MOVIFB_OK);
    REQUIRE(movifb_cia402_node_init(&world.can, &world.config) == MOVIFB_OK);
}

static void set_feedback(span data)
{
    uint32_t flags = take_number(&data, 1);
    movifb_axis_feedback *feedback = &world.feedback;
    *feedback = (movifb_axis_feedback){.is_ready = flags & 1,
                                       .is_standing = flags >> 1 & 1,
                                       .has_arrived = flags >> 2 & 1,
                                       .has_found_home = flags >> 3 & 1,
                                       .has_missed_home = flags >> 4 & 1};
    feedback->speed_mrpm = feedback->demanded_speed_mrpm = (int32_t)take_number(&data, 4);
    feedback->position = (int32_t)take_number(&data, 4);
    feedback->demanded_position = (int32_t)take_number(&data, 4);
}

static void happen(uint32_t event)
{
    if (event == 0) {
        world.has_cause = !world.has_cause;
        movifb_axis_set_fault(&world.axis, &world.fault, world.has_cause);
    } else if (event == 1) {
        world.source = world.source == 0 ? MOVIFB_SOURCE_CANOPEN : 0;
    } else if (event == 2) {
        world.is_bus_off = !world.is_bus_off;
        movifb_canopen_node_report(&world.can.node,
                                   world.is_bus_off ? MOVIFB_CAN_BUS_OFF : MOVIFB_CAN_ACTIVE);
    } else if (event == 3) {
        movifb_axis_acknowledge(&world.axis);
    } else {
        world.age_us = STALE_US - world.age_us;
    }
}

static void download(uint16_t index, uint8_t subindex, uint32_t value)
{
    const movifb_can_frame frame = {.id = MOVIFB_CANOPEN_SDO_REQUEST + NODE_ID,
                                    .length = 8,
                                    .data = {0x22, (uint8_t)index, (uint8_t)(index >> 8), subindex,
                                             (uint8_t)value, (uint8_t)(value >> 8),
                                             (uint8_t)(value >> 16), (uint8_t)(value >> 24)}};
    world.reply.data[0] = 0;
    movifb_cia402_node_receive(&world.can, &frame);
    run_loop();
    REQUIRE(world.reply.data[0] == 0x60);
}

/* Whatever came before, a master can start the drive, and its silence stops it. */
static void recover(void)
{
    const unsigned reached_by_input = reached;
    world.age_us = world.refusals = 0;
    world.source = MOVIFB_SOURCE_CANOPEN;
    world.feedback = (movifb_axis_feedback){.is_ready = true, .is_standing = true};
    movifb_axis_set_fault(&world.axis, &world.fault, false);
    movifb_canopen_node_report(&world.can.node, MOVIFB_CAN_ACTIVE);
    run_loop();
    receive((span){(const uint8_t[]){0, 0, MOVIFB_NMT_RESET_NODE, NODE_ID}, 4});
    run_loop();
    download(0x1016, 1, 0x10000 | 100);
    download(0x6040, 0, 0x0006);
    download(0x6040, 0, 0x000F);
    REQUIRE(world.command.action == MOVIFB_AXIS_RUN && world.command.speed_mrpm == 0);
    download(0x60FF, 0, 1);
    REQUIRE(world.command.speed_mrpm > 0);
    wait_us(100 * US_PER_MS);
    run_loop();
    REQUIRE(world.command.action < MOVIFB_AXIS_RUN);
    reached = reached_by_input;
}

void fuzz_cia402(span input)
{
    power_up(false);
    run_loop();
    while (input.count != 0) {
        verb kind = SEND;
        span data = take_step(&input, &kind);
        if (kind == SEND || kind == BURST || kind == RAW) {
            receive(data);
        } else if (kind == WAIT) {
            wait_us(take_number(&data, 2) * US_PER_MS);
        } else if (kind == JUMP) {
            world.now_us += take_number(&data, 3);
        } else if (kind == BLOCK) {
            world.refusals = take_number(&data, 1);
        } else if (kind == INPUTS) {
            set_feedback(data);
        } else if (kind == EVENT) {
            happen(take_number(&data, 1));
        } else if (kind == RESET) {
            power_up(take_number(&data, 1) & 1);
        }
        if (kind != BURST && kind != JUMP) {
            run_loop();
        }
    }
    recover();
}
