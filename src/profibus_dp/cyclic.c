/* Data_Exchange and Global_Control. */
#include <string.h>

#include "slave_parts.h"

enum {
    CLEAR = 0x02,
    UNFREEZE = 0x04,
    FREEZE = 0x08,
    UNSYNC = 0x10,
    SYNC = 0x20,
    CONTROL_RESERVED = 0xC1,
    GLOBAL_CONTROL_BYTES = 2
};

static void raise_event(movifb_dp_slave *slave, movifb_event event)
{
    if (slave->last_event != event) {
        slave->last_event = (uint8_t)event;
        slave->events = (uint8_t)(slave->events | 1U << event);
    }
}

void movifb_dp_stop_outputs(movifb_dp_slave *slave, movifb_event event)
{
    memset(slave->outputs, 0, slave->live.output_bytes);
    slave->has_new_outputs = slave->has_held_outputs = false;
    slave->events &= (uint8_t) ~(1U << MOVIFB_EVENT_ONLINE);
    raise_event(slave, event);
}

static void enter_clear(movifb_dp_slave *slave)
{
    slave->live.is_cleared = true;
    movifb_dp_stop_outputs(slave, MOVIFB_EVENT_CLEAR);
}

static void apply_outputs(movifb_dp_slave *slave, const uint8_t *outputs)
{
    memcpy(slave->outputs, outputs, slave->live.output_bytes);
    slave->has_new_outputs = true;
    slave->has_held_outputs = false;
    raise_event(slave, MOVIFB_EVENT_ONLINE);
}

const uint8_t *movifb_dp_present_inputs(const movifb_dp_slave *slave)
{
    return slave->live.flags & MOVIFB_DP_DIAG_FROZEN ? frozen_inputs(slave) : slave->inputs;
}

static void reply_inputs(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    /* SC cannot announce a diagnosis, so a slave without inputs sends one dummy byte. */
    static const uint8_t dummy = 0;
    const uint8_t *data = movifb_dp_present_inputs(slave);
    size_t length = slave->live.input_bytes;
    if (length == 0 && slave->announces) {
        data = &dummy;
        length = 1;
    }
    movifb_dp_reply_in(slave, slave->reply, request,
                       slave->announces ? MOVIFB_FDL_DH : MOVIFB_FDL_DL, data, length);
}

void movifb_dp_on_data_exchange(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    uint8_t expected = slave->live.output_bytes;
    if (request->length != expected && request->length != 0) {
        movifb_dp_reject(slave, request,
                         request->length > expected ? MOVIFB_FDL_RR : MOVIFB_FDL_RS);
        movifb_dp_refuse(slave, MOVIFB_DP_BAD_OUTPUT_LENGTH);
        return;
    }
    /* The reply has a deadline, and the outputs do not. */
    reply_inputs(slave, request);
    if (request->length != expected || slave->is_clear_commanded) {
        enter_clear(slave);
        return;
    }
    slave->live.is_cleared = false;
    if (slave->live.flags & MOVIFB_DP_DIAG_SYNCED) {
        memcpy(held_outputs(slave), request->data, expected);
        slave->has_held_outputs = true;
    } else {
        apply_outputs(slave, request->data);
    }
}

static bool is_control_for(const movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    return request->dsap == MOVIFB_DP_SAP_GLOBAL_CONTROL &&
           request->length == GLOBAL_CONTROL_BYTES && slave->live.state == MOVIFB_DP_DATA_EXCH &&
           is_from_owner(slave, request) &&
           (request->data[1] == 0 || (request->data[1] & slave->groups));
}

void movifb_dp_on_global_control(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    if (!is_control_for(slave, request)) {
        return;
    }
    uint8_t command = request->data[0];
    bool syncs = (command & (SYNC | UNSYNC)) == SYNC;
    bool freezes = (command & (FREEZE | UNFREEZE)) == FREEZE;
    if ((command & CONTROL_RESERVED) || (syncs && !(slave->modes & MOVIFB_DP_PRM_SYNC)) ||
        (freezes && !(slave->modes & MOVIFB_DP_PRM_FREEZE))) {
        movifb_dp_refuse(slave, MOVIFB_DP_BAD_CONTROL);
        return;
    }
    if (command & CLEAR) {
        enter_clear(slave);
    } else if (slave->is_clear_commanded) {
        slave->live.is_cleared = false;
    }
    slave->is_clear_commanded = (command & CLEAR) != 0;
    if (command & (SYNC | UNSYNC)) {
        if (slave->has_held_outputs) {
            apply_outputs(slave, held_outputs(slave));
        }
        clear_flags(slave, MOVIFB_DP_DIAG_SYNCED);
    }
    if (command & UNFREEZE) {
        clear_flags(slave, MOVIFB_DP_DIAG_FROZEN);
    }
    if (syncs) {
        slave->live.flags |= MOVIFB_DP_DIAG_SYNCED;
    }
    if (freezes) {
        slave->live.flags |= MOVIFB_DP_DIAG_FROZEN;
        memcpy(frozen_inputs(slave), slave->inputs, slave->live.input_bytes);
    }
}
