/* What a change of an RPDO does to the outputs that it has brought, and to their deadline. */
#include "node_parts.h"

static bool is_carried(const movifb_canopen_node *node, const uint16_t *word)
{
    for (const movifb_canopen_pdo *pdo = node->config->pdos; pdo != node->tpdos; pdo++) {
        if (movifb_canopen_offset_of(node, pdo, word) != NOT_MAPPED) {
            return true;
        }
    }
    return false;
}

/* No frame could stop them any more. */
static void zero_orphaned_words(movifb_canopen_node *node)
{
    const word_area *outputs = &node->areas[OUTPUTS];
    bool has_changed = false;
    for (uint16_t *word = outputs->words; word != outputs->words + outputs->count; word++) {
        if (*word != 0 && !is_carried(node, word)) {
            *word = 0;
            has_changed = true;
        }
    }
    if (has_changed && gate_is_flowing(&node->gate)) {
        movifb_gate_deliver(&node->gate, outputs->count);
    } else if (has_changed) {
        movifb_canopen_stop_outputs(node, MOVIFB_EVENT_STOPPED);
    }
}

verdict movifb_canopen_change_rpdo(movifb_canopen_node *node, movifb_canopen_pdo *pdo,
                                   unsigned subindex)
{
    bool is_remapped = subindex == 0;
    bool carried_data = carries_data(pdo);
    bool loses_frame =
        pdo->is_due && (is_remapped || movifb_canopen_changes_words(node, pdo, pdo->frame.data));
    verdict outcome = movifb_canopen_map(node, pdo);
    bool loses_deadline = !carries_data(pdo) && pdo->event.state != TIMER_OFF;
    if (is_remapped || !carries_data(pdo) || pdo->type > TYPE_LAST_SYNCHRONOUS) {
        if ((loses_frame || loses_deadline) && gate_has_words_in_force(&node->gate)) {
            movifb_canopen_stop_outputs(node, MOVIFB_EVENT_STOPPED);
        } else if (pdo->has_delivered && (is_remapped || !carries_data(pdo))) {
            zero_orphaned_words(node);
        }
        restart_pdo(pdo);
        pdo->has_delivered &= carries_data(pdo);
    }
    if (subindex == PDO_EVENT || carried_data != carries_data(pdo)) {
        bool is_watched = pdo->event.state != TIMER_OFF || gate_has_words_in_force(&node->gate);
        uint32_t time_ms = carries_data(pdo) ? pdo->event_ms : 0U;
        movifb_canopen_start_ms(node, &pdo->event, is_watched ? time_ms : 0);
        movifb_canopen_start_ms(node, &pdo->wait, pdo->is_due ? time_ms : 0);
    }
    return outcome;
}
