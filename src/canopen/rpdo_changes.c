#include "rpdo_changes.h"

#include "image.h"
#include "link.h"
#include "mapping.h"
#include "outputs.h"
#include "pdo.h"
#include "profile.h"
#include "rpdos.h"

/* No frame could stop them any more. */
static void zero_orphans(movifb_canopen_outputs *outputs, const movifb_canopen_pdo *pdo)
{
    const word_area *area = &outputs->rpdos->image->outputs;
    const movifb_canopen_profile *profile = outputs->rpdos->image->profile;
    bool has_changed =
        profile != NULL && profile->calls->rpdos->abandon_orphans(outputs->rpdos, pdo);
    for (unsigned i = 0; i < area->count; i++) {
        if (area->words[i] != 0 &&
            movifb_rpdos_carrier(outputs->rpdos, (uint16_t)(area->index + i)) == NULL) {
            area->words[i] = 0;
            has_changed = true;
        }
    }
    if (has_changed && gate_is_flowing(&outputs->gate)) {
        movifb_gate_deliver(&outputs->gate, area->count);
    } else if (has_changed) {
        movifb_can_outputs_stop(outputs, MOVIFB_EVENT_STOPPED);
    }
}

/* Another RPDO may still carry words that this one has brought, and must answer for them. */
static void give_up_words(movifb_canopen_outputs *outputs, const movifb_canopen_pdo *pdo)
{
    if (!pdo->has_delivered) {
        return;
    }
    zero_orphans(outputs, pdo);
    for (movifb_canopen_pdo *heir = outputs->rpdos->first; heir != outputs->rpdos->end; heir++) {
        heir->has_delivered = carries_data(heir);
    }
}

/* Once it has begun, or the motor may be running, a deadline cannot wait for the next frame. */
static void follow_deadline(movifb_canopen_outputs *outputs, movifb_canopen_pdo *pdo)
{
    movifb_canopen_link *link = outputs->rpdos->link;
    bool is_watched = pdo->event.state != TIMER_OFF || are_in_force(outputs);
    uint16_t time_ms = deadline_ms_of(pdo);
    if (time_ms != pdo->deadline_ms) {
        pdo->deadline_ms = time_ms;
        movifb_can_timer_start_ms(&pdo->event, link, is_watched ? time_ms : 0);
        movifb_can_timer_start_ms(&pdo->delay, link, pdo->is_due ? time_ms : 0);
    }
}

uint32_t movifb_rpdo_change(movifb_canopen_outputs *outputs, movifb_canopen_pdo *pdo,
                            bool is_remapped)
{
    movifb_canopen_rpdos *rpdos = outputs->rpdos;
    /* Under a new mapping, nothing tells what a waiting frame meant. */
    bool may_hold_stop = is_remapped ? pdo->is_due : movifb_rpdos_awaits_change(rpdos, pdo);
    uint32_t outcome = movifb_mapping_resolve(rpdos->image, pdo);
    movifb_rpdos_index(rpdos);

    bool has_other_words = is_remapped || !carries_data(pdo);
    bool drops_frame = has_other_words || !is_synchronous(pdo);
    bool ends_deadline = !carries_data(pdo) && pdo->event.state != TIMER_OFF;
    if (are_in_force(outputs) && ((drops_frame && may_hold_stop) || ends_deadline)) {
        movifb_can_outputs_stop(outputs, MOVIFB_EVENT_STOPPED);
    }
    if (has_other_words) {
        give_up_words(outputs, pdo);
    }
    if (drops_frame) {
        forget_frames(pdo);
    }
    follow_deadline(outputs, pdo);
    return outcome;
}
