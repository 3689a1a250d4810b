/* The node's entry points: which service a frame is for, and what a poll must do. */
#include <string.h>

#include "../core/deadline.h"
#include "node_parts.h"

uint32_t movifb_canopen_now_us(const movifb_canopen_node *node)
{
    return port_now_us(node->config->port);
}

bool movifb_canopen_send(movifb_canopen_node *node, uint32_t id, const uint8_t *eight_bytes,
                         uint8_t length)
{
    const movifb_port *port = node->config->port;
    movifb_can_frame frame = {.id = id & CAN_ID_MASK, .length = length};
    memcpy(frame.data, eight_bytes, sizeof frame.data);
    if ((node->owed & OWES_BOOT_UP) || !port->send_frame(port->user, &frame)) {
        node->needs_poll = true;
        return false;
    }
    node->counters.sent++;
    return true;
}

static bool on_error_control(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    uint8_t node_id = frame->id & NODE_ID_MASK;
    if (!frame->remote) {
        return frame->length == 1 && frame->data[0] != MOVIFB_NMT_BOOT_UP &&
               movifb_canopen_on_heartbeat(node, node_id);
    }
    if (node_id != node->config->node_id || frame->length > 1 || node->heartbeat_ms != 0) {
        return false;
    }
    movifb_canopen_on_guard_request(node);
    return true;
}

static bool on_process_frame(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    if (frame->remote) {
        return movifb_canopen_on_remote(node, frame->id);
    }
    if (frame->id != (node->sync_id & CAN_ID_MASK)) {
        return movifb_canopen_on_rpdo(node, frame);
    }
    if (frame->length > 1) {
        return false;
    }
    movifb_canopen_apply_held_rpdos(node);
    movifb_canopen_send_synchronous(node);
    return true;
}

/* Returns whether the frame was for this node. */
static bool dispatch(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    uint32_t id = frame->id;
    uint8_t node_id = node->config->node_id;
    if (id > MOVIFB_CANOPEN_ERROR_CONTROL) {
        return id <= MOVIFB_CANOPEN_ERROR_CONTROL + NODE_ID_MASK && on_error_control(node, frame);
    }
    if (id == MOVIFB_CANOPEN_NMT) {
        bool is_addressed =
            is_data_frame(frame, 2) && (frame->data[1] == 0 || frame->data[1] == node_id);
        if (is_addressed) {
            movifb_canopen_on_nmt(node, frame->data[0]);
        }
        return is_addressed;
    }
    if (id == (uint32_t)MOVIFB_CANOPEN_SDO_REQUEST + node_id) {
        bool is_served = is_data_frame(frame, FRAME_BYTES) && node->state != MOVIFB_NMT_STOPPED;
        if (is_served) {
            movifb_canopen_on_sdo(node, frame->data);
        }
        return is_served;
    }
    return node->state == MOVIFB_NMT_OPERATIONAL && on_process_frame(node, frame);
}

void movifb_canopen_node_receive(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    if (frame->extended || frame->length > FRAME_BYTES || !dispatch(node, frame)) {
        return;
    }
    node->counters.received++;
    /* An overrun or a recovery is news, not a state: it lasts until the bus shows that it works. */
    if (node->causes != 0) {
        node->causes = 0;
        node->needs_poll = true;
    }
}

void movifb_canopen_node_report(movifb_canopen_node *node, movifb_can_state state)
{
    unsigned news = 1U << CAUSE_OVERRUN;
    if (state != MOVIFB_CAN_OVERRUN) {
        news = node->can_state == MOVIFB_CAN_BUS_OFF && state != MOVIFB_CAN_BUS_OFF
                   ? 1U << CAUSE_WAS_BUS_OFF
                   : 0;
        node->can_state = (uint8_t)state;
    }
    node->causes = (uint8_t)(node->causes | news);
    /* At once, since the next frame or report may undo either before a poll has seen it. */
    node->needs_poll = true;
    movifb_canopen_node_poll(node);
}

static void send_state(movifb_canopen_node *node)
{
    uint8_t owed = node->owed;
    bool boots = (owed & OWES_BOOT_UP) != 0;
    const uint8_t bytes[FRAME_BYTES] = {boots ? MOVIFB_NMT_BOOT_UP
                                        : node->heartbeat_ms != 0
                                            ? node->state
                                            : node->state | node->guard_toggle};
    node->owed = (uint8_t)(node->owed & ~(boots ? OWES_BOOT_UP : OWES_STATE));
    if (!movifb_canopen_send(node, (uint32_t)MOVIFB_CANOPEN_ERROR_CONTROL + node->config->node_id,
                             bytes, 1)) {
        node->owed = owed;
    } else if (!boots && node->heartbeat_ms == 0) {
        node->guard_toggle ^= GUARD_TOGGLE;
    }
}

static void supervise(movifb_canopen_node *node, uint32_t now_us, uint32_t *idle_us)
{
    unsigned causes = node->causes | movifb_canopen_poll_rpdos(node, now_us, idle_us);
    causes |= (unsigned)(node->can_state == MOVIFB_CAN_PASSIVE) << CAUSE_PASSIVE;
    causes |= (unsigned)movifb_canopen_poll_error_control(node, now_us, idle_us) << CAUSE_SILENCE;
    bool is_cut_off = (causes & 1U << CAUSE_SILENCE) || node->can_state == MOVIFB_CAN_BUS_OFF;
    bool is_lost = is_cut_off || (causes & 1U << CAUSE_LATE_RPDO);
    bool is_holding = is_lost && node->config->hold_outputs;
    if (is_lost && (!node->has_lost_master || (node->is_holding && !is_holding))) {
        movifb_canopen_lose_master(node);
    }
    /* The choice to hold may be taken back at any time, so every poll must look. */
    node->watches_drive = node->is_holding = is_holding;
    node->has_lost_master = is_lost;
    if (node->owed & OWES_BOOT_UP) {
        send_state(node);
    }
    /* The emergency goes out before the node may stop, and before any state is reported. */
    movifb_canopen_poll_emcy(node, causes, now_us, idle_us);
    if (is_cut_off && !node->is_cut_off) {
        movifb_canopen_obey_error_behaviour(node);
    }
    node->is_cut_off = is_cut_off;
    if (node->owed & OWES_STATE) {
        send_state(node);
    }
}

uint32_t movifb_canopen_node_poll(movifb_canopen_node *node)
{
    uint32_t now_us = movifb_canopen_now_us(node);
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    if (!node->needs_poll && !node->watches_drive &&
        !has_passed(node->poll_due_us, now_us, &idle_us)) {
        return idle_us;
    }
    node->needs_poll = false;
    supervise(node, now_us, &idle_us);
    movifb_canopen_poll_sdo(node, now_us, &idle_us);
    movifb_canopen_poll_tpdos(node, now_us, &idle_us);
    if (node->needs_poll) {
        wake_within(&idle_us, SEND_RETRY_US);
    }
    node->poll_due_us = now_us + idle_us;
    return idle_us;
}
