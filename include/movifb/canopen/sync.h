/** @file
 * @defgroup canopen_sync SYNC counter, period and window
 * @ingroup canopen
 * Adds 0x1006, 0x1007, 0x1019, and subindex 6 of each TPDO's communication record. A node obeys a
 * plain SYNC without this.
 * @{ */
#ifndef MOVIFB_CANOPEN_SYNC_H
#define MOVIFB_CANOPEN_SYNC_H

#include "movifb/canopen/node.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The memory for the service. */
typedef struct movifb_canopen_sync {
    /** @privatesection */
    movifb_canopen_option option;
    const struct movifb_canopen_sync_calls *calls;
    uint32_t period_us, window_us;
    movifb_canopen_timer period, window;
    movifb_canopen_error missing, bad_length;
    uint8_t last_count;
    bool has_bad_length;
} movifb_canopen_sync;

/** Adds the service. Call it once, after the node's init and before its first poll. */
void movifb_canopen_add_sync(movifb_canopen_node *node, movifb_canopen_sync *sync);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
