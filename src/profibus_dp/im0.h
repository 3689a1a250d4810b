/* How DP-V1 reaches I&M0 without linking it. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_IM0_H
#define MOVIFB_SRC_PROFIBUS_DP_IM0_H

#include "movifb/profibus_dp/dpv1.h"

struct movifb_dpv1_im0_calls {
    bool (*is_valid)(const movifb_dpv1_im0 *im0);
    movifb_dpv1_error (*serve)(const movifb_dpv1_config *config, movifb_dpv1_record *record);
};

#endif
