/* Outputs between receive and poll. The image keeps the last ones taken even after a stop, since
 * the drive may be holding them. */
#include "../core/blocks.h"
#include "slave_parts.h"

static bool are_in_image(const movifb_dp_slave *slave, const uint8_t *outputs)
{
    return movifb_equal(slave->outputs, outputs, slave->live.output_bytes);
}

static void put_in_image(movifb_dp_slave *slave, const uint8_t *outputs)
{
    /* Only holding needs to know, and the comparison takes time in the interrupt. */
    slave->has_unseen_change |= !slave->config->hold_outputs || !are_in_image(slave, outputs);
    movifb_copy(slave->outputs, outputs, slave->live.output_bytes);
    slave->news |= NEWS_OUTPUTS;
    slave->last_event = MOVIFB_EVENT_ONLINE;
    slave->commander = slave->live.owner;
    slave->has_held_outputs = false;
}

void movifb_dp_take_outputs(movifb_dp_slave *slave, const uint8_t *outputs)
{
    slave->heard |= HEARD_OUTPUTS;
    put_in_image(slave, outputs);
}

void movifb_dp_hold_for_sync(movifb_dp_slave *slave, const uint8_t *outputs)
{
    slave->heard |= HEARD_OUTPUTS;
    movifb_copy(held_outputs(slave), outputs, slave->live.output_bytes);
    slave->has_held_outputs = true;
}

void movifb_dp_apply_held_outputs(movifb_dp_slave *slave)
{
    if (slave->has_held_outputs) {
        put_in_image(slave, held_outputs(slave));
    }
}

void movifb_dp_discard_outputs(movifb_dp_slave *slave)
{
    bool drops_change = slave->has_unseen_change ||
                        (slave->has_held_outputs && !are_in_image(slave, held_outputs(slave)));
    slave->news = (uint8_t)((slave->news & NEWS_STOPS) | (drops_change ? NEWS_REFUSED : 0U));
    slave->heard &= (uint8_t)~HEARD_OUTPUTS;
    slave->has_held_outputs = slave->has_unseen_change = false;
}

void movifb_dp_stop_outputs(movifb_dp_slave *slave, movifb_event event)
{
    movifb_dp_discard_outputs(slave);
    slave->news |= (uint8_t)(1U << event);
    slave->last_event = (uint8_t)event;
}

void movifb_dp_drop_outputs(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    if (request->length == 0) {
        movifb_dp_overhear_stop(slave, request);
    } else if (request->source == slave->commander &&
               (request->length != slave->live.output_bytes ||
                !are_in_image(slave, request->data))) {
        slave->news |= NEWS_REFUSED;
    }
}

void movifb_dp_overhear_stop(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    if (request->source == slave->commander) {
        slave->news |= NEWS_LATE_STOP;
    }
}
