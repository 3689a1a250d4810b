/* The error register, the history, and the queue of emergencies. */
#include "../core/blocks.h"
#include "../core/bytes.h"
#include "node_parts.h"

#define US_PER_100US UINT32_C(100)

/* Each bit counts its causes, so it stays set until the last one has gone. */
static void count_cause(movifb_canopen_node *node, unsigned bits, int step)
{
    unsigned error_register = 0;
    for (unsigned bit = 0; bit < sizeof node->error_counts; bit++) {
        if (bits >> bit & 1) {
            node->error_counts[bit] = (uint8_t)(node->error_counts[bit] + step);
        }
        if (node->error_counts[bit] != 0) {
            error_register |= 1U << bit;
        }
    }
    node->error_register = (uint8_t)error_register;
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

static void set_error(movifb_canopen_node *node, movifb_canopen_error *error, bool is_present)
{
    const movifb_emcy *emcy = &error->emcy;
    if (error->is_present != is_present) {
        error->is_present = is_present;
        count_cause(node, emcy->error_register | (unsigned)MOVIFB_CANOPEN_ANY_ERROR,
                    is_present ? 1 : -1);
        if (is_present) {
            remember(node, emcy);
        }
    }
    if (error->is_announced != is_present && node->queued_emcys != MOVIFB_CANOPEN_QUEUED_EMCYS) {
        unsigned position = (unsigned)node->oldest_emcy + node->queued_emcys++;
        uint8_t *bytes = node->emcy_queue[position % MOVIFB_CANOPEN_QUEUED_EMCYS].data;
        error->is_announced = is_present;
        put_le16(bytes, is_present ? emcy->code : 0);
        bytes[2] = node->error_register;
        movifb_copy(bytes + 3, emcy->data, sizeof emcy->data);
    }
}

movifb_result movifb_canopen_node_set_error(movifb_canopen_node *node, movifb_canopen_error *error,
                                            bool is_present)
{
    uint8_t queued_before = node->queued_emcys;
    set_error(node, error, is_present);
    if (node->queued_emcys != queued_before) {
        node->needs_poll = true;
    }
    return error->is_announced == is_present ? MOVIFB_OK : MOVIFB_ERR_BUSY;
}

void movifb_canopen_set_own_errors(movifb_canopen_node *node, unsigned causes)
{
    static const uint16_t codes[CAUSE_COUNT] = {
        [CAUSE_OVERRUN] = 0x8110,         [CAUSE_PASSIVE] = 0x8120,
        [CAUSE_SILENCE] = 0x8130,         [CAUSE_WAS_BUS_OFF] = 0x8140,
        [CAUSE_SHORT_RPDO] = 0x8210,      [CAUSE_LATE_RPDO] = 0x8250,
        [CAUSE_DROPPED_OUTPUTS] = 0x8200, [CAUSE_REFUSED_VALUE] = 0x6320,
    };
    for (unsigned i = 0; i < CAUSE_COUNT; i++) {
        movifb_canopen_error *error = &node->own_errors[i];
        error->emcy.code = codes[i];
        error->emcy.error_register = i != CAUSE_REFUSED_VALUE ? MOVIFB_CANOPEN_COMMUNICATION : 0;
        set_error(node, error, causes >> i & 1);
    }
}

/* Returns whether the queue has more room now. */
static bool send_oldest(movifb_canopen_node *node)
{
    bool is_inhibited = movifb_canopen_watch(node, &node->emcy_inhibit) == TIMER_RUNNING;
    if (node->queued_emcys == 0) {
        return false;
    }
    if (!(node->emcy_id & MOVIFB_CANOPEN_INVALID)) {
        movifb_can_frame *frame =
            &node->emcy_queue[node->oldest_emcy % MOVIFB_CANOPEN_QUEUED_EMCYS];
        frame->id = node->emcy_id;
        frame->length = FRAME_BYTES;
        if (is_inhibited || node->state == MOVIFB_NMT_STOPPED ||
            !movifb_canopen_send(node, frame)) {
            return false;
        }
        movifb_canopen_start_us(node, &node->emcy_inhibit, node->emcy_inhibit_100us * US_PER_100US);
    }
    node->oldest_emcy++;
    node->queued_emcys--;
    return true;
}

void movifb_canopen_poll_emcy(movifb_canopen_node *node, unsigned causes)
{
    do {
        movifb_canopen_set_own_errors(node, causes);
    } while (send_oldest(node));
}
