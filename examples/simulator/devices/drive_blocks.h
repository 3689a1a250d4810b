/* A CANopen node's storage in the state. Block N is the hex strings at 65290 + N, from subindex 0
 * on. */
#ifndef MOVIFB_SIM_DEVICES_DRIVE_BLOCKS_H
#define MOVIFB_SIM_DEVICES_DRIVE_BLOCKS_H

#include <movifb/canopen/storage.h>

#include "state.h"

movifb_canopen_storage blocks_in_state(sim_state *state);

#endif
