/* Whether a Chk_Cfg suits the slave's modules. It changes nothing. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_CFG_CHECK_H
#define MOVIFB_SRC_PROFIBUS_DP_CFG_CHECK_H

#include "movifb/profibus_dp/slave.h"

/* Identifiers, and what they describe. */
typedef struct dp_layout {
    uint8_t tag;
    const uint8_t *identifiers;
    size_t length, output_bytes, input_bytes;
} dp_layout;

/* Fills in the layout if it accepts the identifiers. */
movifb_dp_refusal movifb_dp_check_cfg(const movifb_dp_slave_config *config,
                                      const uint8_t *identifiers, size_t length, dp_layout *layout);

/* Checks the configuration's own modules, and fills in the layout of the default one. */
bool movifb_dp_check_modules(const movifb_dp_slave_config *config, dp_layout *layout);

#endif
