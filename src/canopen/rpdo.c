#include "../core/bytes.h"
#include "../core/deadline.h"
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "node_parts.h"

void movifb_canopen_deliver_outputs(movifb_canopen_node *node)
{
    const movifb_canopen_node_config *config = node->config;
    if (node->last_event != MOVIFB_EVENT_ONLINE) {
        node->last_event = MOVIFB_EVENT_ONLINE;
        tell_drive(config->drive, MOVIFB_EVENT_ONLINE);
    }
    if (config->output_words != 0) {
        config->drive->set_outputs(config->drive->user, config->words, config->output_words);
    }
}

/* One pass over a mapping: a trial, which fails if a parameter would refuse, or the real thing. */
static bool unpack_entries(movifb_canopen_node *node, const movifb_canopen_pdo *pdo,
                           const uint8_t *at, bool is_trial)
{
    const movifb_canopen_node_config *config = node->config;
    for (unsigned i = 0; i < pdo->count; i++) {
        uint16_t index = (uint16_t)(pdo->entries[i] >> 16);
        uint8_t size = entry_bytes(pdo->entries[i]);
        uint16_t *word = movifb_canopen_word_at(node, index, false);
        movifb_access access = {
            .index = (uint16_t)(index - config->params_offset),
            .subindex = (uint8_t)(pdo->entries[i] >> 8),
            .service = MOVIFB_WRITE_VOLATILE,
            .type = type_of_bytes(size),
            .value = movifb_canopen_get(at, size),
        };
        at += size;
        if (word != NULL) {
            *word = is_trial ? *word : (uint16_t)access.value;
        } else if (index < INDEX_FIRST_PARAM) {
            continue; /* a dummy */
        } else if (!is_trial) {
            movifb_drive_access(config->drive, &access);
        } else if (movifb_drive_try_write(config->drive, &access) != MOVIFB_OK) {
            node->counters.dropped_rpdos++;
            return false;
        }
    }
    return true;
}

static bool unpack(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    uint16_t *word = pdo->words;
    pdo->flags &= (uint8_t)~PDO_IS_DUE;
    if (word != NULL) {
        for (const uint8_t *at = pdo->data, *end = at + pdo->length; at != end; at += 2) {
            *word++ = get_le16(at);
        }
        return true;
    }
    /* The drive may have changed its mind since the frame came. */
    return unpack_entries(node, pdo, pdo->data, true) &&
           unpack_entries(node, pdo, pdo->data, false);
}

static void restart_deadline(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    pdo->flags &= (uint8_t) ~(PDO_IS_SHORT | PDO_IS_LATE | PDO_IS_TIMED);
    if (pdo->event_ms != 0) {
        pdo->flags |= PDO_IS_TIMED;
        pdo->event_due_us = movifb_canopen_now_us(node) + pdo->event_ms * US_PER_MS;
    }
    node->needs_poll = true;
}

static void apply_at_once(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    const movifb_canopen_node_config *config = node->config;
    if (unpack(node, pdo)) {
        movifb_canopen_deliver_outputs(node);
    }
    size_t number = (size_t)(pdo - config->pdos);
    if (config->pairs_type_254 && pdo->type == TYPE_VENDOR_EVENT && number < config->tpdo_count &&
        tpdos_of(config)[number].type == TYPE_VENDOR_EVENT) {
        tpdos_of(config)[number].flags |= PDO_IS_DUE;
        node->needs_poll = true;
    }
}

static void take(movifb_canopen_node *node, movifb_canopen_pdo *pdo, const movifb_can_frame *frame)
{
    if (frame->length < pdo->length) {
        pdo->flags = (uint8_t)(pdo->flags | (node->config->no_length_emcy ? 0 : PDO_IS_SHORT));
        node->counters.dropped_rpdos++;
        /* Now, since the next frame may be a good one. */
        node->needs_poll = true;
        movifb_canopen_node_poll(node);
        return;
    }
    /* A refused frame neither meets the deadline nor replaces one that waits for the SYNC. */
    if (pdo->words == NULL && !unpack_entries(node, pdo, frame->data, true)) {
        return;
    }
    if (pdo->event_ms != 0 || (pdo->flags & PDO_IS_SHORT)) {
        restart_deadline(node, pdo);
    }
    /* What this frame or an earlier one has mended counts for this frame. */
    if (node->has_lost_master) {
        movifb_canopen_node_poll(node);
        if (!takes_outputs(node)) {
            node->counters.dropped_rpdos++;
            return;
        }
    }
    memcpy(pdo->data, frame->data, sizeof pdo->data);
    pdo->flags |= PDO_IS_DUE;
    if (pdo->type > TYPE_LAST_SYNCHRONOUS) {
        apply_at_once(node, pdo);
    }
}

bool movifb_canopen_on_rpdo(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    for (movifb_canopen_pdo *pdo = node->config->pdos, *end = tpdos_of(node->config); pdo != end;
         pdo++) {
        if (is_valid_on(pdo->id, frame->id) && pdo->length != 0) {
            take(node, pdo, frame);
            return true;
        }
    }
    return false;
}

void movifb_canopen_apply_held_rpdos(movifb_canopen_node *node)
{
    bool has_outputs = false;
    for (movifb_canopen_pdo *pdo = node->config->pdos, *end = tpdos_of(node->config); pdo != end;
         pdo++) {
        if (pdo->flags & PDO_IS_DUE) {
            has_outputs |= unpack(node, pdo);
        }
    }
    if (has_outputs) {
        movifb_canopen_deliver_outputs(node);
    }
}

unsigned movifb_canopen_poll_rpdos(movifb_canopen_node *node, uint32_t now_us, uint32_t *idle_us)
{
    unsigned flags = 0;
    for (movifb_canopen_pdo *pdo = node->config->pdos, *end = tpdos_of(node->config); pdo != end;
         pdo++) {
        if ((pdo->flags & PDO_IS_TIMED) && has_passed(pdo->event_due_us, now_us, idle_us)) {
            pdo->flags = (uint8_t)((pdo->flags & ~PDO_IS_TIMED) | PDO_IS_LATE);
        }
        flags |= pdo->flags;
    }
    return (flags & PDO_IS_SHORT ? 1U << CAUSE_SHORT_RPDO : 0) |
           (flags & PDO_IS_LATE ? 1U << CAUSE_LATE_RPDO : 0);
}
