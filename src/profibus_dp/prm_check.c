#include "prm_check.h"

enum {
    PRM_RESERVED = 0x07,
    STATUS_2_RELAXED_CFG = 0x01,
    STATUS_3_ALARM_QUEUE = 0x07,
    WATCHDOG_BASE_MS = 10
};

static bool offers_modes(const movifb_dp_slave_config *config, unsigned flags)
{
    return !(flags & PRM_RESERVED) && !((flags & MOVIFB_DP_PRM_SYNC) && config->no_sync) &&
           !((flags & MOVIFB_DP_PRM_FREEZE) && config->no_freeze);
}

/* Alarms, publishing, isochronous mode and redundancy are not offered. */
static bool offers_status_bytes(const movifb_dp_slave_config *config, const uint8_t *status)
{
    unsigned offered = MOVIFB_DP_PRM_WD_BASE_1MS | MOVIFB_DP_PRM_FAIL_SAFE |
                       (config->dpv1 != NULL ? MOVIFB_DP_PRM_DPV1 : 0U);
    return (status[0] & ~offered) == 0 && status[1] <= STATUS_2_RELAXED_CFG &&
           status[2] <= STATUS_3_ALARM_QUEUE;
}

static bool accepts_user_data(const movifb_dp_slave_config *config, const movifb_dp_prm *prm,
                              uint8_t *tag)
{
    *tag = 0;
    return config->check_prm != NULL
               ? config->check_prm(config->user, prm->user_data, prm->user_length, tag)
               : prm->user_length == config->user_prm_length;
}

static movifb_dp_refusal check_terms(const movifb_dp_slave_config *config, const movifb_dp_prm *prm,
                                     dp_terms *terms)
{
    bool has_watchdog = (prm->flags & MOVIFB_DP_PRM_WD_ON) != 0;
    bool has_status = config->has_status_bytes && prm->user_length >= DPV1_STATUS_BYTES;
    uint32_t ticks =
        has_watchdog ? (uint32_t)prm->watchdog_factors[0] * prm->watchdog_factors[1] : 0;
    if (has_watchdog && ticks == 0) {
        return MOVIFB_DP_BAD_WATCHDOG;
    }
    if ((has_status && !offers_status_bytes(config, prm->user_data)) ||
        !accepts_user_data(config, prm, &terms->tag)) {
        return MOVIFB_DP_BAD_USER_PRM;
    }
    unsigned status = has_status ? prm->user_data[0] : 0U;
    terms->watchdog_ms = status & MOVIFB_DP_PRM_WD_BASE_1MS ? ticks : ticks * WATCHDOG_BASE_MS;
    terms->uses_dpv1 = (status & MOVIFB_DP_PRM_DPV1) != 0;
    return MOVIFB_DP_ACCEPTED;
}

movifb_dp_refusal movifb_dp_check_prm(const movifb_dp_slave_config *config,
                                      const movifb_dp_prm *prm, dp_terms *terms)
{
    if (prm->ident != config->ident) {
        return MOVIFB_DP_BAD_IDENT;
    }
    if (!offers_modes(config, prm->flags)) {
        return MOVIFB_DP_BAD_MODE;
    }
    return prm->flags & MOVIFB_DP_PRM_LOCK ? check_terms(config, prm, terms) : MOVIFB_DP_ACCEPTED;
}
