#include "gate.h"

#include "drive_calls.h"

void movifb_gate_init(movifb_gate *gate, const movifb_drive *drive, uint16_t *words, size_t count,
                      uint32_t now_us)
{
    *gate = (movifb_gate){.drive = drive,
                          .words = words,
                          .word_count = (uint8_t)count,
                          .lost_us = now_us - LONGEST_US,
                          .last_event = MOVIFB_EVENT_STOPPED,
                          .master = GATE_NO_MASTER};
}

bool movifb_gate_has_expired(movifb_gate *gate, uint32_t now_us, uint32_t *idle_us)
{
    age_us(&gate->lost_us, now_us);
    if (gate->is_watching && gate->limit_us != 0 &&
        has_lasted(gate->fed_us, gate->limit_us, now_us, idle_us)) {
        return true;
    }
    if (gate->master != GATE_NO_MASTER &&
        has_lasted(gate->heard_us, DEAD_AFTER_US, now_us, idle_us)) {
        gate->master = GATE_NO_MASTER;
    }
    return false;
}

bool movifb_gate_is_stale(const movifb_gate *gate, uint32_t age_us, uint32_t now_us)
{
    return gate_is_too_old(gate, age_us) || age_us > now_us - gate->lost_us;
}

void movifb_gate_deliver(movifb_gate *gate, size_t count)
{
    const movifb_drive *drive = gate->drive;
    /* Zeros must later reach every word that is in force. */
    if (gate->state == GATE_STOPPED || count > gate->word_count) {
        gate->word_count = (uint8_t)count;
    }
    if (gate->state != GATE_FLOWING) {
        gate->state = GATE_FLOWING;
        gate->last_event = MOVIFB_EVENT_ONLINE;
        tell_drive(drive, MOVIFB_EVENT_ONLINE);
    }
    if (count != 0) {
        drive->set_outputs(drive->user, gate->words, count);
    }
}

void movifb_gate_stop(movifb_gate *gate, movifb_event event, bool hold)
{
    const movifb_drive *drive = gate->drive;
    uint8_t state = hold && gate->state != GATE_STOPPED ? GATE_HOLDING : GATE_STOPPED;
    gate->is_watching = false;
    if (state == gate->state && event == gate->last_event) {
        return;
    }
    gate->state = state;
    gate->last_event = (uint8_t)event;
    if (!hold && gate->word_count != 0) {
        memset(gate->words, 0, gate->word_count * sizeof *gate->words);
        drive->set_outputs(drive->user, gate->words, gate->word_count);
    }
    tell_drive(drive, event);
}

void movifb_gate_lose(movifb_gate *gate, bool hold, uint32_t now_us)
{
    gate->lost_us = now_us;
    gate->master = GATE_NO_MASTER;
    movifb_gate_stop(gate, MOVIFB_EVENT_LOST, hold);
}

void movifb_gate_end_hold(movifb_gate *gate, uint32_t now_us)
{
    gate->lost_us = now_us;
    movifb_gate_stop(gate, (movifb_event)gate->last_event, false);
}

void movifb_gate_refuse(movifb_gate *gate, uint32_t now_us)
{
    if (gate->state == GATE_FLOWING) {
        movifb_gate_lose(gate, false, now_us);
    } else if (gate->state == GATE_HOLDING) {
        movifb_gate_end_hold(gate, now_us);
    }
}
