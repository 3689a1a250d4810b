/* From the outputs to the axis. This runs the power state machine and the mode in force. */
#ifndef MOVIFB_SRC_CIA402_CONTROLWORD_H
#define MOVIFB_SRC_CIA402_CONTROLWORD_H

#include "movifb/cia402/profile.h"

/* Gives the settings the library's defaults, and puts the first mode in force. */
void movifb_cia402_set_defaults(movifb_cia402 *profile);

/* Acts on the controlword and the other outputs, once all that belong together are written. */
void movifb_cia402_take_outputs(movifb_cia402 *profile);

/* Acts on the feedback, the faults and the time. */
void movifb_cia402_update(movifb_cia402 *profile);

/* The same after a setting has changed by other means than outputs. */
void movifb_cia402_take_settings(movifb_cia402 *profile);

/* The outputs have ended. If 6007 asks for a fault, it is this one. */
void movifb_cia402_lose(movifb_cia402 *profile, movifb_fault *fault);

/* Forgets the outputs, and needs a fresh switch-on. */
void movifb_cia402_switch_off(movifb_cia402 *profile);

#endif
