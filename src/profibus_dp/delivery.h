/* From the collected news to the gate, and so to the drive. It runs in poll, outside the lock. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_DELIVERY_H
#define MOVIFB_SRC_PROFIBUS_DP_DELIVERY_H

#include "movifb/profibus_dp/slave.h"

/* Tells the gate of the stops in `news`, and ends a hold that is no longer allowed. The zeros go
 * through the gate's image. */
void movifb_dp_deliver_stops(movifb_gate *gate, const movifb_dp_slave_config *config, unsigned news,
                             uint32_t now_us);

/* The gate's image holds `length` bytes of outputs, as words. */
void movifb_dp_deliver_outputs(movifb_gate *gate, size_t length, uint32_t now_us);

#endif
