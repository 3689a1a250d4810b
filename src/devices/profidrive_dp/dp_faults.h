#ifndef MOVIFB_SRC_DEVICES_PROFIDRIVE_DP_DP_FAULTS_H
#define MOVIFB_SRC_DEVICES_PROFIDRIVE_DP_DP_FAULTS_H

#include "movifb/devices/profidrive_dp.h"

/* Shows a fault, or NULL, in the diagnosis, if the master has asked for that. */
void movifb_profidrive_dp_diagnose(movifb_dp_slave *slave, const movifb_fault *fault);

#endif
