#include "rpdos.h"

#include "../core/bytes.h"
#include "image.h"
#include "link.h"
#include "mapping.h"
#include "news.h"
#include "pdo.h"
#include "pdo_data.h"
#include "wire.h"

static bool have_overlap(const movifb_canopen_rpdos *rpdos)
{
    const word_area *outputs = &rpdos->image->outputs;
    uint8_t is_mapped[(UINT8_MAX + 1) / 8] = {0}; /* a bit for each word */
    for (const movifb_canopen_pdo *pdo = rpdos->first; pdo != rpdos->end; pdo++) {
        for (unsigned i = 0; carries_data(pdo) && i < pdo->count; i++) {
            uint16_t index = entry_index(pdo->entries[i]);
            unsigned word = (unsigned)index - outputs->index;
            if (pdo->of_profile >> i & 1 && movifb_rpdos_carrier(rpdos, index) != pdo) {
                return true;
            }
            if (word >= outputs->count) {
                continue;
            }
            if (is_mapped[word / 8] >> word % 8 & 1) {
                return true;
            }
            is_mapped[word / 8] = (uint8_t)(is_mapped[word / 8] | 1U << word % 8);
        }
    }
    return false;
}

void movifb_rpdos_index(movifb_canopen_rpdos *rpdos)
{
    bool shares_id = false;
    for (movifb_canopen_pdo *pdo = rpdos->first; pdo != rpdos->end; pdo++) {
        pdo->first_in_bucket = pdo->next_in_bucket = NULL;
    }
    /* Backwards, so that RPDOs with one identifier are found in the order of their numbers. */
    for (movifb_canopen_pdo *pdo = rpdos->end; pdo != rpdos->first;) {
        pdo--;
        if (carries_data(pdo)) {
            movifb_canopen_pdo *bucket = bucket_of(rpdos, pdo->frame.id);
            shares_id |= first_rpdo(rpdos, pdo->frame.id) != NULL;
            pdo->next_in_bucket = bucket->first_in_bucket;
            bucket->first_in_bucket = pdo;
        }
    }
    rpdos->overlap = shares_id || have_overlap(rpdos);
}

void movifb_rpdos_supersede(movifb_canopen_rpdos *rpdos, uint32_t entry, uint32_t value)
{
    uint8_t bytes[sizeof value];
    put_le32(bytes, value);
    for (movifb_canopen_pdo *pdo = rpdos->first; pdo != rpdos->end; pdo++) {
        unsigned place = movifb_pdo_place_of(pdo, entry_index(entry));
        if (pdo->is_due && place != NOWHERE) {
            movifb_canopen_copy_bits(pdo->frame.data, place, bytes, 0, entry_bits(entry));
        }
    }
}

static void supersede_others(movifb_canopen_rpdos *rpdos, movifb_canopen_pdo *pdo)
{
    for (unsigned i = 0; i < pdo->count; i++) {
        uint32_t entry = pdo->entries[i];
        if (is_output(rpdos->image, entry_index(entry))) {
            unsigned place = movifb_pdo_place_of(pdo, entry_index(entry));
            movifb_rpdos_supersede(rpdos, entry,
                                   movifb_pdo_get_output(pdo->frame.data, place, entry));
        }
    }
}

/* The first frame begins the deadline, or a SYNC that never comes would go unnoticed. */
static void await_sync(movifb_canopen_rpdos *rpdos, movifb_canopen_pdo *pdo, uint32_t age_us)
{
    movifb_can_timer_start_us(&pdo->delay, rpdos->link, pdo->event_ms * US_PER_MS - age_us);
    if (pdo->event.state == TIMER_OFF) {
        movifb_can_timer_start_ms(&pdo->event, rpdos->link, pdo->event_ms);
    }
}

void movifb_rpdos_keep(movifb_canopen_rpdos *rpdos, movifb_canopen_pdo *pdo, const uint8_t *bytes,
                       uint32_t age_us)
{
    keep_frame(pdo, bytes);
    pdo->delay.state = TIMER_OFF; /* an earlier frame's wait is not this one's */
    if (pdo->event_ms != 0 && is_synchronous(pdo)) {
        await_sync(rpdos, pdo, age_us);
    }
    if (rpdos->overlap) {
        supersede_others(rpdos, pdo);
    }
}

