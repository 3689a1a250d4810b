#include "can_master.h"

#include <string.h>

enum {
    REMOTE = 0x80
};

static can_wire *wire;

static bool on_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    judge_canopen_sent(&wire->judge, frame, !rig.is_jammed);
    return !rig.is_jammed;
}

static uint32_t input_age_us(void *user)
{
    (void)user;
    return wire->age_us;
}

const movifb_port can_port = {
    .now_us = rig_now_us, .send_frame = on_frame, .input_age_us = input_age_us};

bool can_offer_frame(void)
{
    if (wire->queued == 0) {
        return false;
    }
    struct waiting_frame oldest = wire->queue[0];
    memmove(wire->queue, wire->queue + 1, --wire->queued * sizeof oldest);
    memset(&wire->queue[wire->queued], 0, sizeof oldest);
    wire->age_us = (uint32_t)(rig.now_us - oldest.arrived_us);
    judge_canopen_frame(&wire->judge, &oldest.frame, wire->age_us);
    movifb_canopen_node_receive(wire->node, &oldest.frame);
    wire->age_us = 0;
    return true;
}

static void offer_input(void)
{
    while (can_offer_frame()) {
    }
}

bool can_send(const char *frames)
{
    if (wire->queued == MOVIFB_COUNT(wire->queue) || (rig.is_stalled && strchr(frames, ','))) {
        return false;
    }
    while (*frames != '\0') {
        uint8_t bytes[10];
        size_t count = rig_hex(bytes, &frames);
        struct waiting_frame *added = &wire->queue[wire->queued++];
        added->arrived_us = rig.now_us;
        added->frame.id = (bytes[0] & (REMOTE - 1U)) << 8 | bytes[1];
        added->frame.remote = (bytes[0] & REMOTE) != 0;
        added->frame.length = (uint8_t)(count - 2);
        memcpy(added->frame.data, bytes + 2, count - 2);
        if (!rig.is_stalled) {
            can_offer_frame();
        }
        if (*frames != '\0') {
            rig_settle();
        }
    }
    return true;
}

static bool toggle_bus_off(const char *unused)
{
    (void)unused;
    movifb_can_state state =
        wire->node->can_state == MOVIFB_CAN_BUS_OFF ? MOVIFB_CAN_ACTIVE : MOVIFB_CAN_BUS_OFF;
    if (!rig.is_stalled) {
        judge_canopen_report(&wire->judge, state);
        movifb_canopen_node_report(wire->node, state);
    }
    return !rig.is_stalled;
}

static void rest(void)
{
    memset(&wire->node->counters, 0, sizeof wire->node->counters);
    judge_canopen_rest(&wire->judge);
}

static void on_loss(void)
{
    judge_canopen_loss(&wire->judge);
}

const movifb_drive *can_add_bus(bus added)
{
    wire = added.state;
    added.court = &wire->judge.court;
    added.offer_input = offer_input;
    added.rest = rest;
    added.on_loss = added.on_loss != NULL ? added.on_loss : on_loss;
    return rig_add_bus(added);
}

void can_start(movifb_canopen_node *node, const movifb_canopen_pdo *rpdos, size_t count,
               judge_node described)
{
    static judge_node kept;
    kept = described;
    kept.node_id = NODE_ID;
    judge_canopen_describe(&kept, rpdos, count);
    judge_canopen_start(&wire->judge, rig.now_us, &kept);
    wire->node = node;
}

const event can_events[] = {
    {"start", can_send, "0000 01 08"},
    {"NMT stop", can_send, "0000 02 08"},
    {"pre-operational", can_send, "0000 80 00"},
    {"reset node", can_send, "0000 81 08"},
    {"reset communication", can_send, "0000 82 08"},
    {"SYNC", can_send, "0080"},
    {"run", can_send, "0208 0600 01 00 00 00"},
    {"stop", can_send, "0208 0000 01 00 00 00"},
    {"a short RPDO", can_send, "0208 00"},
    {"RPDO 2", can_send, "0308 0100 0000 0000"},
    {"heartbeat", can_send, "0701 05"},
    {"the master boots", can_send, "0701 00"},
    {"guard request", can_send, "8708"},
    {"1016 = 500 ms", can_send, "0608 23 1610 01 F4010100"},
    {"1016 = 400 ms", can_send, "0608 23 1610 01 90010100"},
    {"1016 = off", can_send, "0608 23 1610 01 00000000"},
    {"life time 500 ms", can_send, "0608 2B 0C10 00 FA000000, 0608 2F 0D10 00 02000000"},
    {"life time off", can_send, "0608 2F 0D10 00 00000000"},
    {"1017 = 1 s", can_send, "0608 2B 1710 00 E8030000"},
    {"1017 = off", can_send, "0608 2B 1710 00 00000000"},
    {"RPDO 1 at SYNC", can_send, "0608 2F 0014 02 01000000"},
    {"RPDO 1 at once", can_send, "0608 2F 0014 02 FF000000"},
    {"RPDO 1 invalid", can_send, "0608 23 0014 01 08020080"},
    {"RPDO 1 valid", can_send, "0608 23 0014 01 08020000"},
    {"bus-off comes or goes", toggle_bus_off, NULL},
    {0},
};
