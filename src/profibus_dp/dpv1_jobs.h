/* DP-V1's requests, and the replies that take their place. They run in poll, outside the lock. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_DPV1_JOBS_H
#define MOVIFB_SRC_PROFIBUS_DP_DPV1_JOBS_H

#include "movifb/profibus_dp/dpv1.h"

/* Turns a connection's request into its reply, and returns the job's new state. */
unsigned movifb_dpv1_run(const movifb_dpv1_config *config, unsigned number, bool is_repeated,
                         bool is_overdue);

#endif
