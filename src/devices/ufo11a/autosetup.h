/* The scan for drives. Addresses are asked in batches, since each empty one costs a timeout. */
#ifndef MOVIFB_SRC_DEVICES_UFO11A_AUTOSETUP_H
#define MOVIFB_SRC_DEVICES_UFO11A_AUTOSETUP_H

#include "movifb/devices/ufo11a.h"

void movifb_ufo11a_poll_autosetup(movifb_ufo11a *gateway, uint32_t now_us, uint32_t *idle_us);

#endif
