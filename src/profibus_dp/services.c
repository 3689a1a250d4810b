/* Data_Exchange, Global_Control and the services that only read, and which one a request is for. */
#include <string.h>

#include "../core/blocks.h"
#include "slave_parts.h"
#include "wire.h"

enum {
    CLEAR = 0x02,
    UNFREEZE = 0x04,
    FREEZE = 0x08,
    UNSYNC = 0x10,
    SYNC = 0x20,
    CONTROL_RESERVED = 0xC1,
    GLOBAL_CONTROL_BYTES = 2
};

static void enter_clear(movifb_dp_slave *slave)
{
    slave->live.is_cleared = true;
    movifb_dp_stop_outputs(slave, MOVIFB_EVENT_CLEAR);
}

static const uint8_t *present_inputs(const movifb_dp_slave *slave)
{
    return slave->live.flags & MOVIFB_DP_DIAG_FROZEN ? frozen_inputs(slave) : latest_inputs(slave);
}

static void reply_inputs(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    /* SC cannot announce a diagnosis, so a slave without inputs sends one dummy byte. */
    static const uint8_t dummy = 0;
    if (slave->live.input_bytes == 0) {
        movifb_dp_reply(slave, request, &dummy, slave->announces);
    } else {
        movifb_dp_reply(slave, request, present_inputs(slave), slave->live.input_bytes);
    }
}

/* False if the slave is not in data exchange with this master. */
static bool on_data_exchange(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    size_t expected = slave->live.output_bytes;
    /* Healthy replies would hide from the master that nothing reaches the drive. */
    if (slave->live.state == MOVIFB_DP_DATA_EXCH && slave->exchanges_left == 0) {
        movifb_dp_time_out(slave);
    }
    if (slave->live.state != MOVIFB_DP_DATA_EXCH || !is_from_owner(slave, request)) {
        movifb_dp_drop_outputs(slave, request);
        return false;
    }
    slave->exchanges_left--;
    if (request->length != expected && request->length != 0) {
        movifb_dp_reject(slave, request,
                         request->length > expected ? MOVIFB_FDL_RR : MOVIFB_FDL_RS);
        movifb_dp_refuse(slave, MOVIFB_DP_BAD_OUTPUT_LENGTH);
        return true;
    }
    /* The reply has a deadline, and the outputs do not. */
    reply_inputs(slave, request);
    if (request->length != expected || slave->is_clear_commanded) {
        enter_clear(slave);
        movifb_dp_drop_outputs(slave, request);
        return true;
    }
    slave->live.is_cleared = false;
    if (slave->live.flags & MOVIFB_DP_DIAG_SYNCED) {
        movifb_dp_hold_for_sync(slave, request->data);
    } else {
        movifb_dp_take_outputs(slave, request->data);
    }
    return true;
}

static void on_read_outputs(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    uint8_t *zeros = slave->recorded + MOVIFB_FDL_DATA_OFFSET;
    bool are_applied = slave->last_event == MOVIFB_EVENT_ONLINE;
    if (!are_applied) {
        memset(zeros, 0, slave->live.output_bytes);
    }
    movifb_dp_reply(slave, request, are_applied ? slave->outputs : zeros, slave->live.output_bytes);
}

static bool is_control_for(const movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    return request->dsap == MOVIFB_DP_SAP_GLOBAL_CONTROL &&
           request->length == GLOBAL_CONTROL_BYTES &&
           (request->data[1] == 0 || (request->data[1] & slave->groups));
}

void movifb_dp_on_global_control(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    if (!is_control_for(slave, request)) {
        return;
    }
    unsigned command = request->data[0];
    if (slave->live.state != MOVIFB_DP_DATA_EXCH || !is_from_owner(slave, request)) {
        if (command & CLEAR) {
            movifb_dp_overhear_stop(slave, request);
        }
        return;
    }
    /* As Set_Prm's flags, which are also the diagnosis's second byte. */
    unsigned ended = (command & UNSYNC) << 1 | (command & UNFREEZE) << 2;
    unsigned begun = ((command & SYNC) | (command & FREEZE) << 1) & ~ended;
    if ((command & CONTROL_RESERVED) || (begun & ~(unsigned)slave->modes)) {
        movifb_dp_refuse(slave, MOVIFB_DP_BAD_CONTROL);
        return;
    }
    slave->live.flags = (uint16_t)((slave->live.flags & ~(ended << 8)) | begun << 8);
    if (command & CLEAR) {
        enter_clear(slave);
    } else if (slave->is_clear_commanded) {
        slave->live.is_cleared = false;
    }
    slave->is_clear_commanded = (command & CLEAR) != 0;
    if (command & (SYNC | UNSYNC)) {
        movifb_dp_apply_held_outputs(slave);
    }
    if (begun & MOVIFB_DP_PRM_FREEZE) {
        movifb_copy(frozen_inputs(slave), latest_inputs(slave), slave->image_bytes);
    }
}

static void on_slave_diag(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    uint8_t *data = slave->recorded + MOVIFB_FDL_DATA_OFFSET;
    /* A master that saw another's address here would not try to take the slave. */
    bool seems_free = slave->is_owner_dead && !is_from_owner(slave, request);
    const movifb_dp_diag diag = {
        .flags = (uint16_t)(slave->live.flags |
                            (seems_free ? MOVIFB_DP_DIAG_NOT_READY | MOVIFB_DP_DIAG_PRM_REQ : 0U)),
        .owner = seems_free ? (uint8_t)MOVIFB_DP_NO_MASTER : slave->live.owner,
        .ident = slave->config->ident,
        .blocks = diag_blocks(slave),
        .blocks_length = slave->blocks_length,
    };
    if (is_from_owner(slave, request)) {
        slave->announces = false;
    }
    movifb_dp_reply(slave, request, data, put_diag(data, &diag));
}

bool movifb_dp_serve(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    const movifb_dp_slave_config *config = slave->config;
    unsigned sap = request->dsap;
    bool exchanges = slave->live.state == MOVIFB_DP_DATA_EXCH;
    if (request->ssap == MOVIFB_FDL_NO_SAP) {
        return sap == MOVIFB_FDL_NO_SAP && on_data_exchange(slave, request);
    }
    if (sap == MOVIFB_DP_SAP_SLAVE_DIAG) {
        on_slave_diag(slave, request);
    } else if (sap == MOVIFB_DP_SAP_GET_CFG) {
        movifb_dp_reply(slave, request, cfg_in_force(slave), slave->cfg_length);
    } else if (sap == MOVIFB_DP_SAP_RD_INP && exchanges) {
        movifb_dp_reply(slave, request, present_inputs(slave), slave->live.input_bytes);
    } else if (sap == MOVIFB_DP_SAP_RD_OUTP && exchanges) {
        on_read_outputs(slave, request);
    } else if (sap == MOVIFB_DP_SAP_SET_PRM || sap == MOVIFB_DP_SAP_CHK_CFG) {
        movifb_dp_acknowledge(slave, request);
        movifb_dp_refuse(slave, sap == MOVIFB_DP_SAP_SET_PRM
                                    ? movifb_dp_on_set_prm(slave, request)
                                    : movifb_dp_on_chk_cfg(slave, request));
    } else if (sap == MOVIFB_DP_SAP_SET_SLAVE_ADD) {
        return config->address_store != NULL && config->address_store->serve(slave, request);
    } else {
        return config->dpv1 != NULL && dpv1_calls(config)->serve(slave, request);
    }
    return true;
}
