/* The generic node, with two RPDOs of three words: alone, and beside a Modbus drive. */
#include "can_master.h"
#include "modbus.h"

static struct {
    can_wire wire;
    movifb_canopen_node_config config;
    movifb_canopen_node node;
    movifb_canopen_pdo pdos[3];
    movifb_canopen_consumer consumers[2];
    uint16_t words[7 + 1];
} state;

static uint32_t poll_node(void)
{
    uint32_t idle_us = movifb_canopen_node_poll(&state.node);
    while (can_offer_frame()) {
        idle_us = movifb_canopen_node_poll(&state.node);
    }
    return idle_us;
}

static bool set_holding(bool holds)
{
    state.config.hold_outputs = holds;
    return true;
}

static void setup_pdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    (void)user, (void)number;
    pdo->count = is_tpdo ? 1 : 3;
    pdo->type = is_tpdo ? 1 : 255;
}

static void start_node(void)
{
    const movifb_drive *drive = can_add_bus((bus){.state = &state,
                                                  .state_bytes = sizeof state,
                                                  .set_holding = set_holding,
                                                  .poll = poll_node});
    state.config = (movifb_canopen_node_config){.port = &can_port,
                                                .drive = drive,
                                                .node_id = NODE_ID,
                                                .words = state.words,
                                                .output_words = 7,
                                                .input_words = 1,
                                                .pdos = state.pdos,
                                                .rpdo_count = 2,
                                                .tpdo_count = 1,
                                                .consumers = state.consumers,
                                                .consumer_count = 2,
                                                .params_offset = 0x2000,
                                                .setup_pdo = setup_pdo};
    rig_require(movifb_canopen_node_init(&state.node, &state.config) == MOVIFB_OK,
                "the node does not start");
    can_start(&state.node, state.pdos, 2,
              (judge_node){.control_index = MOVIFB_CANOPEN_OUTPUTS_INDEX});
}

static void start_both(void)
{
    modbus_start_drive();
    start_node();
}

static const event node_events[] = {
    {"deadline 500 ms", can_send, "0608 2B 0014 05 F4010000"},
    {"deadline 400 ms", can_send, "0608 2B 0014 05 90010000"},
    {"deadline off", can_send, "0608 2B 0014 05 00000000"},
    {"errors keep the state", can_send, "0608 2F 2910 01 01000000"},
    {"errors stop the node", can_send, "0608 2F 2910 01 02000000"},
    {"run by SDO", can_send, "0608 2B 005E 00 06000000"},
    {"stop by SDO", can_send, "0608 2B 005E 00 00000000"},
    {0},
};

#define REMAP(number, id, count, entries)                                                          \
    "0608 23 " number "14 01 " id "0080, 0608 2F " number "16 00 00000000, " entries               \
    ", 0608 2F " number "16 00 " count "000000, 0608 23 " number "14 01 " id "0000"

