/* Whether a Set_Prm suits the slave's configuration. It changes nothing. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_PRM_CHECK_H
#define MOVIFB_SRC_PROFIBUS_DP_PRM_CHECK_H

#include "movifb/profibus_dp/slave.h"

enum {
    DPV1_STATUS_BYTES = 3
};

/* What a Set_Prm with Lock asks for, beyond its plain fields. */
typedef struct dp_terms {
    uint32_t watchdog_ms; /* 0 without WD_On */
    uint8_t tag;
    bool uses_dpv1;
} dp_terms;

/* Fills in the terms if it accepts a Set_Prm with Lock. */
movifb_dp_refusal movifb_dp_check_prm(const movifb_dp_slave_config *config,
                                      const movifb_dp_prm *prm, dp_terms *terms);

#endif
