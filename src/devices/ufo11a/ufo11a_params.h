/* The gateway's own parameters, and the way to the drives'. */
#ifndef MOVIFB_SRC_DEVICES_UFO11A_PARAMS_H
#define MOVIFB_SRC_DEVICES_UFO11A_PARAMS_H

#include "movifb/devices/ufo11a.h"

/* The values of P831. */
enum {
    REACTION_NONE = 0,
    REACTION_ZERO_OUTPUTS = 10
};

/* Sets up `own_params` and `parameters`. */
movifb_result movifb_ufo11a_load_params(movifb_ufo11a *gateway);

/* Puts the values into effect after they were loaded. */
void movifb_ufo11a_obey_params(movifb_ufo11a *gateway);

/* Brings P015 up to date. It must be called within each wrap of the clock. */
void movifb_ufo11a_count_seconds(movifb_ufo11a *gateway, uint32_t now_us);

#endif
