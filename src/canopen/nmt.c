/* The node's states, and what leaving operational does to the drive. */
#include "../core/drive_calls.h"
#include "node_parts.h"

enum {
    ON_ERROR_PRE_OPERATIONAL = 0,
    ON_ERROR_STOPPED = 2
};

static void enter(movifb_canopen_node *node, uint8_t state)
{
    if (state == node->state) {
        return;
    }
    node->state = state;
    for (movifb_canopen_pdo *pdo = node->config->pdos; pdo != node->end_of_pdos; pdo++) {
        pdo->event.state = TIMER_OFF;
        restart_pdo(pdo);
    }
    if (state == MOVIFB_NMT_STOPPED) {
        node->sdo_mode = SDO_IDLE;
        node->owes_reply = false;
    }
    node->needs_poll = true;
}

void movifb_canopen_obey_error_behaviour(movifb_canopen_node *node)
{
    if (node->error_behaviour == ON_ERROR_STOPPED) {
        enter(node, MOVIFB_NMT_STOPPED);
    } else if (node->error_behaviour == ON_ERROR_PRE_OPERATIONAL &&
               node->state == MOVIFB_NMT_OPERATIONAL) {
        enter(node, MOVIFB_NMT_PRE_OPERATIONAL);
    }
}

bool movifb_canopen_reset_communication(movifb_canopen_node *node)
{
    const movifb_canopen_node_config *config = node->config;
    /* The boot-up takes the place of all older news. The application's errors stay in 0x1001. */
    node->queued_emcys = 0;
    movifb_canopen_set_own_errors(node, 0);
    node->queued_emcys = node->history_count = node->causes = 0;
    node->owes_state = node->owes_reply = node->has_new_loss = false;
    node->owes_boot_up = node->needs_poll = true;
    node->state = MOVIFB_NMT_PRE_OPERATIONAL;
    node->sdo_mode = SDO_IDLE;
    node->sync_id = MOVIFB_CANOPEN_SYNC;
    node->emcy_id = (uint32_t)MOVIFB_CANOPEN_EMCY + config->node_id;
    node->guard_ms = node->heartbeat_ms = node->emcy_inhibit_100us = 0;
    node->life_factor = node->guard_toggle = 0;
    node->error_behaviour = config->error_behaviour;
    node->heartbeat = node->life = node->emcy_inhibit = (movifb_canopen_timer){0};
    for (unsigned i = 0; i < config->consumer_count; i++) {
        config->consumers[i] = (movifb_canopen_consumer){0};
    }
    return movifb_canopen_reset_pdos(node);
}

void movifb_canopen_on_nmt(movifb_canopen_node *node, unsigned command)
{
    if (command == MOVIFB_NMT_START) {
        enter(node, MOVIFB_NMT_OPERATIONAL);
        return;
    }
    if (command != MOVIFB_NMT_STOP &&
        (command < MOVIFB_NMT_ENTER_PRE_OPERATIONAL || command > MOVIFB_NMT_RESET_COMMUNICATION)) {
        return;
    }
    movifb_canopen_stop_outputs(node, MOVIFB_EVENT_STOPPED);
    enter(node, command == MOVIFB_NMT_STOP ? MOVIFB_NMT_STOPPED : MOVIFB_NMT_PRE_OPERATIONAL);
    if (command == MOVIFB_NMT_RESET_NODE) {
        movifb_drive_reload(node->drive);
        tell_drive(node->drive, MOVIFB_EVENT_RESET);
    }
    if (command >= MOVIFB_NMT_RESET_NODE) {
        movifb_canopen_reset_communication(node);
    }
}
