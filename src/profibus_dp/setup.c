/* Set_Prm and Chk_Cfg: how a master takes the slave, and how it loses it. */
#include <string.h>

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "slave_parts.h"
#include "wire.h"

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

/* Ends the outputs, and every mode that the master has begun since its start-up. */
static void end_data_exchange(movifb_dp_slave *slave, movifb_event event)
{
    if (slave->live.state == MOVIFB_DP_DATA_EXCH) {
        movifb_dp_stop_outputs(slave, event);
    }
    clear_flags(slave, MOVIFB_DP_DIAG_SYNCED | MOVIFB_DP_DIAG_FROZEN);
    slave->is_clear_commanded = slave->live.is_cleared = false;
    close_ms1(slave);
}

void movifb_dp_release(movifb_dp_slave *slave, movifb_event event)
{
    end_data_exchange(slave, event);
    clear_flags(slave, MOVIFB_DP_DIAG_WD_ON);
    slave->live.flags |= MOVIFB_DP_DIAG_NOT_READY | MOVIFB_DP_DIAG_PRM_REQ;
    slave->live.state = MOVIFB_DP_WAIT_PRM;
    slave->live.owner = MOVIFB_DP_NO_MASTER;
    slave->is_owner_dead = false;
    /* The time for a silent line starts anew, in place of the watchdog's. */
    slave->heard |= HEARD_REQUEST;
}

void movifb_dp_time_out(movifb_dp_slave *slave)
{
    slave->counters.timeouts++;
    slave->recorded_request = NOTHING_RECORDED;
    movifb_dp_release(slave, MOVIFB_EVENT_LOST);
}

void movifb_dp_refuse(movifb_dp_slave *slave, movifb_dp_refusal refusal)
{
    static const uint8_t faults[] = {
        [MOVIFB_DP_BAD_PRM_LENGTH] = MOVIFB_DP_DIAG_PRM_FAULT,
        [MOVIFB_DP_BAD_IDENT] = MOVIFB_DP_DIAG_PRM_FAULT,
        [MOVIFB_DP_BAD_WATCHDOG] = MOVIFB_DP_DIAG_PRM_FAULT,
        [MOVIFB_DP_BAD_USER_PRM] = MOVIFB_DP_DIAG_PRM_FAULT,
        [MOVIFB_DP_BAD_MODE] = MOVIFB_DP_DIAG_NOT_SUPPORTED,
        [MOVIFB_DP_BAD_CONTROL] = MOVIFB_DP_DIAG_NOT_SUPPORTED,
        [MOVIFB_DP_BAD_CFG_FORMAT] = MOVIFB_DP_DIAG_CFG_FAULT,
        [MOVIFB_DP_BAD_CFG_LENGTH] = MOVIFB_DP_DIAG_CFG_FAULT,
        [MOVIFB_DP_BAD_MODULES] = MOVIFB_DP_DIAG_CFG_FAULT,
        [MOVIFB_DP_BAD_OUTPUT_LENGTH] = 0,
    };
    if (refusal != MOVIFB_DP_ACCEPTED) {
        slave->live.flags |= faults[refusal];
        slave->live.refusal = (uint8_t)refusal;
        slave->counters.refusals++;
        movifb_dp_release(slave, MOVIFB_EVENT_STOPPED);
    }
}

/* Alarms, publishing, isochronous mode and redundancy are not offered. */
static bool supports_status_bytes(const movifb_dp_slave_config *config, const uint8_t *status)
{
    unsigned offered = MOVIFB_DP_PRM_WD_BASE_1MS | MOVIFB_DP_PRM_FAIL_SAFE |
                       (config->dpv1 != NULL ? MOVIFB_DP_PRM_DPV1 : 0U);
    return (status[0] & ~offered) == 0 && status[1] <= STATUS_2_RELAXED_CFG &&
           status[2] <= STATUS_3_ALARM_QUEUE;
}

void movifb_dp_set_min_tsdr(movifb_dp_slave *slave, unsigned bits)
{
    const movifb_port *port = slave->config->port;
    slave->min_tsdr_bits = (uint8_t)(bits > LEAST_TSDR_BITS ? bits : LEAST_TSDR_BITS);
    if (port->set_reply_delay != NULL) {
        port->set_reply_delay(port->user, slave->min_tsdr_bits);
    }
}

