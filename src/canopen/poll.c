/* The dispatcher's side for time. A full poll runs every service, and a quick one only the TPDOs.
 *
 *     Flag              Says                                 Set by          Cleared by
 *     needs_poll        the next poll must be full           any service     a full poll
 *     polls_in_full     every poll must be full              each full poll, anew
 *     is_calm           an RPDO needs no special care        each full poll, anew
 *     is_cut_off        a watch has expired, or bus-off      each full poll, anew
 *     has_lost_master   the same, or an RPDO is late         each full poll, anew
 *     has_new_loss      bus-off has just been reported       node.c          watch_outputs
 *     has_refused       outputs have been dropped            outputs.c       watch_outputs
 *     news              errors that are events, not states   node.c, here    the next frame
 *
 * Receive runs a full poll itself when the next frame could undo what this one has done. */
#include "poll.h"

#include "emergencies.h"
#include "error_control.h"
#include "link.h"
#include "news.h"
#include "nmt.h"
#include "options.h"
#include "outputs.h"
#include "rpdos.h"
#include "sdo_server.h"
#include "states.h"
#include "sync_calls.h"
#include "tpdos.h"

static bool is_holding(const movifb_canopen_node *node)
{
    return are_in_force(&node->outputs) &&
           (node->has_lost_master || !gate_is_flowing(&node->outputs.gate));
}

/* Until a watch has had its first frame, the outputs must show that the master is alive. A life
 * time does not count here: tools set one for masters that never guard. */
static unsigned outputs_limit_ms(const movifb_canopen_node *node)
{
    unsigned heartbeat_ms = movifb_error_control_longest_ms(&node->error_control);
    unsigned deadline_ms = movifb_rpdos_longest_ms(&node->rpdos);
    return heartbeat_ms > deadline_ms ? heartbeat_ms : deadline_ms;
}

static void watch_outputs(movifb_canopen_node *node, unsigned news)
{
    bool hold = node->config->hold_outputs;
    bool is_just_lost = (news & NEWS_JUST_LOST) || node->has_new_loss;
    node->has_new_loss = false;
    if (movifb_can_outputs_have_expired(&node->outputs,
                                        news & NEWS_WATCHING ? 0 : outputs_limit_ms(node))) {
        node->news |= NEWS_SILENCE;
        is_just_lost = true;
    }
    if (is_just_lost || (is_holding(node) && !hold)) {
        movifb_can_outputs_lose(&node->outputs, hold);
    }
    movifb_can_outputs_poll(&node->outputs);
    if (node->outputs.has_refused) {
        node->outputs.has_refused = false;
        node->news |= NEWS_DROPPED_OUTPUTS;
    }
}

static void supervise(movifb_canopen_node *node)
{
    unsigned news =
        movifb_rpdos_poll(&node->rpdos) | movifb_error_control_poll(&node->error_control);
    bool is_cut_off = (news & NEWS_SILENCE) || node->can_state == MOVIFB_CAN_BUS_OFF;
    node->has_lost_master = is_cut_off || (news & NEWS_LATE_RPDO);
    watch_outputs(node, news);

    /* The emergency goes out before the node may stop, and before any state is reported. */
    news |= node->news | (node->can_state == MOVIFB_CAN_PASSIVE ? NEWS_PASSIVE : 0U);
    movifb_error_control_send_boot_up(&node->error_control);
    unsigned reported = node->image.profile != NULL ? node->image.profile->reported_news : 0U;
    movifb_emergencies_poll(&node->emergencies, (uint8_t)(news & ~reported),
                            node->state != MOVIFB_NMT_STOPPED);
    if (is_cut_off && !node->is_cut_off) {
        movifb_nmt_obey_error_behaviour(node);
    }
    node->is_cut_off = is_cut_off;
    node->is_calm = is_operational(node) && !is_cut_off && (uint8_t)news == 0 &&
                    !node->rpdos.overlap && !node->rpdos.are_timed;
    movifb_error_control_send_state(&node->error_control, node->state);
}

/* Returns how soon the TPDOs need the next poll. */
static uint32_t send_tpdos(movifb_canopen_node *node)
{
    return node->tpdos.has_work ? movifb_tpdos_send(&node->tpdos) : MOVIFB_MAX_IDLE_US;
}

static uint32_t run_services(movifb_canopen_node *node, uint32_t now_us)
{
    node->link.polled_us = now_us;
    node->link.idle_us = MOVIFB_MAX_IDLE_US;
    node->link.needs_poll = false;
    if (node->sync != NULL) {
        node->sync->calls->watch(node->sync);
    }
    supervise(node);
    /* A transfer does not time out while its reply waits, so its first half may be of any age. */
    node->outputs.is_transfer_stale |= node->sdo.owes_reply;
    /* Neither the end of a slow access nor that of the choice to hold is announced. */
    node->polls_in_full = movifb_sdo_server_poll(&node->sdo) || is_holding(node);
    movifb_tpdos_poll(&node->tpdos, is_operational(node));
    return send_tpdos(node);
}

uint32_t movifb_canopen_node_poll(movifb_canopen_node *node)
{
    movifb_canopen_link *link = &node->link;
    uint32_t now_us = port_now_us(link->port);
    uint32_t idle_us = 0;
    if (link->needs_poll || node->polls_in_full || is_poll_overdue(link, now_us)) {
        idle_us = run_services(node, now_us);
        options_poll(node->options);
    } else {
        idle_us = send_tpdos(node);
    }
    wake_within(&idle_us, link->idle_us - (now_us - link->polled_us));
    if (link->needs_poll) {
        wake_within(&idle_us, SEND_RETRY_US);
    }
    return idle_us;
}

void movifb_canopen_poll_in_full(movifb_canopen_node *node)
{
    run_services(node, port_now_us(node->link.port));
    node->link.needs_poll |= node->options != NULL;
}
