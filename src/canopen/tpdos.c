#include "tpdos.h"

#include "../core/bytes.h"
#include "image.h"
#include "link.h"
#include "mapping.h"
#include "pdo.h"
#include "pdo_data.h"

enum {
    DEFAULT_SAMPLE_MS = 10,
    INHIBIT_STEPS_PER_MS = 10,
    US_PER_INHIBIT_STEP = 100
};

static void pack(const movifb_canopen_tpdos *tpdos, movifb_canopen_pdo *pdo)
{
    if (pdo->words != NULL) {
        pack_words(pdo);
    } else if (pdo->has_bits) {
        tpdos->image->bit_mapping->pack(tpdos->image, pdo);
    } else {
        movifb_pdo_pack_entries(tpdos->image, pdo);
    }
}

static void sample(const movifb_canopen_tpdos *tpdos, movifb_canopen_pdo *pdo)
{
    pdo->is_sampled = true;
    pack(tpdos, pdo);
}

/* The first sample after a start counts as a change. */
static void sample_for_change(const movifb_canopen_tpdos *tpdos, movifb_canopen_pdo *pdo)
{
    const uint8_t *data = pdo->frame.data;
    uint32_t low = get_le32(data);
    uint32_t high = get_le32(data + sizeof low);
    pack(tpdos, pdo);
    if (!pdo->is_sampled || low != get_le32(data) || high != get_le32(data + sizeof low)) {
        pdo->is_due = pdo->is_sampled = true;
    }
}

/* It stays due if the port has no room. */
static void send(const movifb_canopen_tpdos *tpdos, movifb_canopen_pdo *pdo)
{
    pdo->is_due = !movifb_can_link_send(tpdos->link, &pdo->frame);
}

void movifb_tpdos_on_sync(movifb_canopen_tpdos *tpdos)
{
    movifb_can_image_read_inputs(tpdos->image);
    for (movifb_canopen_pdo *pdo = tpdos->first, *end = tpdos->end; pdo != end; pdo++) {
        if (!carries_data(pdo)) {
            continue;
        }
        if (is_cyclic(pdo) && ++pdo->syncs >= pdo->type) {
            pdo->syncs = 0;
            pack(tpdos, pdo);
            send(tpdos, pdo);
        } else if (pdo->type == TYPE_REMOTE_AT_SYNC) {
            sample(tpdos, pdo);
        } else if (pdo->type == TYPE_SYNCHRONOUS_ON_CHANGE) {
            sample_for_change(tpdos, pdo);
            if (pdo->is_due) {
                send(tpdos, pdo);
            }
        }
    }
}

bool movifb_tpdos_on_remote(movifb_canopen_tpdos *tpdos, uint32_t id)
{
    for (movifb_canopen_pdo *pdo = tpdos->first; pdo != tpdos->end; pdo++) {
        if (pdo->id != id || !carries_data(pdo)) {
            continue;
        }
        if (pdo->type != TYPE_REMOTE_AT_SYNC || !pdo->is_sampled) {
            movifb_can_image_read_inputs(tpdos->image);
            sample(tpdos, pdo);
        }
        pdo->is_due = true;
        return true;
    }
    return false;
}

static bool only_answers(const movifb_canopen_tpdos *tpdos, const movifb_canopen_pdo *pdo)
{
    return pdo->type == TYPE_VENDOR_EVENT && tpdos->config->pairs_type_254;
}

void movifb_tpdos_answer(movifb_canopen_tpdos *tpdos, unsigned number)
{
    if (number < tpdos->config->tpdo_count && only_answers(tpdos, tpdos->first + number)) {
        tpdos->first[number].is_due = tpdos->link->needs_poll = true;
    }
}

static void restart(movifb_canopen_pdo *pdo)
{
    pdo->event.state = TIMER_OFF;
    pdo->is_due = pdo->is_sampled = pdo->has_met_start = false;
    pdo->syncs = 0;
}

uint32_t movifb_tpdos_change(movifb_canopen_tpdos *tpdos, movifb_canopen_pdo *pdo)
{
    restart(pdo);
    return movifb_mapping_resolve(tpdos->image, pdo);
}

void movifb_tpdos_restart(movifb_canopen_tpdos *tpdos)
{
    for (movifb_canopen_pdo *pdo = tpdos->first; pdo != tpdos->end; pdo++) {
        restart(pdo);
    }
}

static bool is_sent_on_events(const movifb_canopen_pdo *pdo)
{
    return pdo->type >= TYPE_VENDOR_EVENT;
}

void movifb_tpdos_poll(movifb_canopen_tpdos *tpdos, bool is_operational)
{
    tpdos->has_work = false;
    for (movifb_canopen_pdo *pdo = tpdos->first; pdo != tpdos->end; pdo++) {
        movifb_can_timer_runs_out(&pdo->delay, tpdos->link);
        if (is_operational && carries_data(pdo)) {
            pdo->is_due |= movifb_can_timer_runs_out(&pdo->event, tpdos->link);
            tpdos->has_work |= pdo->is_due || is_sent_on_events(pdo);
        }
    }
}

static uint32_t inhibit_us(const movifb_canopen_node_config *config, const movifb_canopen_pdo *pdo)
{
    uint32_t steps = pdo->inhibit_100us;
    if (config->inhibit_in_whole_ms) {
        steps = (steps + INHIBIT_STEPS_PER_MS - 1) / INHIBIT_STEPS_PER_MS * INHIBIT_STEPS_PER_MS;
    }
    return steps * US_PER_INHIBIT_STEP;
}

static void send_unless_inhibited(const movifb_canopen_tpdos *tpdos, movifb_canopen_pdo *pdo)
{
    if (pdo->delay.state != TIMER_RUNNING && movifb_can_link_send(tpdos->link, &pdo->frame)) {
        pdo->is_due = false;
        movifb_can_timer_start_us(&pdo->delay, tpdos->link, inhibit_us(tpdos->config, pdo));
        movifb_can_timer_start_ms(&pdo->event, tpdos->link, pdo->event_ms);
    }
}

uint32_t movifb_tpdos_send(movifb_canopen_tpdos *tpdos)
{
    bool watches_changes = false;
    movifb_can_image_read_inputs(tpdos->image);
    for (movifb_canopen_pdo *pdo = tpdos->first; pdo != tpdos->end; pdo++) {
        if (!carries_data(pdo)) {
            continue;
        }
        if (!is_sent_on_events(pdo)) {
            if (pdo->is_due) {
                send(tpdos, pdo);
            }
            continue;
        }
        if (only_answers(tpdos, pdo)) {
            sample(tpdos, pdo);
        } else {
            sample_for_change(tpdos, pdo);
            watches_changes = true;
        }
        if (pdo->is_due) {
            send_unless_inhibited(tpdos, pdo);
        }
    }
    tpdos->has_work = watches_changes;
    uint32_t sample_ms = tpdos->config->sample_ms;
    return watches_changes ? (sample_ms != 0 ? sample_ms : DEFAULT_SAMPLE_MS) * US_PER_MS
                           : MOVIFB_MAX_IDLE_US;
}