static void meet_deadline(movifb_canopen_link *link, movifb_canopen_pdo *pdo)
{
    movifb_can_timer_start_ms(&pdo->event, link, pdo->event_ms);
    movifb_can_timer_count_from_arrival(&pdo->event, link);
}

void movifb_rpdos_meet_deadlines(movifb_canopen_rpdos *rpdos, movifb_canopen_pdo *first,
                                 const movifb_canopen_pdo *end)
{
    for (movifb_canopen_pdo *pdo = first; pdo != end; pdo++) {
        if (pdo->is_due) {
            meet_deadline(rpdos->link, pdo);
        }
    }
}

static void unpack_entries(movifb_canopen_rpdos *rpdos, movifb_canopen_pdo *pdo)
{
    const movifb_canopen_image *image = rpdos->image;
    bool is_refused =
        pdo->has_bits ? !image->bit_mapping->unpack(image, pdo) : !unpack_whole_entries(image, pdo);
    if (is_refused) {
        rpdos->link->counters->dropped_rpdos++;
    }
    if (is_refused != pdo->is_refused) {
        pdo->is_refused = is_refused;
        rpdos->link->needs_poll = true;
    }
}

bool movifb_rpdos_unpack(movifb_canopen_rpdos *rpdos, movifb_canopen_pdo *first,
                         const movifb_canopen_pdo *end)
{
    bool has_any = false;
    for (movifb_canopen_pdo *pdo = first; pdo != end; pdo++) {
        if (!pdo->is_due) {
            continue;
        }
        has_any = pdo->has_delivered = true;
        pdo->is_due = false;
        if (pdo->event_ms != 0) {
            meet_deadline(rpdos->link, pdo);
        }
        if (pdo->words != NULL) {
            unpack_words(pdo);
        } else {
            unpack_entries(rpdos, pdo);
        }
    }
    return has_any;
}

void movifb_rpdos_drop(movifb_canopen_rpdos *rpdos, movifb_canopen_pdo *first,
                       const movifb_canopen_pdo *end)
{
    for (movifb_canopen_pdo *pdo = first; pdo != end; pdo++) {
        if (pdo->is_due) {
            pdo->is_due = false;
            rpdos->link->counters->dropped_rpdos++;
        }
    }
}

bool movifb_rpdos_awaits_change(const movifb_canopen_rpdos *rpdos, const movifb_canopen_pdo *pdo)
{
    return pdo->is_due && movifb_pdo_changes_outputs(rpdos->image, pdo, pdo->frame.data);
}

const movifb_canopen_pdo *movifb_rpdos_carrier(const movifb_canopen_rpdos *rpdos, uint16_t index)
{
    for (const movifb_canopen_pdo *pdo = rpdos->first; pdo != rpdos->end; pdo++) {
        if (movifb_pdo_place_of(pdo, index) != NOWHERE) {
            return pdo;
        }
    }
    return NULL;
}

void movifb_rpdos_restart(movifb_canopen_rpdos *rpdos)
{
    for (movifb_canopen_pdo *pdo = rpdos->first; pdo != rpdos->end; pdo++) {
        pdo->event.state = TIMER_OFF;
        forget_frames(pdo);
    }
}

unsigned movifb_rpdos_poll(movifb_canopen_rpdos *rpdos)
{
    unsigned news = 0;
    for (movifb_canopen_pdo *pdo = rpdos->first; pdo != rpdos->end; pdo++) {
        if (movifb_can_timer_runs_out(&pdo->event, rpdos->link)) {
            news |= NEWS_JUST_LOST;
        }
        news |= (pdo->event.state != TIMER_OFF ? NEWS_WATCHING : 0U) |
                (pdo->event.state == TIMER_EXPIRED ? NEWS_LATE_RPDO : 0U) |
                (pdo->is_short ? NEWS_SHORT_RPDO : 0U) |
                (pdo->is_refused ? NEWS_REFUSED_VALUE : 0U);
    }
    return news;
}

unsigned movifb_rpdos_longest_ms(const movifb_canopen_rpdos *rpdos)
{
    unsigned longest_ms = 0;
    for (const movifb_canopen_pdo *pdo = rpdos->first; pdo != rpdos->end; pdo++) {
        if (carries_data(pdo) && pdo->event_ms > longest_ms) {
            longest_ms = pdo->event_ms;
        }
    }
    return longest_ms;
}
