/* DP-V1 inside receive: it takes requests in and hands replies out, and runs none of them. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_DPV1_LINK_H
#define MOVIFB_SRC_PROFIBUS_DP_DPV1_LINK_H

#include "movifb/profibus_dp/dpv1.h"

/* See struct movifb_dpv1_calls. */
bool movifb_dpv1_serve(const movifb_dpv1_config *config, movifb_dp_link *link,
                       const movifb_fdl_frame *request);
void movifb_dpv1_close_ms1(const movifb_dpv1_config *config);

#endif
