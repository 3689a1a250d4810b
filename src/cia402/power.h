/* The power state machine and its option codes. It decides `state` and `stop`, and leaves the axis
 * to the caller. The numbers in its comments are the standard's transitions. */
#ifndef MOVIFB_SRC_CIA402_POWER_H
#define MOVIFB_SRC_CIA402_POWER_H

#include "movifb/cia402/profile.h"

/* The values of `stop`. All but the last are those of the option codes 605A to 605E. */
enum {
    STOP_COAST,
    STOP_ON_RAMP,
    STOP_ON_QUICK_RAMP,
    STOP_AT_CURRENT_LIMIT,
    STOP_AT_VOLTAGE_LIMIT,
    STOP_NONE
};

enum {
    QUICK_STOP_AND_STAY = 4 /* what 605A adds to a ramp */
};

/* The values of 6007. */
enum {
    ON_LOSS_NOTHING,
    ON_LOSS_FAULT,
    ON_LOSS_DISABLE_VOLTAGE,
    ON_LOSS_QUICK_STOP
};

/* Whether the mode has the motor: operation is enabled, and is not being left. */
static inline bool is_operating(const movifb_cia402 *profile)
{
    return profile->stop == STOP_NONE;
}

/* Takes the command in bits 0 to 3 of a controlword. */
void movifb_cia402_power_obey(movifb_cia402 *profile, unsigned controlword);

/* Makes the transitions that need no command. True if a fault or a lack of readiness has just
 * ended what the master had set up. */
bool movifb_cia402_power_advance(movifb_cia402 *profile);

/* Reacts to a lost connection, by 6007. `fault` is latched if that says so. */
void movifb_cia402_power_lose(movifb_cia402 *profile, movifb_fault *fault);

/* Lets the motor coast until a fresh switch-on. */
void movifb_cia402_power_switch_off(movifb_cia402 *profile);

/* For a bus that does not command: shows what another source has made of the motor. */
void movifb_cia402_power_mirror(movifb_cia402 *profile);

/* Lowers *idle_us to when advance has something to do by the clock alone. */
void movifb_cia402_power_wake(const movifb_cia402 *profile, uint32_t *idle_us);

/* Bits 0 to 3, 5 and 6 of the statusword. */
unsigned movifb_cia402_power_status(const movifb_cia402 *profile);

#endif
