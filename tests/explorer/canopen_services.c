/* The generic node with every optional service. */
#include <string.h>

#include "can_master.h"

#include "movifb/movifb.h"

enum {
    STORED_BYTES = MOVIFB_CANOPEN_STORE_BYTES(1, 2)
};

static struct {
    can_wire wire;
    movifb_canopen_node_config config;
    movifb_canopen_node node;
    movifb_canopen_pdo pdos[2];
    movifb_canopen_consumer consumer;
    uint16_t words[3 + 1];
    movifb_canopen_sync sync;
    movifb_canopen_lss lss;
    movifb_canopen_store store;
    movifb_canopen_transfer transfer;
    uint8_t buffer[STORED_BYTES], stored[STORED_BYTES];
    size_t stored_bytes;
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

static size_t get_block(void *user, uint8_t block, void *bytes, size_t room)
{
    (void)user, (void)block, (void)room;
    memcpy(bytes, state.stored, state.stored_bytes);
    return state.stored_bytes;
}

static movifb_result put_block(void *user, uint8_t block, const void *bytes, size_t length)
{
    (void)user, (void)block;
    memcpy(state.stored, bytes, length);
    state.stored_bytes = length;
    judge_canopen_stored(&state.wire.judge, length == STORED_BYTES);
    return MOVIFB_OK;
}

static void start_node(void)
{
    static const movifb_canopen_storage storage = {.get = get_block, .put = put_block};
    static const movifb_canopen_lss_config lss = {0};
    static const movifb_canopen_store_config store = {
        .storage = &storage, .buffer = state.buffer, .buffer_bytes = STORED_BYTES};
    static const movifb_canopen_transfer_config transfer = {.buffer = state.buffer,
                                                            .buffer_bytes = STORED_BYTES};
    static movifb_drive drive;
    static movifb_params params;
    drive = *can_add_bus((bus){.state = &state,
                               .state_bytes = sizeof state,
                               .set_holding = set_holding,
                               .poll = poll_node});
    params = *drive.params;
    params.storage = NULL;
    drive.params = &params;
    state.config = (movifb_canopen_node_config){.port = &can_port,
                                                .drive = &drive,
                                                .node_id = NODE_ID,
                                                .words = state.words,
                                                .output_words = 3,
                                                .input_words = 1,
                                                .pdos = state.pdos,
                                                .rpdo_count = 2,
                                                .consumers = &state.consumer,
                                                .consumer_count = 1,
                                                .params_offset = 0x2000,
                                                .bit_mapping = &movifb_canopen_bit_mapping};
    movifb_canopen_node *node = &state.node;
    rig_require(movifb_canopen_node_init(node, &state.config) == MOVIFB_OK,
                "the node does not start");
    movifb_canopen_add_sync(node, &state.sync);
    rig_require(movifb_canopen_add_lss(node, &state.lss, &lss) == MOVIFB_OK &&
                    movifb_canopen_add_store(node, &state.store, &store) == MOVIFB_OK &&
                    movifb_canopen_add_transfer(node, &state.transfer, &transfer) == MOVIFB_OK,
                "a service does not start");
    can_start(node, state.pdos, 2, (judge_node){.control_index = MOVIFB_CANOPEN_OUTPUTS_INDEX});
}

/* "run" runs also with the mode's two bits in front of the control word. */
static const event common_events[] = {
    {"start", can_send, "0000 01 08"},
    {"NMT stop", can_send, "0000 02 08"},
    {"pre-operational", can_send, "0000 80 00"},
    {"run", can_send, "0208 1800 00 00 00 00"},
    {"stop", can_send, "0208 0000 00 00 00 00"},
    {"stop by SDO", can_send, "0608 2B 005E 00 00000000"},
    {0},
};

static const event sync_events[] = {
    {"SYNC", can_send, "0080"},
    {"SYNC with a counter", can_send, "0080 01"},
    {"a counter", can_send, "0608 2F 1910 00 04000000"},
    {"period 300 ms", can_send, "0608 23 0610 00 E0930400"},
    {"period 400 ms", can_send, "0608 23 0610 00 801A0600"},
    {"period off", can_send, "0608 23 0610 00 00000000"},
    {"window 100 ms", can_send, "0608 23 0710 00 A0860100"},
    {"RPDO 1 at SYNC", can_send, "0608 2F 0014 02 01000000"},
    {"RPDO 1 at once", can_send, "0608 2F 0014 02 FF000000"},
    {"deadline 500 ms", can_send, "0608 2B 0014 05 F4010000"},
    {"RPDO 1 maps bits", can_send,
     "0608 23 0014 01 08020080, 0608 2F 0016 00 00000000, 0608 23 0016 01 02006520, "
     "0608 23 0016 02 1000005E, 0608 2F 0016 00 02000000, 0608 23 0014 01 08020000"},
    {"stop with a mode", can_send, "0208 0200 00 00 00 00"},
    {0},
};

static const event service_events[] = {
    {"reset communication", can_send, "0000 82 08"},
    {"heartbeat", can_send, "0701 05"},
    {"1016 = 500 ms", can_send, "0608 23 1610 01 F4010100"},
    {"save", can_send, "0608 23 1010 02 73617665"},
    {"load", can_send, "0608 23 1110 02 6C6F6164"},
    {"a block for the control word", can_send, "0608 C2 005E 00 02000000"},
    {"its segment runs", can_send, "0608 81 0600 0000000000"},
    {"its segment stops", can_send, "0608 81 0000 0000000000"},
    {"its end", can_send, "0608 D5 00000000000000"},
    {"a block upload", can_send, "0608 A4 0010 00 7F000000, 0608 A3 00000000000000"},
    {"LSS activates a rate", can_send, "07E5 04 01 000000000000, 07E5 15 6400 0000000000"},
    {0},
};

#define BY_SYNC      "RPDO 1 at SYNC, start, run, SYNC"
#define BY_HEARTBEAT "1016 = 500 ms, heartbeat, start, run"

const target canopen_sync_target = {
    .name = "canopen-sync",
    .start = start_node,
    .events = {common_events, sync_events, loop_events},
    .openings = {("period 300 ms, " BY_SYNC), ("holding on or off, period 300 ms, " BY_SYNC),
                 ("window 100 ms, " BY_SYNC), ("RPDO 1 maps bits, " BY_SYNC)},
    .depth = 4};

const target canopen_services_target = {
    .name = "canopen-services",
    .start = start_node,
    .events = {common_events, service_events, loop_events},
    .openings = {BY_HEARTBEAT, ("holding on or off, " BY_HEARTBEAT),
                 "1016 = 500 ms, save, reset communication, heartbeat, start, run",
                 (BY_HEARTBEAT ", a block for the control word")},
    .depth = 4};