static const event mapping_events[] = {
    {"start", can_send, "0000 01 08"},
    {"pre-operational", can_send, "0000 80 00"},
    {"reset node", can_send, "0000 81 08"},
    {"SYNC", can_send, "0080"},
    {"run", can_send, "0208 0600 01 00 00 00"},
    {"stop", can_send, "0208 0000 01 00 00 00"},
    {"stop with another mode", can_send, "0208 0000 02 00 00 00"},
    {"stop with a bad mode", can_send, "0208 0000 09 00 00 00"},
    {"RPDO 2 says 6", can_send, "0308 0600 0000 0000"},
    {"RPDO 2 says 0", can_send, "0308 0000 0000 0000"},
    {"heartbeat", can_send, "0701 05"},
    {"1016 = 500 ms", can_send, "0608 23 1610 01 F4010100"},
    {"deadline 500 ms", can_send, "0608 2B 0014 05 F4010000"},
    {"RPDO 2's deadline 500 ms", can_send, "0608 2B 0114 05 F4010000"},
    {"RPDO 1 at SYNC", can_send, "0608 2F 0014 02 01000000"},
    {"RPDO 2 at SYNC", can_send, "0608 2F 0114 02 01000000"},
    {"RPDO 1 invalid", can_send, "0608 23 0014 01 08020080"},
    {"RPDO 2 invalid", can_send, "0608 23 0114 01 08030080"},
    {"RPDO 1 maps the mode", can_send,
     REMAP("00", "0802", "02", "0608 23 0016 01 1000005E, 0608 23 0016 02 08006520")},
    {"RPDO 1 maps another word", can_send, REMAP("00", "0802", "01", "0608 23 0016 01 1000015E")},
    {"RPDO 2 maps the control word", can_send,
     REMAP("01", "0803", "01", "0608 23 0116 01 1000005E")},
    {"RPDO 1 takes RPDO 2's id", can_send, "0608 23 0014 01 08030080, 0608 23 0014 01 08030000"},
    {"SYNC takes RPDO 1's id", can_send, "0608 23 0510 00 08020000"},
    {"stop by SDO", can_send, "0608 2B 005E 00 00000000"},
    {"run in segments", can_send, "0608 21 005E 00 02000000, 0608 0A 0600 0000000000"},
    {"the last segment", can_send, "0608 1F 00000000000000"},
    {"an SDO stores the mode", can_send, "0608 2F 6520 00 02000000"},
    {"an SDO reads", can_send, "0608 40 6420 00 00000000"},
    {0},
};

static const event two_bus_events[] = {
    {"Modbus runs", modbus_request, "A 10 0004 0002 04 0006 05DC"},
    {"Modbus stops", modbus_request, "A 10 0004 0002 04 0000 0000"},
    {"Modbus stores the mode", modbus_request, "A 10 0065 0001 02 0001"},
    {"a visitor stores the ramp", modbus_request, "B 10 0064 0001 02 0007"},
    {"start", can_send, "0000 01 08"},
    {"NMT stop", can_send, "0000 02 08"},
    {"reset node", can_send, "0000 81 08"},
    {"run", can_send, "0208 0600 01 00 00 00"},
    {"stop", can_send, "0208 0000 01 00 00 00"},
    {"heartbeat", can_send, "0701 05"},
    {"1016 = 500 ms", can_send, "0608 23 1610 01 F4010100"},
    {"RPDO 1 maps the mode", can_send,
     REMAP("00", "0802", "02", "0608 23 0016 01 1000005E, 0608 23 0016 02 08006520")},
    {"an SDO stores the mode", can_send, "0608 2F 6520 00 02000000"},
    {0},
};

#define BY_HEARTBEAT "1016 = 500 ms, heartbeat, start, run"

const target canopen_target = {
    .name = "canopen",
    .start = start_node,
    .events = {can_events, node_events, loop_events},
    .openings = {"start, run", BY_HEARTBEAT, ("holding on or off, " BY_HEARTBEAT),
                 "life time 500 ms, guard request, start, run", "deadline 500 ms, start, run",
                 "RPDO 1 at SYNC, deadline 500 ms, start, run, SYNC",
                 "holding on or off, RPDO 1 at SYNC, deadline 500 ms, start, run, SYNC"},
    .depth = 4};

const target canopen_mapping_target = {
    .name = "canopen-mapping",
    .start = start_node,
    .events = {mapping_events, loop_events, storage_events},
    .openings = {BY_HEARTBEAT, "deadline 500 ms, start, run", "RPDO 1 maps the mode, start, run",
                 ("holding on or off, RPDO 1 maps the mode, " BY_HEARTBEAT),
                 "RPDO 1 at SYNC, RPDO 2 at SYNC, start, run, SYNC"},
    .depth = 4};

const target two_buses_target = {
    .name = "two-buses",
    .start = start_both,
    .events = {two_bus_events, loop_events, storage_events},
    .openings = {"Modbus runs", "the keypad sets the mode, Modbus runs", BY_HEARTBEAT},
    .depth = 6};
