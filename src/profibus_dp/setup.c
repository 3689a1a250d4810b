/* Set_Prm and Chk_Cfg: how a master takes the slave, and how it loses it. */
#include <string.h>

#include "slave_parts.h"

enum {
    PRM_RESERVED = 0x07,
    STATUS_2_RELAXED_CFG = 0x01,
    STATUS_3_ALARM_QUEUE = 0x07,
    WATCHDOG_BASE_MS = 10
};

static void close_ms1(movifb_dp_slave *slave)
{
    if (slave->config->dpv1 != NULL) {
        dpv1_calls(slave->config)->close_ms1(slave);
    }
}

void movifb_dp_release(movifb_dp_slave *slave, movifb_event event)
{
    if (slave->live.state == MOVIFB_DP_DATA_EXCH) {
        movifb_dp_stop_outputs(slave, event);
    }
    clear_flags(slave, MOVIFB_DP_DIAG_WD_ON | MOVIFB_DP_DIAG_SYNCED | MOVIFB_DP_DIAG_FROZEN);
    slave->live.flags |= MOVIFB_DP_DIAG_NOT_READY | MOVIFB_DP_DIAG_PRM_REQ;
    slave->live.state = MOVIFB_DP_WAIT_PRM;
    slave->live.owner = MOVIFB_DP_NO_MASTER;
    slave->is_clear_commanded = slave->live.is_cleared = false;
    close_ms1(slave);
}

void movifb_dp_refuse(movifb_dp_slave *slave, movifb_dp_refusal refusal)
{
    if (refusal <= MOVIFB_DP_BAD_USER_PRM) {
        slave->live.flags |= MOVIFB_DP_DIAG_PRM_FAULT;
    } else if (refusal <= MOVIFB_DP_BAD_CONTROL) {
        slave->live.flags |= MOVIFB_DP_DIAG_NOT_SUPPORTED;
    } else if (refusal <= MOVIFB_DP_BAD_MODULES) {
        slave->live.flags |= MOVIFB_DP_DIAG_CFG_FAULT;
    }
    slave->live.refusal = (uint8_t)refusal;
    slave->counters.refusals++;
    movifb_dp_release(slave, MOVIFB_EVENT_STOPPED);
}

static bool has_status_bytes(const movifb_dp_slave_config *config, const movifb_dp_prm *prm)
{
    return config->has_status_bytes && prm->user_length >= DPV1_STATUS_BYTES;
}

/* Alarms, publishing, isochronous mode and redundancy are not offered. */
static bool supports_status_bytes(const movifb_dp_slave_config *config, const uint8_t *status)
{
    unsigned offered = MOVIFB_DP_PRM_WD_BASE_1MS | MOVIFB_DP_PRM_FAIL_SAFE |
                       (config->dpv1 != NULL ? MOVIFB_DP_PRM_DPV1 : 0U);
    return (status[0] & ~offered) == 0 && status[1] <= STATUS_2_RELAXED_CFG &&
           status[2] <= STATUS_3_ALARM_QUEUE;
}

static movifb_dp_refusal check_prm(const movifb_dp_slave_config *config, const movifb_dp_prm *prm,
                                   uint8_t *tag)
{
    unsigned lacking = PRM_RESERVED | (config->no_sync ? MOVIFB_DP_PRM_SYNC : 0U) |
                       (config->no_freeze ? MOVIFB_DP_PRM_FREEZE : 0U);
    if (prm->ident != config->ident) {
        return MOVIFB_DP_BAD_IDENT;
    }
    if (prm->flags & lacking) {
        return MOVIFB_DP_BAD_MODE;
    }
    if (!(prm->flags & MOVIFB_DP_PRM_LOCK)) {
        return MOVIFB_DP_ACCEPTED;
    }
    if ((prm->flags & MOVIFB_DP_PRM_WD_ON) &&
        (prm->watchdog_factors[0] == 0 || prm->watchdog_factors[1] == 0)) {
        return MOVIFB_DP_BAD_WATCHDOG;
    }
    if (has_status_bytes(config, prm) && !supports_status_bytes(config, prm->user_data)) {
        return MOVIFB_DP_BAD_USER_PRM;
    }
    bool is_accepted = config->check_prm != NULL
                           ? config->check_prm(config->user, prm->user_data, prm->user_length, tag)
                           : prm->user_length == config->user_prm_length;
    return is_accepted ? MOVIFB_DP_ACCEPTED : MOVIFB_DP_BAD_USER_PRM;
}

static void take_min_tsdr(movifb_dp_slave *slave, uint8_t bits)
{
    const movifb_port *port = slave->config->port;
    if (bits == 0) {
        return;
    }
    slave->min_tsdr_bits = bits > LEAST_TSDR_BITS ? bits : LEAST_TSDR_BITS;
    if (port->set_reply_delay != NULL) {
        port->set_reply_delay(port->user, slave->min_tsdr_bits);
    }
}

