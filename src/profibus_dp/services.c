/* Which service a request is for, and the ones that only read. */
#include "../core/bytes.h"
#include "slave_parts.h"

enum {
    SET_SLAVE_ADD_BYTES = 4
};

static void on_slave_diag(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    uint8_t *data = slave->reply + MOVIFB_FDL_DATA_OFFSET;
    const movifb_dp_diag diag = {
        .flags = slave->live.flags,
        .owner = slave->live.owner,
        .ident = slave->config->ident,
        .blocks = diag_blocks(slave),
        .blocks_length = slave->blocks_length,
    };
    if (is_from_owner(slave, request)) {
        slave->announces = false;
    }
    reply_data(slave, request, data, movifb_dp_encode_diag(data, &diag));
}

static void on_set_slave_add(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    const uint8_t *data = request->data;
    if (request->length >= SET_SLAVE_ADD_BYTES && data[0] < HIGHEST_ADDRESS &&
        get_be16(data + 1) == slave->config->ident && !slave->address_is_locked &&
        slave->new_address == NO_NEW_ADDRESS) {
        slave->new_address = data[3] != 0 ? data[0] | ADDRESS_LOCK : data[0];
    }
}

/* False if the SAP is closed to this request. */
static bool serve_sap(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    const movifb_dp_slave_config *config = slave->config;
    switch (request->dsap) {
    case MOVIFB_DP_SAP_SLAVE_DIAG:
        on_slave_diag(slave, request);
        return true;
    case MOVIFB_DP_SAP_GET_CFG:
        reply_data(slave, request, slave->cfg, slave->cfg_length);
        return true;
    case MOVIFB_DP_SAP_SET_PRM:
        movifb_dp_acknowledge(slave, request);
        movifb_dp_on_set_prm(slave, request);
        return true;
    case MOVIFB_DP_SAP_CHK_CFG:
        movifb_dp_acknowledge(slave, request);
        movifb_dp_on_chk_cfg(slave, request);
        return true;
    case MOVIFB_DP_SAP_RD_INP:
    case MOVIFB_DP_SAP_RD_OUTP:
        if (slave->live.state != MOVIFB_DP_DATA_EXCH) {
            return false;
        }
        if (request->dsap == MOVIFB_DP_SAP_RD_INP) {
            reply_data(slave, request, movifb_dp_present_inputs(slave), slave->live.input_bytes);
        } else {
            reply_data(slave, request, slave->outputs, slave->live.output_bytes);
        }
        return true;
    case MOVIFB_DP_SAP_SET_SLAVE_ADD:
        if (config->store_address == NULL || slave->live.state != MOVIFB_DP_WAIT_PRM) {
            return false;
        }
        movifb_dp_acknowledge(slave, request);
        on_set_slave_add(slave, request);
        return true;
    default:
        return config->dpv1 != NULL && dpv1_calls(config)->serve(slave, request);
    }
}

void movifb_dp_serve(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    if (request->ssap == MOVIFB_FDL_NO_SAP) {
        if (request->dsap == MOVIFB_FDL_NO_SAP && slave->live.state == MOVIFB_DP_DATA_EXCH &&
            is_from_owner(slave, request)) {
            movifb_dp_on_data_exchange(slave, request);
            return;
        }
    } else if (serve_sap(slave, request)) {
        return;
    }
    movifb_dp_reject(slave, request, MOVIFB_FDL_RS);
}
