/** @file
 * @defgroup weg WEG's words
 * @ingroup profidrive
 * WEG's control and status words, and PROFIdrive on top of an inverter that speaks them.
 * @{ */
#ifndef MOVIFB_PROFIDRIVE_WEG_H
#define MOVIFB_PROFIDRIVE_WEG_H

#include "movifb/profidrive/control.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Bits of the control word, P0684. */
enum movifb_weg_control {
    MOVIFB_WEG_CONTROL_RUN = 0x0001,          /**< 0 stops on the ramp. */
    MOVIFB_WEG_CONTROL_ENABLE = 0x0002,       /**< General enable; 0 coasts. */
    MOVIFB_WEG_CONTROL_AS_REFERENCE = 0x0004, /**< 0 inverts the reference's direction. */
    MOVIFB_WEG_CONTROL_JOG = 0x0008,          /**< Jog. */
    MOVIFB_WEG_CONTROL_REMOTE = 0x0010,       /**< 0 is local. */
    MOVIFB_WEG_CONTROL_SECOND_RAMP = 0x0020,  /**< The second ramp. */
    MOVIFB_WEG_CONTROL_QUICK_STOP = 0x0040,   /**< Quick stop. */
    MOVIFB_WEG_CONTROL_RESET = 0x0080         /**< Resets a fault. */
};

/** Bits of the status word, P0680, but for #MOVIFB_WEG_STATUS_FAULT. */
enum movifb_weg_status {
    MOVIFB_WEG_STATUS_QUICK_STOP = 0x0010,   /**< A quick stop is active. */
    MOVIFB_WEG_STATUS_SECOND_RAMP = 0x0020,  /**< The second ramp is in use. */
    MOVIFB_WEG_STATUS_CONFIGURING = 0x0040,  /**< Configuration mode. */
    MOVIFB_WEG_STATUS_ALARM = 0x0080,        /**< An alarm, whose number is in P0048. */
    MOVIFB_WEG_STATUS_RUNNING = 0x0100,      /**< The motor is driven. */
    MOVIFB_WEG_STATUS_ENABLED = 0x0200,      /**< General enable. */
    MOVIFB_WEG_STATUS_FORWARD = 0x0400,      /**< The direction is forward. */
    MOVIFB_WEG_STATUS_JOG = 0x0800,          /**< Jog is active. */
    MOVIFB_WEG_STATUS_REMOTE = 0x1000,       /**< Remote mode. */
    MOVIFB_WEG_STATUS_UNDERVOLTAGE = 0x2000, /**< Undervoltage. */
    MOVIFB_WEG_STATUS_AUTOMATIC = 0x4000     /**< The PID is in automatic mode. */
};

/** The status bit for a fault, whose number is in P0049. It does not fit a 16-bit enum. */
#define MOVIFB_WEG_STATUS_FAULT 0x8000U

/** The speed word for the rated frequency, P0403. */
#define MOVIFB_WEG_NOMINAL 0x2000

/** Returns the control word that carries out the machine's action. WEG's word cannot hold or reset
 * the ramp: holding runs on, and resetting is a ramp stop. */
uint16_t movifb_weg_control_for(const movifb_profidrive *machine, bool is_remote);

/** Returns the feedback that a status word gives, with the speed and reference in WEG's scale. */
movifb_profidrive_feedback movifb_weg_feedback(uint16_t status, uint16_t speed, uint16_t reference);

/** Converts a PROFIdrive speed word, for which 100 % is `maximum_decihertz` (P0134), to WEG's. */
uint16_t movifb_weg_speed_from_profidrive(uint16_t word, uint16_t maximum_decihertz,
                                          uint16_t rated_hertz);

/** The reverse. */
uint16_t movifb_weg_speed_to_profidrive(uint16_t word, uint16_t maximum_decihertz,
                                        uint16_t rated_hertz);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
