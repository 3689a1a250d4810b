#include "../core/blocks.h"
#include "../core/bytes.h"
#include "../core/deadline.h"
#include "../core/drive_calls.h"
#include "node_parts.h"

enum {
    DEFAULT_SAMPLE_MS = 10,
    INHIBIT_STEPS_PER_MS = 10,
    US_PER_INHIBIT_STEP = 100
};

void movifb_canopen_read_inputs(const movifb_canopen_node *node)
{
    const word_area *inputs = &node->areas[INPUTS];
    if (inputs->count != 0) {
        read_inputs(node->drive, inputs->words, inputs->count);
    }
}

static void pack_pair(uint8_t *bytes, const uint16_t *words)
{
    put_le32(bytes, (uint32_t)words[1] << 16 | words[0]);
}

static inline void pack(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    const uint16_t *words = pdo->words;
    pdo->is_sampled = true;
    if (words == NULL) {
        movifb_canopen_pack_entries(node, pdo);
        return;
    }
    size_t last_pair = pdo->count - 2U;
    pack_pair(pdo->frame.data, words);
    pack_pair(pdo->frame.data + 2 * last_pair, words + last_pair);
}

/* The first sample after a start counts as a change. */
static void pack_and_compare(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    uint8_t before[FRAME_BYTES];
    bool was_sampled = pdo->is_sampled;
    memcpy(before, pdo->frame.data, sizeof before);
    pack(node, pdo);
    if (!was_sampled || !movifb_equal(before, pdo->frame.data, sizeof before)) {
        pdo->is_due = true;
    }
}

static bool send_if_due(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    if (!pdo->is_due || !movifb_canopen_send(node, &pdo->frame)) {
        return false;
    }
    pdo->is_due = false;
    return true;
}

void movifb_canopen_send_synchronous(movifb_canopen_node *node)
{
    movifb_canopen_read_inputs(node);
    for (movifb_canopen_pdo *pdo = node->tpdos; pdo != node->end_of_pdos; pdo++) {
        unsigned type = pdo->type;
        if (!carries_data(pdo) || type > TYPE_REMOTE_AT_SYNC) {
            continue;
        }
        if (type == 0) {
            pack_and_compare(node, pdo);
        } else if (type == TYPE_REMOTE_AT_SYNC) {
            pack(node, pdo);
        } else if (++pdo->syncs >= type) {
            pdo->syncs = 0;
            pdo->is_due = true;
            pack(node, pdo);
        }
        send_if_due(node, pdo);
    }
}

bool movifb_canopen_on_remote(movifb_canopen_node *node, uint32_t id)
{
    for (movifb_canopen_pdo *pdo = node->tpdos; pdo != node->end_of_pdos; pdo++) {
        if (pdo->id != id || !carries_data(pdo)) {
            continue;
        }
        if (pdo->type != TYPE_REMOTE_AT_SYNC || !pdo->is_sampled) {
            movifb_canopen_read_inputs(node);
            pack(node, pdo);
        }
        pdo->is_due = true;
        movifb_canopen_poll_all(node);
        return true;
    }
    return false;
}

static uint32_t inhibit_us(const movifb_canopen_node_config *config, const movifb_canopen_pdo *pdo)
{
    uint32_t steps = pdo->inhibit_100us;
    if (config->inhibit_in_whole_ms) {
        steps = (steps + INHIBIT_STEPS_PER_MS - 1) / INHIBIT_STEPS_PER_MS * INHIBIT_STEPS_PER_MS;
    }
    return steps * US_PER_INHIBIT_STEP;
}

static void poll_on_events(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    const movifb_canopen_node_config *config = node->config;
    if (config->pairs_type_254 && pdo->type == TYPE_VENDOR_EVENT) {
        pack(node, pdo);
    } else {
        pack_and_compare(node, pdo);
        node->watches_drive = true;
        wake_within(&node->idle_us,
                    (config->sample_ms != 0 ? config->sample_ms : (uint32_t)DEFAULT_SAMPLE_MS) *
                        US_PER_MS);
    }
    if (movifb_canopen_watch(node, &pdo->event) == TIMER_EXPIRED) {
        pdo->is_due = true;
    }
    if (pdo->inhibit.state != TIMER_RUNNING && send_if_due(node, pdo)) {
        movifb_canopen_start_us(node, &pdo->inhibit, inhibit_us(config, pdo));
        movifb_canopen_start_ms(node, &pdo->event, pdo->event_ms);
    }
}

void movifb_canopen_poll_tpdos(movifb_canopen_node *node)
{
    bool has_inputs = false;
    for (movifb_canopen_pdo *pdo = node->tpdos; pdo != node->end_of_pdos; pdo++) {
        movifb_canopen_watch(node, &pdo->inhibit);
        if (node->state != MOVIFB_NMT_OPERATIONAL || !carries_data(pdo)) {
            continue;
        }
        if (pdo->type < TYPE_VENDOR_EVENT) {
            send_if_due(node, pdo);
            continue;
        }
        if (!has_inputs) {
            movifb_canopen_read_inputs(node);
            has_inputs = true;
        }
        poll_on_events(node, pdo);
    }
}
