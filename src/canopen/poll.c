/* The node's timers, and what a poll must do. */
#include "../core/deadline.h"
#include "node_parts.h"

void movifb_canopen_start_us(movifb_canopen_node *node, movifb_canopen_timer *timer,
                             uint32_t time_us)
{
    timer->state = TIMER_OFF;
    if (time_us != 0) {
        wake_within(&node->idle_us, time_us);
        timer->state = TIMER_RUNNING;
        timer->has_begun = true;
        timer->due_us = port_now_us(node->port) + time_us;
    }
}

void movifb_canopen_start_ms(movifb_canopen_node *node, movifb_canopen_timer *timer,
                             uint32_t time_ms)
{
    movifb_canopen_start_us(node, timer, time_ms * US_PER_MS);
}

void movifb_canopen_count_from_arrival(movifb_canopen_node *node, movifb_canopen_timer *timer)
{
    uint32_t age_us = port_input_age_us(node->port);
    timer->due_us -= age_us < LONGEST_US ? age_us : LONGEST_US;
    node->needs_poll = true;
}

unsigned movifb_canopen_watch(movifb_canopen_node *node, movifb_canopen_timer *timer)
{
    if (timer->state == TIMER_RUNNING && has_passed(timer->due_us, node->now_us, &node->idle_us)) {
        timer->state = TIMER_EXPIRED;
    }
    return timer->state;
}

unsigned movifb_canopen_watch_master(movifb_canopen_node *node, movifb_canopen_timer *timer)
{
    if (timer->state == TIMER_RUNNING && movifb_canopen_watch(node, timer) == TIMER_EXPIRED) {
        node->has_new_loss = true;
    }
    return timer->state;
}

static bool send_state(movifb_canopen_node *node, uint8_t state)
{
    const movifb_can_frame frame = {.id = (uint32_t)MOVIFB_CANOPEN_ERROR_CONTROL +
                                          node->config->node_id,
                                    .data = {state},
                                    .length = 1};
    return movifb_canopen_send(node, &frame);
}

/* A heartbeat, or the answer to a guard request. */
static void report_state(movifb_canopen_node *node)
{
    unsigned toggles = node->heartbeat_ms == 0 ? GUARD_TOGGLE : 0;
    if (send_state(node, (uint8_t)(node->state | (node->guard_toggle & toggles)))) {
        node->guard_toggle = (uint8_t)(node->guard_toggle ^ toggles);
        node->owes_state = false;
    }
}

static bool is_holding(const movifb_canopen_node *node)
{
    const movifb_gate *gate = &node->gate;
    return gate_has_words_in_force(gate) && (node->has_lost_master || !gate_is_flowing(gate));
}

/* 0 if some watch has begun, or none is set. A life time does not count: tools set one for masters
 * that never guard. */
static uint32_t longest_waiting_watch_ms(const movifb_canopen_node *node)
{
    const movifb_canopen_node_config *config = node->config;
    uint32_t longest_ms = 0;
    unsigned states = node->life.state;
    for (unsigned i = 0; i < config->consumer_count; i++) {
        uint32_t entry = config->consumers[i].entry;
        states |= config->consumers[i].timer.state;
        if (is_consuming(entry) && (uint16_t)entry > longest_ms) {
            longest_ms = (uint16_t)entry;
        }
    }
    for (const movifb_canopen_pdo *pdo = config->pdos; pdo != node->tpdos; pdo++) {
        states |= pdo->event.state;
        if (carries_data(pdo) && pdo->event_ms > longest_ms) {
            longest_ms = pdo->event_ms;
        }
    }
    return states == TIMER_OFF ? longest_ms : 0;
}

static void run_gate(movifb_canopen_node *node)
{
    /* Until a watch has had its first frame, the outputs must show that the master is alive. */
    movifb_gate_supervise(&node->gate, longest_waiting_watch_ms(node) * US_PER_MS, node->now_us);
    if (movifb_gate_has_expired(&node->gate, node->now_us, &node->idle_us)) {
        node->has_new_loss = true;
        node->causes |= 1U << CAUSE_SILENCE;
    }
    if (node->has_new_loss || (is_holding(node) && !node->config->hold_outputs)) {
        node->has_new_loss = false;
        movifb_canopen_lose_master(node);
    }
    /* The choice to hold may be taken back at any time, so every poll must look. */
    node->watches_drive = is_holding(node);
}

static void supervise(movifb_canopen_node *node)
{
    unsigned causes = movifb_canopen_poll_rpdos(node);
    bool is_cut_off = movifb_canopen_poll_error_control(node);
    causes |= (unsigned)is_cut_off << CAUSE_SILENCE;
    if (node->can_state == MOVIFB_CAN_PASSIVE) {
        causes |= 1U << CAUSE_PASSIVE;
    } else if (node->can_state == MOVIFB_CAN_BUS_OFF) {
        is_cut_off = true;
    }
    node->has_lost_master = is_cut_off || (causes & 1U << CAUSE_LATE_RPDO);
    run_gate(node);
    causes |= node->causes;
    if (node->owes_boot_up) {
        node->owes_boot_up = false; /* or it would hold itself back */
        node->owes_boot_up = !send_state(node, MOVIFB_NMT_BOOT_UP);
    }
    /* The emergency goes out before the node may stop, and before any state is reported. */
    movifb_canopen_poll_emcy(node, causes);
    if (is_cut_off && !node->is_cut_off) {
        movifb_canopen_obey_error_behaviour(node);
    }
    node->is_cut_off = is_cut_off;
    if (node->owes_state) {
        report_state(node);
    }
}

uint32_t movifb_canopen_poll_all(movifb_canopen_node *node)
{
    node->now_us = port_now_us(node->port);
    node->idle_us = MOVIFB_MAX_IDLE_US;
    node->needs_poll = false;
    supervise(node);
    movifb_canopen_poll_sdo(node);
    movifb_canopen_poll_tpdos(node);
    if (node->needs_poll) {
        wake_within(&node->idle_us, SEND_RETRY_US);
    }
    return node->idle_us;
}

uint32_t movifb_canopen_node_poll(movifb_canopen_node *node)
{
    if (!node->needs_poll && !node->watches_drive) {
        uint32_t slept_us = port_now_us(node->port) - node->now_us;
        if (slept_us < node->idle_us) {
            return node->idle_us - slept_us;
        }
    }
    return movifb_canopen_poll_all(node);
}
