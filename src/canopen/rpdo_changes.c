#include "rpdo_changes.h"

#include "image.h"
#include "link.h"
#include "mapping.h"
#include "outputs.h"
#include "pdo.h"
#include "rpdos.h"

/* No frame could stop them any more. */
static void zero_orphaned_words(movifb_canopen_outputs *outputs)
{
    const word_area *area = &outputs->rpdos->image->outputs;
    bool has_changed = false;
    for (uint16_t *word = area->words; word != area->words + area->count; word++) {
        if (*word != 0 && !movifb_rpdos_carry(outputs->rpdos, word)) {
            *word = 0;
            has_changed = true;
        }
    }
    if (has_changed && gate_is_flowing(&outputs->gate)) {
        movifb_gate_deliver(&outputs->gate, area->count);
    } else if (has_changed) {
        movifb_can_outputs_stop(outputs, MOVIFB_EVENT_STOPPED);
    }
}

/* Once it has begun, or the motor may be running, a deadline cannot wait for the next frame. */
static void restart_deadline(movifb_canopen_outputs *outputs, movifb_canopen_pdo *pdo)
{
    movifb_canopen_link *link = outputs->rpdos->link;
    bool is_watched = pdo->event.state != TIMER_OFF || are_in_force(outputs);
    uint32_t time_ms = carries_data(pdo) ? pdo->event_ms : 0U;
    movifb_can_timer_start_ms(&pdo->event, link, is_watched ? time_ms : 0);
    movifb_can_timer_start_ms(&pdo->delay, link, pdo->is_due ? time_ms : 0);
}

uint32_t movifb_rpdo_change(movifb_canopen_outputs *outputs, movifb_canopen_pdo *pdo, unsigned what)
{
    movifb_canopen_rpdos *rpdos = outputs->rpdos;
    bool carried_data = carries_data(pdo);
    bool may_hold_stop = what == PDO_MAPPING ? pdo->is_due : movifb_rpdos_awaits_change(rpdos, pdo);
    uint32_t outcome = movifb_mapping_resolve(rpdos->image, pdo);
    movifb_rpdos_index(rpdos);

    bool gives_up_words = what == PDO_MAPPING || !carries_data(pdo);
    bool gives_up_deadline = !carries_data(pdo) && pdo->event.state != TIMER_OFF;
    if (gives_up_words || !is_synchronous(pdo)) {
        if ((may_hold_stop || gives_up_deadline) && are_in_force(outputs)) {
            movifb_can_outputs_stop(outputs, MOVIFB_EVENT_STOPPED);
        } else if (gives_up_words && pdo->has_delivered) {
            zero_orphaned_words(outputs);
        }
        forget_frames(pdo);
        pdo->has_delivered &= carries_data(pdo);
    }
    if (what == PDO_EVENT || carried_data != carries_data(pdo)) {
        restart_deadline(outputs, pdo);
    }
    return outcome;
}
