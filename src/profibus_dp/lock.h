/* Keeps receive out while poll's context touches what they share. Locks never nest. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_LOCK_H
#define MOVIFB_SRC_PROFIBUS_DP_LOCK_H

#include "movifb/core/port.h"

void movifb_dp_lock(const movifb_port *port);
void movifb_dp_unlock(const movifb_port *port);

#endif
