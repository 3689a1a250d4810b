/* The error register, the history, and the queue of emergencies. */
#include <string.h>

#include "../core/bytes.h"
#include "../core/deadline.h"
#include "node_parts.h"

#define US_PER_100US UINT32_C(100)

void movifb_canopen_init_errors(movifb_canopen_node *node)
{
    static const uint16_t codes[CAUSE_COUNT] = {
        [CAUSE_OVERRUN] = 0x8110,     [CAUSE_PASSIVE] = 0x8120,    [CAUSE_SILENCE] = 0x8130,
        [CAUSE_WAS_BUS_OFF] = 0x8140, [CAUSE_SHORT_RPDO] = 0x8210, [CAUSE_LATE_RPDO] = 0x8250,
    };
    for (unsigned i = 0; i < CAUSE_COUNT; i++) {
        node->own_errors[i].emcy.code = codes[i];
        node->own_errors[i].emcy.error_register = MOVIFB_CANOPEN_COMMUNICATION;
    }
}

/* Each bit counts its causes, so it stays set until the last one has gone. */
static void count_cause(movifb_canopen_node *node, unsigned bits, bool is_present)
{
    node->error_register = 0;
    for (unsigned bit = 0; bit < sizeof node->error_counts; bit++) {
        if (bits >> bit & 1) {
            node->error_counts[bit] = (uint8_t)(node->error_counts[bit] + (is_present ? 1 : -1));
        }
        node->error_register =
            (uint8_t)(node->error_register | (node->error_counts[bit] != 0) << bit);
    }
}

static void remember(movifb_canopen_node *node, const movifb_emcy *emcy)
{
    const movifb_canopen_node_config *config = node->config;
    uint32_t entry = (uint32_t)get_le16(emcy->data) << 16 | emcy->code;
    if (node->history_count < config->history_length) {
        node->history_count++;
    }
    for (unsigned i = 0; i < node->history_count; i++) {
        uint32_t older = config->history[i];
        config->history[i] = entry;
        entry = older;
    }
}

static void set_presence(movifb_canopen_node *node, movifb_canopen_error *error, bool is_present)
{
    if (error->is_present != is_present) {
        error->is_present = is_present;
        count_cause(node, error->emcy.error_register | (unsigned)MOVIFB_CANOPEN_ANY_ERROR,
                    is_present);
        if (is_present) {
            remember(node, &error->emcy);
        }
    }
}

movifb_result movifb_canopen_node_set_error(movifb_canopen_node *node, movifb_canopen_error *error,
                                            bool is_present)
{
    set_presence(node, error, is_present);
    if (error->is_announced == is_present) {
        return MOVIFB_OK;
    }
    if (node->queued_emcys == MOVIFB_CANOPEN_QUEUED_EMCYS) {
        return MOVIFB_ERR_BUSY;
    }
    movifb_emcy *emcy = &node->emcy_queue[node->queued_emcys++];
    *emcy = error->emcy;
    emcy->code = is_present ? emcy->code : 0;
    emcy->error_register = node->error_register;
    error->is_announced = is_present;
    node->needs_poll = true;
    return MOVIFB_OK;
}

void movifb_canopen_forget_own_errors(movifb_canopen_node *node)
{
    for (unsigned i = 0; i < CAUSE_COUNT; i++) {
        set_presence(node, &node->own_errors[i], false);
        node->own_errors[i].is_announced = false;
    }
}

/* Returns whether the queue has more room now. */
static bool send_oldest(movifb_canopen_node *node, uint32_t now_us)
{
    const movifb_emcy *emcy = node->emcy_queue;
    if (!(node->emcy_id & MOVIFB_CANOPEN_INVALID)) {
        movifb_can_frame frame;
        movifb_canopen_encode_emcy(&frame, 0, emcy);
        if (node->is_emcy_inhibited || node->state == MOVIFB_NMT_STOPPED ||
            !movifb_canopen_send(node, node->emcy_id, frame.data, FRAME_BYTES)) {
            return false;
        }
        node->is_emcy_inhibited = node->emcy_inhibit_100us != 0;
        node->emcy_due_us = now_us + node->emcy_inhibit_100us * US_PER_100US;
    }
    node->queued_emcys--;
    for (unsigned i = 0; i < node->queued_emcys; i++) {
        node->emcy_queue[i] = emcy[i + 1];
    }
    return true;
}

void movifb_canopen_poll_emcy(movifb_canopen_node *node, unsigned causes, uint32_t now_us,
                              uint32_t *idle_us)
{
    bool needs_poll = node->needs_poll;
    do {
        for (unsigned i = 0; i < CAUSE_COUNT; i++) {
            movifb_canopen_node_set_error(node, &node->own_errors[i], causes >> i & 1);
        }
        /* Queueing asks for a poll, and this is the one. */
        node->needs_poll = needs_poll;
        if (node->is_emcy_inhibited && has_passed(node->emcy_due_us, now_us, idle_us)) {
            node->is_emcy_inhibited = false;
        }
    } while (node->queued_emcys != 0 && send_oldest(node, now_us));
}