/* `status` is the first DP-V1 status byte, or 0. */
static void take_prm(movifb_dp_slave *slave, const uint8_t *prm, unsigned status)
{
    movifb_dp_status *live = &slave->live;
    unsigned modes = prm[PRM_FLAGS];
    if (slave->has_held_outputs && !(modes & MOVIFB_DP_PRM_SYNC)) {
        movifb_dp_stop_outputs(slave, MOVIFB_EVENT_STOPPED); /* their Sync will never come */
    }
    /* Sync and Freeze go on only if they are still asked for. */
    clear_flags(slave, MOVIFB_DP_DIAG_PRM_FAULT | MOVIFB_DP_DIAG_NOT_SUPPORTED |
                           MOVIFB_DP_DIAG_PRM_REQ | MOVIFB_DP_DIAG_WD_ON |
                           (~modes & (MOVIFB_DP_PRM_SYNC | MOVIFB_DP_PRM_FREEZE)) << 8);
    live->watchdog_ms = 0;
    if (modes & MOVIFB_DP_PRM_WD_ON) {
        live->flags |= MOVIFB_DP_DIAG_WD_ON;
        live->watchdog_ms = (uint32_t)prm[PRM_FACTOR_1] * prm[PRM_FACTOR_2];
    }
    if (!(status & MOVIFB_DP_PRM_WD_BASE_1MS)) {
        live->watchdog_ms *= WATCHDOG_BASE_MS;
    }
    slave->groups = prm[PRM_GROUPS];
    live->prm_count++;
    if (live->state == MOVIFB_DP_WAIT_PRM) {
        live->state = MOVIFB_DP_WAIT_CFG;
    }
    slave->modes = (uint8_t)(modes | (status & MOVIFB_DP_PRM_DPV1 ? MODE_DPV1 : 0));
    if (!(status & MOVIFB_DP_PRM_DPV1)) {
        close_ms1(slave);
    }
}

/* The rest of a Set_Prm with Lock. */
static movifb_dp_refusal lock_to_master(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    const movifb_dp_slave_config *config = slave->config;
    const uint8_t *prm = request->data;
    const uint8_t *user_data = prm + MOVIFB_DP_PRM_BYTES;
    size_t user_length = (size_t)request->length - MOVIFB_DP_PRM_BYTES;
    unsigned status = 0;
    uint8_t tag = 0;
    if ((prm[PRM_FLAGS] & MOVIFB_DP_PRM_WD_ON) &&
        (prm[PRM_FACTOR_1] == 0 || prm[PRM_FACTOR_2] == 0)) {
        return MOVIFB_DP_BAD_WATCHDOG;
    }
    if (config->has_status_bytes && user_length >= DPV1_STATUS_BYTES) {
        if (!supports_status_bytes(config, user_data)) {
            return MOVIFB_DP_BAD_USER_PRM;
        }
        status = user_data[0];
    }
    if (config->check_prm != NULL ? !config->check_prm(config->user, user_data, user_length, &tag)
                                  : user_length != config->user_prm_length) {
        return MOVIFB_DP_BAD_USER_PRM;
    }
    slave->live.owner = request->source;
    slave->live.prm_tag = tag;
    take_prm(slave, prm, status);
    return MOVIFB_DP_ACCEPTED;
}

static bool takes_over(const movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    const uint8_t *prm = request->data;
    return slave->is_owner_dead && !is_from_owner(slave, request) &&
           request->length >= MOVIFB_DP_PRM_BYTES &&
           (prm[PRM_FLAGS] & (MOVIFB_DP_PRM_LOCK | MOVIFB_DP_PRM_UNLOCK)) == MOVIFB_DP_PRM_LOCK &&
           get_be16(prm + PRM_IDENT) == slave->config->ident;
}

movifb_dp_refusal movifb_dp_on_set_prm(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    const movifb_dp_slave_config *config = slave->config;
    const uint8_t *prm = request->data;
    bool unlocks =
        request->length >= MOVIFB_DP_PRM_BYTES && (prm[PRM_FLAGS] & MOVIFB_DP_PRM_UNLOCK);
    if (unlocks) {
        movifb_dp_overhear_stop(slave, request);
    }
    if (takes_over(slave, request)) {
        movifb_dp_release(slave, MOVIFB_EVENT_LOST);
    }
    /* Without polls, data exchange would only seem to work. */
    if (slave->live.state == MOVIFB_DP_WAIT_PRM ? slave->exchanges_left == 0
                                                : !is_from_owner(slave, request)) {
        return MOVIFB_DP_ACCEPTED;
    }
    /* A frame with two SAPs cannot carry too much. */
    if (request->length < MOVIFB_DP_PRM_BYTES) {
        return MOVIFB_DP_BAD_PRM_LENGTH;
    }
    unsigned flags = prm[PRM_FLAGS];
    if (unlocks) {
        movifb_dp_release(slave, MOVIFB_EVENT_STOPPED);
        return MOVIFB_DP_ACCEPTED;
    }
    if (get_be16(prm + PRM_IDENT) != config->ident) {
        return MOVIFB_DP_BAD_IDENT;
    }
    if (flags & (PRM_RESERVED | (config->no_sync ? MOVIFB_DP_PRM_SYNC : 0U) |
                 (config->no_freeze ? MOVIFB_DP_PRM_FREEZE : 0U))) {
        return MOVIFB_DP_BAD_MODE;
    }
    movifb_dp_refusal refusal =
        flags & MOVIFB_DP_PRM_LOCK ? lock_to_master(slave, request) : MOVIFB_DP_ACCEPTED;
    if (refusal == MOVIFB_DP_ACCEPTED && prm[PRM_MIN_TSDR] != 0) {
        movifb_dp_set_min_tsdr(slave, prm[PRM_MIN_TSDR]);
    }
    return refusal;
}

