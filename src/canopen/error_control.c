/* Heartbeats in both directions, and guarding. */
#include "../core/deadline.h"
#include "node_parts.h"

/* A life time can be longer than the clock's range, so it is counted in guard times. */
void movifb_canopen_restart_life_time(movifb_canopen_node *node)
{
    node->life_left = node->life_factor;
    movifb_canopen_start_ms(node, &node->life,
                            node->life_factor != 0 && node->heartbeat_ms == 0 ? node->guard_ms : 0);
}

void movifb_canopen_restart_consumer(movifb_canopen_node *node, movifb_canopen_consumer *consumer)
{
    bool starts = is_consuming(consumer->entry) && restarts_at_once(node, &consumer->timer);
    movifb_canopen_start_ms(node, &consumer->timer, starts ? (uint16_t)consumer->entry : 0U);
}

/* A node that boots has lost whatever it was doing, however soon its heartbeats return. */
static bool on_boot_up(movifb_canopen_node *node, movifb_canopen_consumer *consumer)
{
    if (consumer->timer.state == TIMER_OFF && !gate_has_words_in_force(&node->gate)) {
        return false;
    }
    consumer->timer.state = TIMER_EXPIRED;
    node->has_new_loss = true;
    movifb_canopen_poll_all(node);
    return true;
}

static bool on_heartbeat(movifb_canopen_node *node, uint32_t node_id, uint8_t state)
{
    movifb_canopen_consumer *consumer = node->config->consumers;
    for (unsigned left = node->config->consumer_count; left != 0; left--, consumer++) {
        uint16_t time_ms = (uint16_t)consumer->entry;
        if (time_ms == 0 || consumer->entry >> 16 != node_id) {
            continue;
        }
        if (state == MOVIFB_NMT_BOOT_UP) {
            return on_boot_up(node, consumer);
        }
        movifb_canopen_start_ms(node, &consumer->timer, time_ms);
        movifb_canopen_count_from_arrival(node, &consumer->timer);
        return true;
    }
    return false;
}

bool movifb_canopen_on_error_control(movifb_canopen_node *node, const movifb_can_frame *frame)
{
    uint32_t node_id = frame->id - MOVIFB_CANOPEN_ERROR_CONTROL;
    if (node_id > NODE_ID_MASK || frame->length > 1) {
        return false;
    }
    if (!frame->remote) {
        return frame->length != 0 && on_heartbeat(node, node_id, frame->data[0]);
    }
    if (node_id != node->config->node_id || node->heartbeat_ms != 0) {
        return false;
    }
    node->owes_state = true;
    movifb_canopen_restart_life_time(node);
    movifb_canopen_count_from_arrival(node, &node->life);
    movifb_canopen_poll_all(node);
    return true;
}

/* Runs a timer on from when it expired, so that a late poll does not shift it. */
static void extend(movifb_canopen_timer *timer, uint32_t time_us)
{
    timer->due_us += time_us;
    timer->state = TIMER_RUNNING;
}

bool movifb_canopen_poll_error_control(movifb_canopen_node *node)
{
    while (movifb_canopen_watch(node, &node->heartbeat) == TIMER_EXPIRED) {
        uint32_t period_us = node->heartbeat_ms * US_PER_MS;
        uint32_t missed = (node->now_us - node->heartbeat.due_us) / period_us;
        extend(&node->heartbeat, (missed + 1) * period_us);
        node->owes_state = true;
    }
    bool was_alive = node->life.state == TIMER_RUNNING;
    while (movifb_canopen_watch(node, &node->life) == TIMER_EXPIRED && node->life_left > 1) {
        node->life_left--;
        extend(&node->life, node->guard_ms * US_PER_MS);
    }
    unsigned states = node->life.state;
    node->has_new_loss |= was_alive && states == TIMER_EXPIRED;
    for (unsigned i = 0; i < node->config->consumer_count; i++) {
        states |= movifb_canopen_watch_master(node, &node->config->consumers[i].timer);
    }
    return (states & TIMER_EXPIRED) != 0;
}
