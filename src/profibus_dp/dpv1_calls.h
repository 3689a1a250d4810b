/* How the slave reaches DP-V1 without linking it. DP-V1 never calls the slave: it is handed the
 * link for its replies, and the port for the lock. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_DPV1_CALLS_H
#define MOVIFB_SRC_PROFIBUS_DP_DPV1_CALLS_H

#include "movifb/profibus_dp/dpv1.h"

/* Receive has no clock, so a request is known only to be younger than the last poll. While that age
 * matters, polls are at most this far apart. */
#define DATING_PERIOD_US UINT32_C(1000000)

struct movifb_dpv1_calls {
    /* Inside receive. False if the SAP is not open to this request. Whether MS1 is, the slave has
     * decided already. */
    bool (*serve)(const movifb_dpv1_config *config, movifb_dp_link *link,
                  const movifb_fdl_frame *request);
    /* Inside receive, or under the lock. */
    void (*close_ms1)(const movifb_dpv1_config *config);
    /* `slept_us` is the time since the poll before. */
    void (*poll)(const movifb_dpv1_config *config, const movifb_port *port, uint32_t now_us,
                 uint32_t slept_us, uint32_t *idle_us);
};

#endif
