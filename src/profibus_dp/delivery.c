#include "delivery.h"

#include "../core/gate.h"
#include "dp_outputs.h"

static bool holds(const movifb_dp_slave_config *config, unsigned event)
{
    return config->hold_outputs && (event == MOVIFB_EVENT_LOST || !config->holds_only_on_loss);
}

static void stop(movifb_gate *gate, const movifb_dp_slave_config *config, movifb_event event)
{
    movifb_gate_stop(gate, event, holds(config, event));
}

void movifb_dp_deliver_stops(movifb_gate *gate, const movifb_dp_slave_config *config, unsigned news,
                             uint32_t now_us)
{
    if (news & NEWS_CLEAR) {
        stop(gate, config, MOVIFB_EVENT_CLEAR);
    }
    if (news & NEWS_STOPPED) {
        stop(gate, config, MOVIFB_EVENT_STOPPED);
    }
    if (news & NEWS_LOST) {
        stop(gate, config, MOVIFB_EVENT_LOST);
    }
    if (gate_is_flowing(gate)) {
        return;
    }
    if ((news & NEWS_REFUSED) || !holds(config, gate->last_event) ||
        ((news & NEWS_LATE_STOP) && !holds(config, MOVIFB_EVENT_STOPPED))) {
        movifb_gate_refuse(gate, now_us);
    }
}

void movifb_dp_deliver_outputs(movifb_gate *gate, size_t length, uint32_t now_us)
{
    if (length == 0 && gate->state == GATE_HOLDING) {
        movifb_gate_refuse(gate, now_us); /* no word could ever stop them */
    }
    movifb_gate_deliver(gate, (length + 1) / 2);
}
