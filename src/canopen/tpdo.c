#include "../core/bytes.h"
#include "../core/deadline.h"
#include "../core/drive_calls.h"
#include "node_parts.h"

enum {
    DEFAULT_SAMPLE_MS = 10,
    INHIBIT_STEPS_PER_MS = 10,
    US_PER_INHIBIT_STEP = 100
};

static void read_drive(const movifb_canopen_node_config *config)
{
    if (config->input_words != 0) {
        read_inputs(config->drive, inputs_of(config), config->input_words);
    }
}

static uint32_t value_of_entry(const movifb_canopen_node *node, uint32_t entry)
{
    uint16_t index = (uint16_t)(entry >> 16);
    const uint16_t *word = movifb_canopen_word_at(node, index, true);
    if (word != NULL) {
        return *word;
    }
    if (index == INDEX_ERROR_REGISTER) {
        return node->error_register;
    }
    movifb_access access = {.index = (uint16_t)(index - node->config->params_offset),
                            .subindex = (uint8_t)(entry >> 8),
                            .service = MOVIFB_READ};
    return movifb_drive_access(node->config->drive, &access) == MOVIFB_OK ? access.value : 0;
}

static void pack(const movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    uint8_t *at = pdo->data;
    const uint16_t *word = pdo->words;
    pdo->flags |= PDO_IS_SAMPLED;
    if (word != NULL) {
        for (const uint8_t *end = at + pdo->length; at != end; at += 2) {
            put_le16(at, *word++);
        }
        return;
    }
    for (unsigned i = 0; i < pdo->count; i++) {
        uint8_t size = entry_bytes(pdo->entries[i]);
        movifb_canopen_put(at, size, value_of_entry(node, pdo->entries[i]));
        at += size;
    }
}

/* The first sample after a start counts as a change. */
static void pack_and_compare(const movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    uint8_t before[FRAME_BYTES];
    bool was_sampled = (pdo->flags & PDO_IS_SAMPLED) != 0;
    memcpy(before, pdo->data, sizeof before);
    pack(node, pdo);
    if (!was_sampled || memcmp(before, pdo->data, sizeof before) != 0) {
        pdo->flags |= PDO_IS_DUE;
    }
}

static bool send_if_due(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    if (!(pdo->flags & PDO_IS_DUE) || !movifb_canopen_send(node, pdo->id, pdo->data, pdo->length)) {
        return false;
    }
    pdo->flags &= (uint8_t)~PDO_IS_DUE;
    return true;
}

void movifb_canopen_send_synchronous(movifb_canopen_node *node)
{
    const movifb_canopen_node_config *config = node->config;
    read_drive(config);
    for (movifb_canopen_pdo *pdo = tpdos_of(config), *end = end_of_pdos(config); pdo != end;
         pdo++) {
        uint8_t type = pdo->type;
        if (!carries_data(pdo) || type > TYPE_REMOTE_AT_SYNC) {
            continue;
        }
        if (type == 0) {
            pack_and_compare(node, pdo);
        } else if (type == TYPE_REMOTE_AT_SYNC) {
            pack(node, pdo);
        } else if (++pdo->syncs >= type) {
            pdo->syncs = 0;
            pdo->flags |= PDO_IS_DUE;
            pack(node, pdo);
        }
        send_if_due(node, pdo);
    }
}

bool movifb_canopen_on_remote(movifb_canopen_node *node, uint32_t id)
{
    const movifb_canopen_node_config *config = node->config;
    for (movifb_canopen_pdo *pdo = tpdos_of(config); pdo != end_of_pdos(config); pdo++) {
        if (pdo->id != id || pdo->length == 0) {
            continue;
        }
        if (pdo->type != TYPE_REMOTE_AT_SYNC || !(pdo->flags & PDO_IS_SAMPLED)) {
            read_drive(config);
            pack(node, pdo);
        }
        pdo->flags |= PDO_IS_DUE;
        node->needs_poll = true;
        movifb_canopen_node_poll(node);
        return true;
    }
    return false;
}

static uint32_t inhibit_us(const movifb_canopen_node_config *config, const movifb_canopen_pdo *pdo)
{
    uint32_t steps = pdo->inhibit_100us;
    if (config->inhibit_in_whole_ms) {
        steps += (INHIBIT_STEPS_PER_MS - steps % INHIBIT_STEPS_PER_MS) % INHIBIT_STEPS_PER_MS;
    }
    return steps * US_PER_INHIBIT_STEP;
}

static void poll_on_events(movifb_canopen_node *node, movifb_canopen_pdo *pdo, uint32_t now_us,
                           uint32_t *idle_us)
{
    const movifb_canopen_node_config *config = node->config;
    if (config->pairs_type_254 && pdo->type == TYPE_VENDOR_EVENT) {
        pack(node, pdo);
    } else {
        pack_and_compare(node, pdo);
        node->watches_drive = true;
        wake_within(idle_us,
                    (config->sample_ms != 0 ? config->sample_ms : (uint32_t)DEFAULT_SAMPLE_MS) *
                        US_PER_MS);
    }
    if ((pdo->flags & PDO_IS_TIMED) && has_passed(pdo->event_due_us, now_us, idle_us)) {
        pdo->flags = (uint8_t)((pdo->flags & ~PDO_IS_TIMED) | PDO_IS_DUE);
    }
    if ((pdo->flags & PDO_IS_INHIBITED) || !send_if_due(node, pdo)) {
        return;
    }
    pdo->inhibit_due_us = now_us + inhibit_us(config, pdo);
    pdo->event_due_us = now_us + pdo->event_ms * US_PER_MS;
    pdo->flags |=
        (uint8_t)((has_passed(pdo->inhibit_due_us, now_us, idle_us) ? 0 : PDO_IS_INHIBITED) |
                  (has_passed(pdo->event_due_us, now_us, idle_us) ? 0 : PDO_IS_TIMED));
}

void movifb_canopen_poll_tpdos(movifb_canopen_node *node, uint32_t now_us, uint32_t *idle_us)
{
    const movifb_canopen_node_config *config = node->config;
    bool has_inputs = false;
    for (movifb_canopen_pdo *pdo = tpdos_of(config), *end = end_of_pdos(config); pdo != end;
         pdo++) {
        if ((pdo->flags & PDO_IS_INHIBITED) && has_passed(pdo->inhibit_due_us, now_us, idle_us)) {
            pdo->flags &= (uint8_t)~PDO_IS_INHIBITED;
        }
        if (node->state != MOVIFB_NMT_OPERATIONAL || !carries_data(pdo)) {
            continue;
        }
        if (pdo->type < TYPE_VENDOR_EVENT) {
            send_if_due(node, pdo);
            continue;
        }
        if (!has_inputs) {
            read_drive(config);
            has_inputs = true;
        }
        poll_on_events(node, pdo, now_us, idle_us);
    }
}
