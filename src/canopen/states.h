/* What the NMT state and the supervision allow. */
#ifndef MOVIFB_SRC_CANOPEN_STATES_H
#define MOVIFB_SRC_CANOPEN_STATES_H

#include "movifb/canopen/node.h"

/* The values of 1029.1. */
enum {
    ON_ERROR_PRE_OPERATIONAL,
    ON_ERROR_STAY,
    ON_ERROR_STOPPED
};

static inline bool is_operational(const movifb_canopen_node *node)
{
    return node->state == MOVIFB_NMT_OPERATIONAL;
}

static inline bool takes_outputs(const movifb_canopen_node *node)
{
    return is_operational(node) && (!node->has_lost_master || node->config->hold_outputs);
}

static inline bool takes_sdo_outputs(const movifb_canopen_node *node)
{
    bool is_in_state =
        node->image.profile != NULL ? node->state != MOVIFB_NMT_STOPPED : is_operational(node);
    return is_in_state && (!node->has_lost_master || node->config->hold_outputs);
}

/* An RPDO that has only missed its deadline is mended by the next one, which must get in for that.
 */
static inline bool takes_rpdos(const movifb_canopen_node *node)
{
    return is_operational(node) && (!node->is_cut_off || node->config->hold_outputs);
}

#endif
