/* The dispatcher's side for frames and other news: which service each is for. Every `on_` function
 * returns whether the frame was for this node. */
#include "movifb/canopen/node.h"

#include "emergencies.h"
#include "error_control.h"
#include "link.h"
#include "news.h"
#include "nmt.h"
#include "options.h"
#include "outputs.h"
#include "pdo.h"
#include "poll.h"
#include "rpdos.h"
#include "sdo_server.h"
#include "states.h"
#include "sync_calls.h"
#include "tpdos.h"
#include "wire.h"

/* Returns whether the drive has got outputs. */
static bool apply_rpdos(movifb_canopen_node *node, movifb_canopen_pdo *first,
                        const movifb_canopen_pdo *end)
{
    if (node->has_lost_master) {
        /* What these frames or earlier ones have mended counts for them. */
        movifb_rpdos_meet_deadlines(&node->rpdos, first, end);
        movifb_canopen_poll_in_full(node);
        node->link.needs_poll = true; /* to see whether outputs are held after this */
        if (!takes_outputs(node)) {
            movifb_rpdos_drop(&node->rpdos, first, end);
        }
    }
    return movifb_can_outputs_apply(&node->outputs, first, end);
}

static void drop_short_rpdo(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    pdo->is_short = !node->config->no_length_emcy && is_operational(node);
    node->counters.dropped_rpdos++;
    movifb_canopen_poll_in_full(node); /* now, since the next frame may be a good one */
}

static bool misses_window(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo)
{
    return node->rpdos.are_timed && is_synchronous(pdo) && !node->sync->calls->is_open(node->sync);
}

static void take_rpdo(movifb_canopen_node *node, movifb_canopen_pdo *pdo, const uint8_t *bytes)
{
    if (pdo->is_short) {
        pdo->is_short = false;
        node->link.needs_poll = true;
    }
    if (node->is_cut_off) {
        movifb_canopen_poll_in_full(node); /* the master may be back */
    }
    bool is_open = takes_rpdos(node) && !misses_window(node, pdo);
    if (!movifb_can_outputs_take(&node->outputs, pdo, bytes, is_open)) {
        return;
    }
    if (!is_synchronous(pdo)) {
        if (apply_rpdos(node, pdo, pdo + 1) && pdo->type == TYPE_VENDOR_EVENT) {
            movifb_tpdos_answer(&node->tpdos, (unsigned)(pdo - node->rpdos.first));
        }
    } else if (!takes_outputs(node) && pdo->event.state != TIMER_EXPIRED) {
        /* Another RPDO is late. This one is in time, but must not outlast that loss. */
        movifb_rpdos_meet_deadlines(&node->rpdos, pdo, pdo + 1);
        movifb_rpdos_drop(&node->rpdos, pdo, pdo + 1);
    }
}

/* Outside operational, an RPDO can only end outputs that are being held. */
static bool on_rpdo(movifb_canopen_node *node, movifb_canopen_pdo *pdo,
                    const movifb_can_frame *frame)
{
    if (!is_operational(node) && !are_in_force(&node->outputs)) {
        return false;
    }
    for (; pdo != NULL; pdo = next_rpdo(pdo, frame->id)) {
        if (frame->length < pdo->frame.length) {
            drop_short_rpdo(node, pdo);
        } else {
            take_rpdo(node, pdo, frame->data);
        }
    }
    return true;
}

static bool on_sync(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    if (node->sync != NULL && !node->sync->calls->take(node->sync, frame)) {
        return false;
    }
    if (!is_operational(node)) {
        return false;
    }
    if (port_input_age_us(node->link.port) != 0) {
        movifb_can_outputs_on_late_sync(&node->outputs);
    }
    apply_rpdos(node, node->rpdos.first, node->rpdos.end);
    movifb_tpdos_on_sync(&node->tpdos);
    return true;
}

static bool on_remote(movifb_canopen_node *node, uint32_t id)
{
    if (!is_operational(node) || !movifb_tpdos_on_remote(&node->tpdos, id)) {
        return false;
    }
    movifb_canopen_poll_in_full(node);
    return true;
}

static bool on_sdo(movifb_canopen_node *node, const uint8_t *request)
{
    if (node->state == MOVIFB_NMT_STOPPED) {
        movifb_can_outputs_miss_request(&node->outputs, request);
        return false;
    }
    if ((request[0] & SDO_COMMAND) == REQUEST_DOWNLOAD) {
        movifb_can_outputs_begin_download(&node->outputs, takes_sdo_outputs(node));
    }
    movifb_sdo_server_receive(&node->sdo, request);
    return true;
}

