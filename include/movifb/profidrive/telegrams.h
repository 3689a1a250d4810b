/** @file
 * @defgroup profidrive_axis PROFIdrive on an axis
 * @ingroup profidrive
 * Application class 1's words as a drive object, for any bus. @ref profidrive_dp is the whole
 * profile on PROFIBUS.
 *
 * | Telegram | Outputs | Inputs |
 * |---|---|---|
 * | 1 | STW1, NSOLL_A | ZSW1, NIST_A; then the fault, the warning, and telegram 20's last four |
 * | 2 | STW1, NSOLL_B, STW2 | ZSW1, NIST_B, ZSW2 |
 * | 20 | STW1, NSOLL_A | ZSW1, NIST_A, current, torque, power, the NAMUR word |
 * @{ */
#ifndef MOVIFB_PROFIDRIVE_TELEGRAMS_H
#define MOVIFB_PROFIDRIVE_TELEGRAMS_H

#include "movifb/core/axis.h"
#include "movifb/profidrive/control.h"

#ifdef __cplusplus
extern "C" {
#endif

/** In the initializer of a Modbus drive's configuration: telegram 1, and the fault's number.
 * For telegram 2 give 4 and 4 words yourself, and for telegram 20, 2 and 6. */
#define MOVIFB_PROFIDRIVE_WORDS .output_words = 2, .input_words = 3

/** One bus's PROFIdrive state machine. Two buses must not share one: the axis could not tell them
 * apart, and both would command. */
typedef struct movifb_profidrive_axis {
    /** @privatesection */
    movifb_axis_source source;
    struct movifb_profidrive_fault_buffer *fault_buffer;
    int32_t setpoint; /* N4 */
    uint16_t last_control;

    /** @publicsection */
    uint8_t telegram;          /**< 1 after init. Set it to 2 or 20 before the bus starts. */
    movifb_profidrive machine; /**< For reading. It stays in S1 while another source commands. */
    movifb_drive drive;        /**< For the bus's configuration. */
} movifb_profidrive_axis;

/** Puts the profile on an initialised axis, as the source with this number. If this source
 * commands, the motor coasts. So call it again before you initialise the bus again, or a running
 * motor would be left unwatched.
 * @return #MOVIFB_OK, or #MOVIFB_ERR_SETTING for a number that is bad or taken, or an axis without
 * `reference_rpm`. */
movifb_result movifb_profidrive_axis_init(movifb_profidrive_axis *profile, movifb_axis *axis,
                                          uint8_t source);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
