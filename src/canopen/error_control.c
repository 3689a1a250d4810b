/* Heartbeats in both directions, and guarding. */
#include "../core/deadline.h"
#include "node_parts.h"

/* A life time can be longer than the clock's range, so it is counted in guard times. */
void movifb_canopen_restart_life_time(movifb_canopen_node *node)
{
    bool is_set = node->guard_ms != 0 && node->life_factor != 0 && node->heartbeat_ms == 0;
    node->life_state = is_set ? WATCH_RUNNING : WATCH_OFF;
    node->life_left = node->life_factor;
    node->life_due_us = movifb_canopen_now_us(node) + node->guard_ms * US_PER_MS;
    node->needs_poll = true;
}

void movifb_canopen_on_guard_request(movifb_canopen_node *node)
{
    node->owed |= OWES_STATE;
    movifb_canopen_restart_life_time(node);
    movifb_canopen_node_poll(node);
}

bool movifb_canopen_on_heartbeat(movifb_canopen_node *node, uint8_t node_id)
{
    const movifb_canopen_node_config *config = node->config;
    for (unsigned i = 0; i < config->consumer_count; i++) {
        movifb_canopen_consumer *consumer = &config->consumers[i];
        uint16_t time_ms = (uint16_t)consumer->entry;
        if (time_ms != 0 && consumer->entry >> 16 == node_id) {
            consumer->state = WATCH_RUNNING;
            consumer->due_us = movifb_canopen_now_us(node) + time_ms * US_PER_MS;
            node->needs_poll = true;
            return true;
        }
    }
    return false;
}

static void produce_heartbeat(movifb_canopen_node *node, uint32_t now_us, uint32_t *idle_us)
{
    uint32_t period_us = node->heartbeat_ms * US_PER_MS;
    if (period_us != 0 && has_passed(node->heartbeat_due_us, now_us, idle_us)) {
        /* A late poll neither shifts the beat nor causes a burst. */
        uint32_t left_us = period_us - (now_us - node->heartbeat_due_us) % period_us;
        node->heartbeat_due_us = now_us + left_us;
        node->owed |= OWES_STATE;
        wake_within(idle_us, left_us);
    }
}

bool movifb_canopen_poll_error_control(movifb_canopen_node *node, uint32_t now_us,
                                       uint32_t *idle_us)
{
    const movifb_canopen_node_config *config = node->config;
    produce_heartbeat(node, now_us, idle_us);
    while (node->life_state == WATCH_RUNNING && has_passed(node->life_due_us, now_us, idle_us)) {
        node->life_due_us += node->guard_ms * US_PER_MS;
        if (--node->life_left == 0) {
            node->life_state = WATCH_EXPIRED;
        }
    }
    bool is_silent = node->life_state == WATCH_EXPIRED;
    for (unsigned i = 0; i < config->consumer_count; i++) {
        movifb_canopen_consumer *consumer = &config->consumers[i];
        if (consumer->state == WATCH_RUNNING && has_passed(consumer->due_us, now_us, idle_us)) {
            consumer->state = WATCH_EXPIRED;
        }
        is_silent |= consumer->state == WATCH_EXPIRED;
    }
    return is_silent;
}