static bool on_nmt(movifb_canopen_node *node, uint8_t command, uint8_t node_id)
{
    if (node_id != 0 && node_id != node->link.node_id) {
        return false;
    }
    movifb_nmt_obey(node, command);
    return true;
}

static bool on_error_control(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    error_control_frame kind =
        movifb_error_control_receive(&node->error_control, frame, are_in_force(&node->outputs));
    if (kind == NEEDS_POLL_AT_ONCE) {
        movifb_canopen_poll_in_full(node);
    }
    return kind != NOT_FOR_THIS_NODE;
}

static bool on_service_frame(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    if (options_take(node->options, frame)) {
        return true;
    }
    if (frame->id > MOVIFB_CANOPEN_ERROR_CONTROL) {
        return on_error_control(node, frame);
    }
    if (frame->remote) {
        return false;
    }
    if (frame->id == MOVIFB_CANOPEN_NMT) {
        return frame->length == 2 && on_nmt(node, frame->data[0], frame->data[1]);
    }
    return frame->length == FRAME_BYTES && on_sdo(node, frame->data);
}

static bool is_service_id(const movifb_canopen_node *node, uint32_t id)
{
    return id == MOVIFB_CANOPEN_NMT || id > MOVIFB_CANOPEN_ERROR_CONTROL ||
           id == node->sdo.request_id;
}

static bool is_sync(const movifb_canopen_node *node, const movifb_can_frame *frame)
{
    return frame->id == (node->sync_id & CAN_ID_MASK) &&
           (frame->length <= 1 ||
            (node->sync != NULL && node->sync->calls->claims_long_frame(node->sync, frame->id)));
}

/* The usual RPDO, when nothing is amiss, needs only to be kept: its SYNC does the rest. */
static bool only_awaits_sync(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo,
                             const movifb_can_frame *frame)
{
    return node->is_calm && !node->link.needs_poll && is_synchronous(pdo) && pdo->event_ms == 0 &&
           frame->length >= pdo->frame.length && port_input_age_us(node->link.port) == 0;
}

/* A frame must not hide a timeout that a late poll has yet to see. */
static void catch_up(movifb_canopen_node *node)
{
    if (is_poll_overdue(&node->link, port_now_us(node->link.port))) {
        movifb_canopen_poll_in_full(node);
    }
}

static void follow_up(movifb_canopen_node *node, uint8_t news_before)
{
    node->counters.received++;
    if (node->outputs.has_refused) {
        movifb_canopen_poll_in_full(node); /* tells the master at once */
    } else if (news_before != 0 && news_before == node->news) {
        /* An overrun, a recovery or a refusal is no state: it lasts until the bus works. */
        node->news = 0;
        node->link.needs_poll = true;
    }
}

void movifb_canopen_node_receive(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    if (frame->extended || frame->length > FRAME_BYTES) {
        return;
    }
    bool is_for_service = is_service_id(node, frame->id);
    movifb_canopen_pdo *rpdo = NULL;
    if (!is_for_service && !frame->remote && !is_sync(node, frame)) {
        rpdo = first_rpdo(&node->rpdos, frame->id);
        if (rpdo == NULL) {
            return;
        }
        if (only_awaits_sync(node, rpdo, frame)) {
            keep_frame(rpdo, frame->data);
            node->counters.received++;
            return;
        }
    }
    catch_up(node);
    uint8_t news_before = node->news;
    bool is_taken = is_for_service  ? on_service_frame(node, frame)
                    : rpdo != NULL  ? on_rpdo(node, rpdo, frame)
                    : frame->remote ? on_remote(node, frame->id)
                                    : on_sync(node, frame);
    if (is_taken) {
        follow_up(node, news_before);
    }
}

void movifb_canopen_node_report(movifb_canopen_node *node, movifb_can_state state)
{
    if (state == MOVIFB_CAN_OVERRUN) {
        node->news |= NEWS_OVERRUN;
        movifb_can_outputs_miss(&node->outputs); /* the lost frame may have been a stop */
    } else if (state != node->can_state) {
        node->has_new_loss = state == MOVIFB_CAN_BUS_OFF;
        if (node->can_state == MOVIFB_CAN_BUS_OFF) {
            node->news |= NEWS_WAS_BUS_OFF;
        }
        node->can_state = (uint8_t)state;
    }
    /* At once, since the next frame or report may undo either before a poll has seen it. */
    movifb_canopen_poll_in_full(node);
}

movifb_result movifb_canopen_node_set_error(movifb_canopen_node *node, movifb_canopen_error *error,
                                            bool is_present)
{
    return movifb_emergencies_set(&node->emergencies, error, is_present);
}