/* Leaves the position of the first module in the tag. */
static bool is_made_of_modules(const movifb_dp_slave_config *config, dp_layout *layout)
{
    unsigned count = 0;
    for (size_t used = 0; used != layout->length; count++) {
        size_t longest = 0;
        for (unsigned i = 0; i < config->module_count; i++) {
            const movifb_dp_module *module = &config->modules[i];
            if (module->length > longest && used + module->length <= layout->length &&
                movifb_equal(module->identifiers, layout->identifiers + used, module->length)) {
                longest = module->length;
                if (used == 0) {
                    layout->tag = (uint8_t)i;
                }
            }
        }
        if (longest == 0 || (count != 0 && count >= config->max_modules)) {
            return false;
        }
        used += longest;
    }
    return true;
}

movifb_dp_refusal movifb_dp_measure(dp_layout *layout, const movifb_dp_slave_config *config,
                                    const uint8_t *identifiers, size_t length)
{
    layout->tag = 0;
    layout->identifiers = identifiers;
    layout->length = length;
    if (movifb_dp_measure_cfg(&layout->output_bytes, &layout->input_bytes, identifiers, length) !=
        MOVIFB_OK) {
        return MOVIFB_DP_BAD_CFG_FORMAT;
    }
    bool fits = length <= config->max_cfg_bytes &&
                layout->output_bytes <= config->max_output_bytes &&
                layout->input_bytes <= config->max_input_bytes;
    return fits ? MOVIFB_DP_ACCEPTED : MOVIFB_DP_BAD_CFG_LENGTH;
}

/* Words of one layout must never be read as another's, in either direction. */
void movifb_dp_take_layout(movifb_dp_slave *slave, const dp_layout *layout)
{
    uint8_t *cfg = cfg_in_force(slave);
    if (layout->length == slave->cfg_length && layout->tag == slave->live.cfg_tag &&
        movifb_equal(cfg, layout->identifiers, layout->length)) {
        return;
    }
    slave->cfg_length = (uint8_t)layout->length;
    slave->live.output_bytes = (uint8_t)layout->output_bytes;
    slave->live.input_bytes = (uint8_t)layout->input_bytes;
    slave->live.cfg_tag = layout->tag;
    slave->has_new_layout = true;
    memset(latest_inputs(slave), 0, (size_t)2 * slave->image_bytes);
    movifb_copy(cfg, layout->identifiers, layout->length);
}

movifb_dp_refusal movifb_dp_on_chk_cfg(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    const movifb_dp_slave_config *config = slave->config;
    if (!is_from_owner(slave, request)) {
        return MOVIFB_DP_ACCEPTED;
    }
    dp_layout layout;
    movifb_dp_refusal refusal = movifb_dp_measure(&layout, config, request->data, request->length);
    if (refusal != MOVIFB_DP_ACCEPTED) {
        return refusal;
    }
    if (config->check_cfg != NULL
            ? !config->check_cfg(config->user, layout.identifiers, layout.length, &layout.tag)
            : !is_made_of_modules(config, &layout)) {
        return MOVIFB_DP_BAD_MODULES;
    }
    /* Only a master that is starting up sends Chk_Cfg, so its program is not running. */
    end_data_exchange(slave, MOVIFB_EVENT_STOPPED);
    movifb_dp_take_layout(slave, &layout);
    clear_flags(slave, MOVIFB_DP_DIAG_CFG_FAULT | MOVIFB_DP_DIAG_NOT_READY);
    slave->live.refusal = MOVIFB_DP_ACCEPTED;
    slave->live.state = MOVIFB_DP_DATA_EXCH;
    return MOVIFB_DP_ACCEPTED;
}
