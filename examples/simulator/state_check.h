/* Points out the lines of a state file that the device does not use. */
#ifndef MOVIFB_SIM_STATE_CHECK_H
#define MOVIFB_SIM_STATE_CHECK_H

#include "options.h"
#include "state.h"

void state_check(const sim_state *state, const sim_options *options);

#endif
