/* The node's side of the gate. */
#include "node_parts.h"

void movifb_canopen_deliver_outputs(movifb_canopen_node *node)
{
    /* The poll then looks out for the end of holding, or of the gate's time. */
    node->needs_poll |= node->has_lost_master || node->gate.limit_us != 0;
    gate_feed(&node->gate, port_now_us(node->port));
    movifb_gate_deliver(&node->gate, node->config->output_words);
}

static void forget_arrivals(movifb_canopen_node *node)
{
    for (movifb_canopen_pdo *pdo = node->config->pdos; pdo != node->tpdos; pdo++) {
        pdo->is_due = false;
    }
    node->sdo_is_stale = true;
}

void movifb_canopen_stop_outputs(movifb_canopen_node *node, movifb_event event)
{
    forget_arrivals(node);
    movifb_gate_stop(&node->gate, event, false);
}

static bool awaits_change(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo)
{
    return pdo->is_due && movifb_canopen_changes_words(node, pdo, pdo->frame.data);
}

void movifb_canopen_lose_master(movifb_canopen_node *node)
{
    bool hold = node->config->hold_outputs;
    for (movifb_canopen_pdo *pdo = node->config->pdos; pdo != node->tpdos; pdo++) {
        hold = hold && !(awaits_change(node, pdo) && gate_has_words_in_force(&node->gate));
    }
    forget_arrivals(node);
    movifb_gate_lose(&node->gate, hold, node->now_us);
}

void movifb_canopen_refuse_outputs(movifb_canopen_node *node)
{
    if (gate_has_words_in_force(&node->gate)) {
        forget_arrivals(node);
        movifb_gate_refuse(&node->gate, port_now_us(node->port));
        node->causes |= 1U << CAUSE_DROPPED_OUTPUTS;
        node->needs_poll = true;
    }
}

void movifb_canopen_drop_waiting(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    if (awaits_change(node, pdo)) {
        movifb_canopen_refuse_outputs(node);
    }
    pdo->is_due = false;
}

bool movifb_canopen_is_stale(const movifb_canopen_node *node, uint32_t age_us)
{
    return age_us != 0 && movifb_gate_is_stale(&node->gate, age_us, port_now_us(node->port));
}

verdict movifb_canopen_write_output(movifb_canopen_node *node, uint16_t *word, uint16_t value)
{
    bool is_stale =
        node->sdo_is_stale || movifb_canopen_is_stale(node, port_input_age_us(node->port));
    if (is_stale || !takes_outputs(node)) {
        if (value != *word) {
            movifb_canopen_refuse_outputs(node);
        }
        /* Masters write every default back, in any state. */
        return value == *word ? ACCEPTED : ABORT_WRONG_STATE;
    }
    movifb_canopen_supersede(node, word, value);
    if (value != *word || gate_has_words_in_force(&node->gate)) {
        *word = value;
        movifb_canopen_deliver_outputs(node);
    }
    return ACCEPTED;
}
