/* The card's own parameters, in front of the drive's. */
#ifndef MOVIFB_SRC_DEVICES_MW500_PARAMS_H
#define MOVIFB_SRC_DEVICES_MW500_PARAMS_H

#include "movifb/devices/mw500.h"

/* Sets up own_params, parameters and bus_side's access. */
movifb_result movifb_mw500_load_params(movifb_mw500 *card, const movifb_storage *storage);

#endif
