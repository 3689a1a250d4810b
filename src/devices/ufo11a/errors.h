/* The gateway's status word, and the emergencies for it and for the drives. */
#ifndef MOVIFB_SRC_DEVICES_UFO11A_ERRORS_H
#define MOVIFB_SRC_DEVICES_UFO11A_ERRORS_H

#include "movifb/devices/ufo11a.h"

void movifb_ufo11a_watch(movifb_ufo11a *gateway);

/* Errors that are still present will be sent again. */
void movifb_ufo11a_forget_emergencies(movifb_ufo11a *gateway);

#endif