static void take_prm(movifb_dp_slave *slave, const movifb_dp_prm *prm, uint8_t master, uint8_t tag)
{
    movifb_dp_status *live = &slave->live;
    uint8_t status = has_status_bytes(slave->config, prm) ? prm->user_data[0] : 0;
    clear_flags(slave, MOVIFB_DP_DIAG_PRM_FAULT | MOVIFB_DP_DIAG_NOT_SUPPORTED |
                           MOVIFB_DP_DIAG_PRM_REQ | MOVIFB_DP_DIAG_WD_ON |
                           (prm->flags & MOVIFB_DP_PRM_SYNC ? 0U : MOVIFB_DP_DIAG_SYNCED) |
                           (prm->flags & MOVIFB_DP_PRM_FREEZE ? 0U : MOVIFB_DP_DIAG_FROZEN));
    live->watchdog_ms = 0;
    if (prm->flags & MOVIFB_DP_PRM_WD_ON) {
        live->flags |= MOVIFB_DP_DIAG_WD_ON;
        live->watchdog_ms = (uint32_t)prm->watchdog_factors[0] * prm->watchdog_factors[1] *
                            (status & MOVIFB_DP_PRM_WD_BASE_1MS ? 1U : WATCHDOG_BASE_MS);
    }
    slave->modes = prm->flags;
    if (status & MOVIFB_DP_PRM_DPV1) {
        slave->modes |= MODE_DPV1;
    } else {
        close_ms1(slave);
    }
    slave->groups = prm->groups;
    live->owner = master;
    live->prm_tag = tag;
    live->prm_count++;
    if (live->state == MOVIFB_DP_WAIT_PRM) {
        live->state = MOVIFB_DP_WAIT_CFG;
    }
}

void movifb_dp_on_set_prm(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    if (slave->live.state != MOVIFB_DP_WAIT_PRM && !is_from_owner(slave, request)) {
        return;
    }
    movifb_dp_prm prm;
    if (movifb_dp_decode_prm(&prm, request->data, request->length) != MOVIFB_OK) {
        movifb_dp_refuse(slave, MOVIFB_DP_BAD_PRM_LENGTH);
        return;
    }
    if (prm.flags & MOVIFB_DP_PRM_UNLOCK) {
        movifb_dp_release(slave, MOVIFB_EVENT_STOPPED);
        return;
    }
    uint8_t tag = 0;
    movifb_dp_refusal refusal = check_prm(slave->config, &prm, &tag);
    if (refusal != MOVIFB_DP_ACCEPTED) {
        movifb_dp_refuse(slave, refusal);
        return;
    }
    take_min_tsdr(slave, prm.min_tsdr_bits);
    if (prm.flags & MOVIFB_DP_PRM_LOCK) {
        take_prm(slave, &prm, request->source, tag);
    }
}

static bool is_made_of_modules(const movifb_dp_slave_config *config, const uint8_t *identifiers,
                               size_t length, uint8_t *first)
{
    for (unsigned count = 0; length != 0; count++) {
        size_t longest = 0;
        for (uint8_t i = 0; i < config->module_count; i++) {
            const movifb_dp_module *module = &config->modules[i];
            if (module->length > longest && module->length <= length &&
                memcmp(module->identifiers, identifiers, module->length) == 0) {
                longest = module->length;
                *first = count == 0 ? i : *first;
            }
        }
        if (longest == 0 || (count != 0 && count >= config->max_modules)) {
            return false;
        }
        identifiers += longest;
        length -= longest;
    }
    return true;
}

movifb_dp_refusal movifb_dp_check_lengths(const movifb_dp_slave_config *config,
                                          const uint8_t *identifiers, size_t length,
                                          size_t *output_bytes, size_t *input_bytes)
{
    if (movifb_dp_measure_cfg(output_bytes, input_bytes, identifiers, length) != MOVIFB_OK) {
        return MOVIFB_DP_BAD_CFG_FORMAT;
    }
    bool fits = length <= config->max_cfg_bytes && *output_bytes <= config->max_output_bytes &&
                *input_bytes <= config->max_input_bytes;
    return fits ? MOVIFB_DP_ACCEPTED : MOVIFB_DP_BAD_CFG_LENGTH;
}

/* Words of one layout must never be read as another's, in either direction. */
void movifb_dp_take_cfg(movifb_dp_slave *slave, const uint8_t *identifiers, uint8_t length,
                        size_t output_bytes, size_t input_bytes, uint8_t tag)
{
    if (length == slave->cfg_length && memcmp(slave->cfg, identifiers, length) == 0 &&
        tag == slave->live.cfg_tag) {
        return;
    }
    if (slave->live.state == MOVIFB_DP_DATA_EXCH) {
        movifb_dp_stop_outputs(slave, MOVIFB_EVENT_STOPPED);
    }
    memset(slave->inputs, 0, 2 * image_bytes(slave));
    memcpy(slave->cfg, identifiers, length);
    slave->cfg_length = length;
    slave->live.output_bytes = (uint8_t)output_bytes;
    slave->live.input_bytes = (uint8_t)input_bytes;
    slave->live.cfg_tag = tag;
    slave->has_new_layout = true;
}

void movifb_dp_on_chk_cfg(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    const movifb_dp_slave_config *config = slave->config;
    if (!is_from_owner(slave, request)) {
        return;
    }
    size_t output_bytes = 0;
    size_t input_bytes = 0;
    uint8_t tag = 0;
    movifb_dp_refusal refusal = movifb_dp_check_lengths(config, request->data, request->length,
                                                        &output_bytes, &input_bytes);
    if (refusal == MOVIFB_DP_ACCEPTED &&
        !(config->check_cfg != NULL
              ? config->check_cfg(config->user, request->data, request->length, &tag)
              : is_made_of_modules(config, request->data, request->length, &tag))) {
        refusal = MOVIFB_DP_BAD_MODULES;
    }
    if (refusal != MOVIFB_DP_ACCEPTED) {
        movifb_dp_refuse(slave, refusal);
        return;
    }
    movifb_dp_take_cfg(slave, request->data, request->length, output_bytes, input_bytes, tag);
    clear_flags(slave, MOVIFB_DP_DIAG_CFG_FAULT | MOVIFB_DP_DIAG_NOT_READY);
    slave->live.refusal = MOVIFB_DP_ACCEPTED;
    slave->live.state = MOVIFB_DP_DATA_EXCH;
}
