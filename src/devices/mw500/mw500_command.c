#include "mw500_command.h"

#include "../../core/gate.h"
#include "../../profibus_dp/dpv1_connection.h"
#include "numbers.h"

enum {
    CLASS_1 = 0
};

static uint32_t now_us_of(const movifb_mw500 *card)
{
    return port_now_us(card->slave_config.port);
}

static uint32_t limit_us_of(const movifb_mw500 *card, uint8_t connection)
{
    const movifb_dp_status *status = &card->slave.status;
    if (connection != CLASS_1) {
        return ms2_timeout_us(&card->connections[connection]);
    }
    return status->flags & MOVIFB_DP_DIAG_WD_ON ? status->watchdog_ms * US_PER_MS : 0;
}

void movifb_mw500_init_command(movifb_mw500 *card)
{
    movifb_gate_init(&card->record_gate, &card->bus_side, NULL, 0, now_us_of(card));
}

static bool is_in_clear(const movifb_mw500 *card, uint8_t connection)
{
    return connection == CLASS_1 && card->slave.status.is_cleared;
}

void movifb_mw500_hear_request(movifb_mw500 *card, uint8_t connection)
{
    card->asked_us[connection] = now_us_of(card);
    /* Poll cannot tell which of two things came first, so the record counts as the older. */
    card->is_stale[connection] = is_in_clear(card, connection) ||
                                 (connection == CLASS_1 && card->was_in_clear) ||
                                 card->was_overruled;
}

bool movifb_mw500_may_command(const movifb_mw500 *card)
{
    uint8_t asker = card->asker;
    uint32_t now_us = now_us_of(card);
    return !is_in_clear(card, asker) && !card->has_failed && !card->is_stale[asker] &&
           !movifb_gate_is_stale(&card->record_gate, now_us - card->asked_us[asker], now_us);
}

void movifb_mw500_note_command(movifb_mw500 *card, uint16_t index)
{
    movifb_gate *gate = &card->record_gate;
    uint32_t now_us = now_us_of(card);
    bool is_control = index == (card->uses_profidrive ? P_STW1 : P_CONTROL);
    /* A reference, or the other profile's word, keeps alive only the same connection's command. */
    if (!is_control && (!gate_is_flowing(gate) || card->commander != card->asker)) {
        return;
    }
    card->commander = card->asker;
    for (size_t i = 0; is_control && i < MOVIFB_MW500_CONNECTIONS; i++) {
        card->is_stale[i] = i != card->asker;
    }
    movifb_gate_supervise(gate, limit_us_of(card, card->asker), now_us);
    gate_feed(gate, now_us);
    movifb_gate_deliver(gate, 0);
}

bool movifb_mw500_is_overruled(const movifb_mw500 *card, uint8_t connection)
{
    if (gate_is_flowing(&card->record_gate)) {
        return connection != card->commander;
    }
    return gate_is_flowing(&card->slave.gate) && card->error == 0;
}

void movifb_mw500_end_command(movifb_mw500 *card)
{
    if (gate_is_flowing(&card->record_gate)) {
        movifb_mw500_init_command(card);
    }
    for (size_t i = 0; i < MOVIFB_MW500_CONNECTIONS; i++) {
        card->is_stale[i] = true;
    }
    card->was_overruled = true;
}

void movifb_mw500_close_connection(movifb_mw500 *card, uint8_t connection)
{
    if (gate_is_flowing(&card->record_gate) && connection == card->commander) {
        movifb_gate_lose(&card->record_gate, true, now_us_of(card));
    }
}

void movifb_mw500_watch_command(movifb_mw500 *card, uint32_t *idle_us)
{
    movifb_gate *gate = &card->record_gate;
    uint32_t now_us = now_us_of(card);
    if (gate_is_flowing(gate)) {
        movifb_gate_supervise(gate, limit_us_of(card, card->commander), now_us);
    }
    movifb_gate_poll(gate, true, now_us, idle_us);
    if (gate_is_flowing(gate) && is_in_clear(card, card->commander)) {
        movifb_gate_stop(gate, MOVIFB_EVENT_CLEAR, true);
    }
}
