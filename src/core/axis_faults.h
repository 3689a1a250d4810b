/* The list of an axis's latched faults. */
#ifndef MOVIFB_SRC_CORE_AXIS_FAULTS_H
#define MOVIFB_SRC_CORE_AXIS_FAULTS_H

#include "axis.h"

/* Checks the faults, and forgets what they were before. */
movifb_result movifb_axis_init_faults(const movifb_axis_config *config);

/* Latches those that have been raised. */
void movifb_axis_gather_faults(movifb_axis *axis);

/* Acknowledges those that are latched now. If a cause remains, the controller may yet clear it when
 * it sees the pulse, so the outcome waits for movifb_axis_end_acknowledgement(). */
void movifb_axis_begin_acknowledgement(movifb_axis *axis);

void movifb_axis_end_acknowledgement(movifb_axis *axis);

#endif
