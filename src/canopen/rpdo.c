#include "../core/bytes.h"
#include "../core/drive_calls.h"
#include "node_parts.h"

static void unpack_pair(uint16_t *words, const uint8_t *bytes)
{
    uint32_t pair = get_le32(bytes);
    words[0] = (uint16_t)pair;
    words[1] = (uint16_t)(pair >> 16);
}

static void unpack(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    const uint8_t *bytes = pdo->frame.data;
    uint16_t *words = pdo->words;
    pdo->has_delivered = true;
    if (words == NULL) {
        /* A value that is refused must not hold back a stop beside it. */
        bool is_refused = !movifb_canopen_unpack_entries(node, pdo);
        node->counters.dropped_rpdos = (uint16_t)(node->counters.dropped_rpdos + is_refused);
        node->needs_poll |= is_refused != pdo->is_refused;
        pdo->is_refused = is_refused;
        return;
    }
    size_t last_pair = pdo->count - 2U;
    unpack_pair(words, bytes);
    unpack_pair(words + last_pair, bytes + 2 * last_pair);
}

/* What is due among these RPDOs reaches the drive together. */
static bool apply(movifb_canopen_node *node, movifb_canopen_pdo *first,
                  const movifb_canopen_pdo *end)
{
    /* Only a frame that is applied meets its deadline, or a missing SYNC would go unnoticed. */
    for (movifb_canopen_pdo *pdo = first; pdo != end; pdo++) {
        if (pdo->is_due && pdo->event_ms != 0) {
            movifb_canopen_start_ms(node, &pdo->event, pdo->event_ms);
            movifb_canopen_count_from_arrival(node, &pdo->event);
        }
    }
    /* What these frames or earlier ones have mended counts for them. */
    if (node->has_lost_master) {
        movifb_canopen_poll_all(node);
    }
    bool has_outputs = false;
    for (movifb_canopen_pdo *pdo = first; pdo != end; pdo++) {
        if (pdo->is_due && takes_outputs(node)) {
            unpack(node, pdo);
            has_outputs = true;
        } else if (pdo->is_due) {
            node->counters.dropped_rpdos++;
        }
        pdo->is_due = false;
    }
    if (has_outputs) {
        movifb_canopen_deliver_outputs(node);
    }
    return has_outputs;
}

void movifb_canopen_apply_held_rpdos(movifb_canopen_node *node)
{
    bool is_stale = movifb_canopen_is_stale(node, port_input_age_us(node->port));
    for (movifb_canopen_pdo *pdo = node->config->pdos; is_stale && pdo != node->tpdos; pdo++) {
        movifb_canopen_drop_waiting(node, pdo);
    }
    apply(node, node->config->pdos, node->tpdos);
}

static void trigger_paired_tpdo(movifb_canopen_node *node, movifb_canopen_pdo *rpdo)
{
    unsigned distance = node->config->rpdo_count;
    if (rpdo < node->end_of_pdos - distance && rpdo[distance].type == TYPE_VENDOR_EVENT) {
        rpdo[distance].is_due = true;
        node->needs_poll = true;
    }
}

static bool may_take(movifb_canopen_node *node, const movifb_canopen_pdo *pdo, uint32_t age_us)
{
    if (node->is_cut_off) {
        movifb_canopen_poll_all(node); /* the master may be back */
    }
    return node->state == MOVIFB_NMT_OPERATIONAL &&
           (!node->is_cut_off || node->config->hold_outputs) &&
           !movifb_canopen_is_stale(node, age_us) &&
           (pdo->event_ms == 0 || age_us < pdo->event_ms * US_PER_MS);
}

static void supersede_others(movifb_canopen_node *node, const movifb_canopen_pdo *pdo)
{
    const word_area *outputs = &node->areas[OUTPUTS];
    for (const uint16_t *word = outputs->words; word != outputs->words + outputs->count; word++) {
        unsigned offset = movifb_canopen_offset_of(node, pdo, word);
        if (offset != NOT_MAPPED) {
            movifb_canopen_supersede(node, word, get_le16(pdo->frame.data + offset));
        }
    }
}

static void await_sync(movifb_canopen_node *node, movifb_canopen_pdo *pdo, uint32_t age_us)
{
    if (pdo->event_ms == 0) {
        pdo->wait.state = TIMER_OFF;
        return;
    }
    movifb_canopen_start_us(node, &pdo->wait, pdo->event_ms * US_PER_MS - age_us);
    if (pdo->event.state == TIMER_OFF) {
        movifb_canopen_start_ms(node, &pdo->event, pdo->event_ms);
    }
    node->needs_poll = true;
}

void movifb_canopen_on_rpdo(movifb_canopen_node *node, movifb_canopen_pdo *pdo,
                            const movifb_can_frame *frame)
{
    if (frame->length < pdo->frame.length) {
        pdo->is_short = !node->config->no_length_emcy && node->state == MOVIFB_NMT_OPERATIONAL;
        node->counters.dropped_rpdos++;
        /* Now, since the next frame may be a good one. */
        movifb_canopen_poll_all(node);
        return;
    }
    node->needs_poll |= pdo->is_short;
    pdo->is_short = false;
    uint32_t age_us = port_input_age_us(node->port);
    if (!may_take(node, pdo, age_us)) {
        node->counters.dropped_rpdos++;
        movifb_canopen_drop_waiting(node, pdo);
        if (movifb_canopen_changes_words(node, pdo, frame->data)) {
            movifb_canopen_refuse_outputs(node);
        }
        return;
    }
    memcpy(pdo->frame.data, frame->data, sizeof frame->data);
    if (node->rpdos_overlap) {
        supersede_others(node, pdo);
    }
    pdo->is_due = true;
    if (pdo->type <= TYPE_LAST_SYNCHRONOUS) {
        await_sync(node, pdo, age_us);
    } else if (apply(node, pdo, pdo + 1) && pdo->type == TYPE_VENDOR_EVENT &&
               node->config->pairs_type_254) {
        trigger_paired_tpdo(node, pdo);
    }
}

unsigned movifb_canopen_poll_rpdos(movifb_canopen_node *node)
{
    unsigned causes = 0;
    for (movifb_canopen_pdo *pdo = node->config->pdos; pdo != node->tpdos; pdo++) {
        causes |= (unsigned)pdo->is_short << CAUSE_SHORT_RPDO;
        causes |= (unsigned)pdo->is_refused << CAUSE_REFUSED_VALUE;
        if (movifb_canopen_watch_master(node, &pdo->event) == TIMER_EXPIRED) {
            causes |= 1U << CAUSE_LATE_RPDO;
        }
        /* After the deadline has passed, this limits the age of what the next SYNC applies. */
        if (pdo->is_due && !node->has_new_loss &&
            movifb_canopen_watch(node, &pdo->wait) == TIMER_EXPIRED) {
            movifb_canopen_drop_waiting(node, pdo);
        }
    }
    return causes;
}
