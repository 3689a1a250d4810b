/* Frames in and out: which service each is for. */
#include "../core/bytes.h"
#include "node_parts.h"

bool movifb_canopen_send(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    const movifb_port *port = node->port;
    if (node->owes_boot_up || !port->send_frame(port->user, frame)) {
        node->needs_poll = true;
        return false;
    }
    node->counters.sent++;
    return true;
}

/* Outside operational, an RPDO can only end outputs that are being held. */
static bool on_process_frame(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    bool is_operational = node->state == MOVIFB_NMT_OPERATIONAL;
    if (frame->remote) {
        return is_operational && movifb_canopen_on_remote(node, frame->id);
    }
    if (frame->id == (node->sync_id & CAN_ID_MASK) && frame->length <= 1) {
        if (is_operational) {
            movifb_canopen_apply_held_rpdos(node);
            movifb_canopen_send_synchronous(node);
        }
        return is_operational;
    }
    bool is_rpdo = false;
    for (movifb_canopen_pdo *pdo = node->config->pdos; pdo != node->tpdos; pdo++) {
        if (pdo->frame.id == frame->id &&
            (is_operational || gate_has_words_in_force(&node->gate))) {
            movifb_canopen_on_rpdo(node, pdo, frame);
            is_rpdo = true;
        }
    }
    return is_rpdo;
}

/* A stopped node answers no SDO, but one for a held output word may be a stop. */
static void overhear_sdo(movifb_canopen_node *node, const uint8_t *request)
{
    if ((request[0] & SDO_COMMAND) == REQUEST_DOWNLOAD &&
        movifb_canopen_word_at(node, get_le16(request + 1), false) != NULL) {
        movifb_canopen_refuse_outputs(node);
    }
}

/* Returns whether the frame was for this node. */
static bool dispatch(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    uint32_t id = frame->id;
    if (id == node->request_id) {
        bool is_served = is_data_frame(frame, FRAME_BYTES) && node->state != MOVIFB_NMT_STOPPED;
        if (is_served) {
            movifb_canopen_on_sdo(node, frame->data);
        } else if (is_data_frame(frame, FRAME_BYTES)) {
            overhear_sdo(node, frame->data);
        }
        return is_served;
    }
    if (id > MOVIFB_CANOPEN_ERROR_CONTROL) {
        return movifb_canopen_on_error_control(node, frame);
    }
    if (id == MOVIFB_CANOPEN_NMT) {
        bool is_addressed = is_data_frame(frame, 2) &&
                            (frame->data[1] == 0 || frame->data[1] == node->config->node_id);
        if (is_addressed) {
            movifb_canopen_on_nmt(node, frame->data[0]);
        }
        return is_addressed;
    }
    return on_process_frame(node, frame);
}

void movifb_canopen_node_receive(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    if (frame->extended || frame->length > FRAME_BYTES) {
        return;
    }
    /* A frame must not hide a timeout that a late poll has yet to see. */
    if (port_now_us(node->port) - node->now_us >= node->idle_us) {
        movifb_canopen_poll_all(node);
    }
    uint8_t old_news = node->causes;
    if (!dispatch(node, frame)) {
        return;
    }
    node->counters.received++;
    /* An overrun or a recovery is news, not a state: it lasts until the bus shows that it works. */
    if (node->causes & ~old_news) {
        movifb_canopen_poll_all(node);
    } else if (old_news != 0) {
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
        node->has_new_loss |= state == MOVIFB_CAN_BUS_OFF && node->can_state != MOVIFB_CAN_BUS_OFF;
        node->can_state = (uint8_t)state;
    }
    node->causes = (uint8_t)(node->causes | news);
    /* At once, since the next frame or report may undo either before a poll has seen it. */
    movifb_canopen_poll_all(node);
}
