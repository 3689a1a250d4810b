#include "outputs.h"

#include "image.h"
#include "link.h"
#include "objects.h"
#include "pdo.h"
#include "pdo_data.h"
#include "rpdos.h"
#include "wire.h"

void movifb_can_outputs_forget(movifb_canopen_outputs *outputs)
{
    for (movifb_canopen_pdo *pdo = outputs->rpdos->first; pdo != outputs->rpdos->end; pdo++) {
        pdo->is_due = false;
    }
    outputs->is_transfer_stale = true;
}

void movifb_can_outputs_stop(movifb_canopen_outputs *outputs, movifb_event event)
{
    movifb_can_outputs_forget(outputs);
    movifb_gate_stop(&outputs->gate, event, false);
}

void movifb_can_outputs_lose(movifb_canopen_outputs *outputs, bool hold)
{
    const movifb_canopen_rpdos *rpdos = outputs->rpdos;
    for (const movifb_canopen_pdo *pdo = rpdos->first; pdo != rpdos->end; pdo++) {
        if (are_in_force(outputs) && movifb_rpdos_awaits_change(rpdos, pdo)) {
            hold = false;
        }
    }
    movifb_can_outputs_forget(outputs);
    movifb_gate_lose(&outputs->gate, hold, rpdos->link->polled_us);
}

void movifb_can_outputs_refuse(movifb_canopen_outputs *outputs)
{
    movifb_canopen_link *link = outputs->rpdos->link;
    if (are_in_force(outputs)) {
        movifb_can_outputs_forget(outputs);
        movifb_gate_refuse(&outputs->gate, port_now_us(link->port));
        outputs->has_refused = link->needs_poll = true;
    }
}

static void drop_waiting(movifb_canopen_outputs *outputs, movifb_canopen_pdo *pdo)
{
    if (movifb_rpdos_awaits_change(outputs->rpdos, pdo)) {
        movifb_can_outputs_refuse(outputs);
    }
    pdo->is_due = false;
}

static bool is_stale(const movifb_canopen_outputs *outputs, uint32_t age_us)
{
    return movifb_gate_is_stale(&outputs->gate, age_us, port_now_us(outputs->rpdos->link->port));
}

static bool is_past_deadline(const movifb_canopen_pdo *pdo, uint32_t age_us)
{
    return pdo->event_ms != 0 && age_us >= pdo->event_ms * US_PER_MS;
}

bool movifb_can_outputs_take(movifb_canopen_outputs *outputs, movifb_canopen_pdo *pdo,
                             const uint8_t *bytes, bool is_open)
{
    movifb_canopen_rpdos *rpdos = outputs->rpdos;
    uint32_t age_us = port_input_age_us(rpdos->link->port);
    bool is_too_old = age_us != 0 && (is_stale(outputs, age_us) || is_past_deadline(pdo, age_us));
    if (is_open && !is_too_old) {
        movifb_rpdos_keep(rpdos, pdo, bytes, age_us);
        return true;
    }
    rpdos->link->counters->dropped_rpdos++;
    drop_waiting(outputs, pdo);
    if (movifb_pdo_changes_outputs(rpdos->image, pdo, bytes)) {
        movifb_can_outputs_refuse(outputs);
    }
    return false;
}

void movifb_can_outputs_deliver(movifb_canopen_outputs *outputs)
{
    movifb_canopen_link *link = outputs->rpdos->link;
    if (outputs->gate.limit_us != 0) {
        gate_feed(&outputs->gate, port_now_us(link->port));
        link->needs_poll = true;
    }
    movifb_gate_deliver(&outputs->gate, outputs->rpdos->image->outputs.count);
}

bool movifb_can_outputs_apply(movifb_canopen_outputs *outputs, movifb_canopen_pdo *first,
                              const movifb_canopen_pdo *end)
{
    if (!movifb_rpdos_unpack(outputs->rpdos, first, end)) {
        return false;
    }
    movifb_can_outputs_deliver(outputs);
    return true;
}

static bool is_frame_stale(const movifb_canopen_outputs *outputs)
{
    uint32_t age_us = port_input_age_us(outputs->rpdos->link->port);
    return age_us != 0 && is_stale(outputs, age_us);
}

void movifb_can_outputs_on_late_sync(movifb_canopen_outputs *outputs)
{
    if (!is_frame_stale(outputs)) {
        return;
    }
    for (movifb_canopen_pdo *pdo = outputs->rpdos->first; pdo != outputs->rpdos->end; pdo++) {
        drop_waiting(outputs, pdo);
    }
}

void movifb_can_outputs_begin_download(movifb_canopen_outputs *outputs, bool is_open)
{
    outputs->is_transfer_stale = !is_open || is_frame_stale(outputs);
}

void movifb_can_outputs_miss(movifb_canopen_outputs *outputs)
{
    movifb_can_outputs_forget(outputs); /* also a run that would start the motor at its SYNC */
    movifb_can_outputs_refuse(outputs);
}

void movifb_can_outputs_miss_request(movifb_canopen_outputs *outputs, const uint8_t *request)
{
    bool is_download = (request[0] & SDO_COMMAND) == REQUEST_DOWNLOAD ||
                       (request[0] & (SDO_COMMAND | BLOCK_END)) == REQUEST_BLOCK_DOWNLOAD;
    if (is_download && is_output(outputs->rpdos->image, get_le16(request + 1))) {
        movifb_can_outputs_miss(outputs);
    }
}

bool movifb_can_outputs_admit(movifb_canopen_outputs *outputs, uint32_t entry, uint32_t value,
                              bool is_change, bool is_open)
{
    if (is_open && !outputs->is_transfer_stale && !is_frame_stale(outputs)) {
        movifb_rpdos_supersede(outputs->rpdos, entry, value);
        return true;
    }
    if (is_change) {
        movifb_can_outputs_refuse(outputs);
    }
    return false;
}

uint32_t movifb_can_outputs_write(movifb_canopen_outputs *outputs, uint16_t index, uint16_t value,
                                  bool is_open)
{
    uint16_t *word = word_at(&outputs->rpdos->image->outputs, index);
    if (!movifb_can_outputs_admit(outputs, MOVIFB_PDO_ENTRY(index, 0, WORD_BITS), value,
                                  value != *word, is_open)) {
        /* Masters write every default back, in any state. */
        return value == *word ? ACCEPTED : MOVIFB_ABORT_WRONG_STATE;
    }
    if (value != *word || are_in_force(outputs)) {
        *word = value;
        movifb_can_outputs_deliver(outputs);
    }
    return ACCEPTED;
}

bool movifb_can_outputs_have_expired(movifb_canopen_outputs *outputs, unsigned limit_ms)
{
    movifb_canopen_link *link = outputs->rpdos->link;
    movifb_gate *gate = &outputs->gate;
    if (gate->limit_us == 0 && gate_is_flowing(gate)) {
        gate_feed(gate, link->polled_us); /* which deliveries do only under a limit */
    }
    movifb_gate_supervise(gate, limit_ms * US_PER_MS, link->polled_us);
    return movifb_gate_has_expired(gate, link->polled_us, &link->idle_us);
}

void movifb_can_outputs_poll(movifb_canopen_outputs *outputs)
{
    const movifb_canopen_rpdos *rpdos = outputs->rpdos;
    for (movifb_canopen_pdo *pdo = rpdos->first; pdo != rpdos->end; pdo++) {
        if (pdo->is_due && pdo->event_ms != 0 &&
            movifb_can_timer_runs_out(&pdo->delay, rpdos->link)) {
            drop_waiting(outputs, pdo);
        }
    }
}
