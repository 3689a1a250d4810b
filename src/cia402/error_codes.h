/* How a fault of the axis shows in an emergency, in 603F and in the error register. */
#ifndef MOVIFB_SRC_CIA402_ERROR_CODES_H
#define MOVIFB_SRC_CIA402_ERROR_CODES_H

#include "movifb/cia402/profile.h"

/* Gives the profile's own faults their numbers, which are their codes. */
void movifb_cia402_init_faults(movifb_cia402 *profile);

uint16_t movifb_cia402_error_code(const movifb_cia402 *profile, const movifb_fault *fault);

#endif
