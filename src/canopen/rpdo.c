#include "../core/bytes.h"
#include "../core/drive_calls.h"
#include "node_parts.h"

void movifb_canopen_deliver_outputs(movifb_canopen_node *node)
{
    const movifb_drive *drive = node->drive;
    const movifb_canopen_node_config *config = node->config;
    if (node->last_event != MOVIFB_EVENT_ONLINE) {
        node->last_event = MOVIFB_EVENT_ONLINE;
        tell_drive(drive, MOVIFB_EVENT_ONLINE);
    }
    if (config->output_words != 0) {
        drive->set_outputs(drive->user, config->words, config->output_words);
    }
}

static void unpack_pair(uint16_t *words, const uint8_t *bytes)
{
    uint32_t pair = get_le32(bytes);
    words[0] = (uint16_t)pair;
    words[1] = (uint16_t)(pair >> 16);
}

static bool unpack(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    const uint8_t *bytes = pdo->frame.data;
    uint16_t *words = pdo->words;
    if (words == NULL) {
        /* The drive may have changed its mind since the frame came. */
        return movifb_canopen_access_entries(node, pdo, bytes, MOVIFB_TRY_WRITE) &&
               movifb_canopen_access_entries(node, pdo, bytes, MOVIFB_WRITE_VOLATILE);
    }
    size_t last_pair = pdo->count - 2U;
    unpack_pair(words, bytes);
    unpack_pair(words + last_pair, bytes + 2 * last_pair);
    return true;
}

/* What is due among these RPDOs reaches the drive together. */
static void apply(movifb_canopen_node *node, movifb_canopen_pdo *pdo, const movifb_canopen_pdo *end)
{
    bool has_outputs = false;
    for (; pdo != end; pdo++) {
        if (pdo->is_due) {
            pdo->is_due = false;
            has_outputs |= unpack(node, pdo);
        }
    }
    if (has_outputs) {
        movifb_canopen_deliver_outputs(node);
    }
}

void movifb_canopen_apply_held_rpdos(movifb_canopen_node *node)
{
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

void movifb_canopen_on_rpdo(movifb_canopen_node *node, movifb_canopen_pdo *pdo,
                            const movifb_can_frame *frame)
{
    if (frame->length < pdo->frame.length) {
        pdo->is_short = !node->config->no_length_emcy;
        node->counters.dropped_rpdos++;
        /* Now, since the next frame may be a good one. */
        movifb_canopen_poll_all(node);
        return;
    }
    /* A refused frame neither meets the deadline nor replaces one that waits for the SYNC. */
    if (pdo->words == NULL &&
        !movifb_canopen_access_entries(node, pdo, frame->data, MOVIFB_TRY_WRITE)) {
        return;
    }
    if (pdo->event_ms != 0 || pdo->is_short) {
        pdo->is_short = false;
        movifb_canopen_start_ms(node, &pdo->event, pdo->event_ms);
        node->needs_poll = true;
    }
    /* What this frame or an earlier one has mended counts for this frame. */
    if (node->has_lost_master) {
        movifb_canopen_poll_all(node);
        if (!takes_outputs(node)) {
            node->counters.dropped_rpdos++;
            return;
        }
    }
    memcpy(pdo->frame.data, frame->data, sizeof frame->data);
    pdo->is_due = true;
    if (pdo->type > TYPE_LAST_SYNCHRONOUS) {
        apply(node, pdo, pdo + 1);
        if (pdo->type == TYPE_VENDOR_EVENT && node->config->pairs_type_254) {
            trigger_paired_tpdo(node, pdo);
        }
    }
}

unsigned movifb_canopen_poll_rpdos(movifb_canopen_node *node)
{
    unsigned causes = 0;
    for (movifb_canopen_pdo *pdo = node->config->pdos; pdo != node->tpdos; pdo++) {
        causes |= (unsigned)pdo->is_short << CAUSE_SHORT_RPDO;
        if (movifb_canopen_watch(node, &pdo->event) == TIMER_EXPIRED) {
            causes |= 1U << CAUSE_LATE_RPDO;
        }
    }
    return causes;
}
