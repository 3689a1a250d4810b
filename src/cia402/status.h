/* From the axis to the statusword, and to the objects that a master only reads. */
#ifndef MOVIFB_SRC_CIA402_STATUS_H
#define MOVIFB_SRC_CIA402_STATUS_H

#include "movifb/cia402/profile.h"

/* Brings `actuals` up to date, and returns the statusword. */
uint16_t movifb_cia402_show(movifb_cia402 *profile);

#endif
