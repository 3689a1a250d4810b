/** @file
 * @defgroup movilink_words Control and status words
 * @ingroup movilink
 * SEW's control word 1 and status word 1, and the parameters that the devices act on.
 * @{ */
#ifndef MOVIFB_MOVILINK_WORDS_H
#define MOVIFB_MOVILINK_WORDS_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Bits of control word 1. */
enum movifb_sew_control {
    MOVIFB_SEW_CONTROL_INHIBIT = 0x0001,         /**< Controller inhibit. */
    MOVIFB_SEW_CONTROL_NO_RAPID_STOP = 0x0002,   /**< Enable; 0 is a rapid stop. */
    MOVIFB_SEW_CONTROL_NO_STOP = 0x0004,         /**< Enable; 0 is a stop. */
    MOVIFB_SEW_CONTROL_HOLD = 0x0008,            /**< Hold control (unconfirmed). */
    MOVIFB_SEW_CONTROL_RAMP_SET_2 = 0x0010,      /**< The second ramp set. */
    MOVIFB_SEW_CONTROL_PARAMETER_SET_2 = 0x0020, /**< The second parameter set. */
    MOVIFB_SEW_CONTROL_RESET = 0x0040 /**< Resets a fault on the rising edge (unconfirmed). */
};

/** Bits of status word 1. Its high byte is a #movifb_sew_state, or the fault number. */
enum movifb_sew_status {
    MOVIFB_SEW_STATUS_ENABLED = 0x0001,         /**< The output stage is enabled. */
    MOVIFB_SEW_STATUS_READY = 0x0002,           /**< Ready. */
    MOVIFB_SEW_STATUS_OUTPUTS_ENABLED = 0x0004, /**< Process outputs are acted on. */
    MOVIFB_SEW_STATUS_RAMP_SET_2 = 0x0008,      /**< The second ramp set is in use. */
    MOVIFB_SEW_STATUS_PARAMETER_SET_2 = 0x0010, /**< The second parameter set is in use. */
    MOVIFB_SEW_STATUS_FAULT = 0x0020,           /**< A fault or a warning. */
    MOVIFB_SEW_STATUS_LIMIT_CW = 0x0040,        /**< The clockwise limit switch. */
    MOVIFB_SEW_STATUS_LIMIT_CCW = 0x0080        /**< The counter-clockwise limit switch. */
};

/** The unit's state, in the high byte of status word 1 (unconfirmed). */
typedef enum movifb_sew_state {
    MOVIFB_SEW_STATE_24V = 0,           /**< Only the 24 V supply is present. */
    MOVIFB_SEW_STATE_INHIBITED = 1,     /**< Controller inhibit. */
    MOVIFB_SEW_STATE_NO_ENABLE = 2,     /**< Ready, but not enabled. */
    MOVIFB_SEW_STATE_ENABLED = 4,       /**< Enabled, in VFC mode. */
    MOVIFB_SEW_STATE_SPEED_CONTROL = 5, /**< Enabled, with speed control. */
    MOVIFB_SEW_STATE_HOLD = 7           /**< Hold control. */
} movifb_sew_state;

/** What a control word asks for. Earlier ones win. */
typedef enum movifb_sew_command {
    MOVIFB_SEW_INHIBIT,    /**< Switch the output stage off, and coast. */
    MOVIFB_SEW_RAPID_STOP, /**< Stop on the rapid stop ramp. A word of zeros asks for this. */
    MOVIFB_SEW_STOP,       /**< Stop on the normal ramp. */
    MOVIFB_SEW_HOLD,       /**< Stop, and hold the position. */
    MOVIFB_SEW_RUN         /**< Follow the setpoint. */
} movifb_sew_command;

/** Numbers that SEW's drives and interfaces share. */
enum movifb_sew_number {
    MOVIFB_SEW_DIGITS_PER_RPM = 5,           /**< A speed word is signed, with 0.2 rpm a digit. */
    MOVIFB_SEW_FAULT_BUS_TIMEOUT = 28,       /**< The fault for a lost fieldbus. */
    MOVIFB_SEW_FAULT_SBUS_TIMEOUT = 91,      /**< The fault for a drive that does not answer. */
    MOVIFB_SEW_INDEX_FIRMWARE = 8300,        /**< P076. */
    MOVIFB_SEW_INDEX_SBUS_TIMEOUT = 8602,    /**< P815, in ms (index unconfirmed). */
    MOVIFB_SEW_INDEX_BUS_TIMEOUT = 8606,     /**< P819, in ms. */
    MOVIFB_SEW_INDEX_TIMEOUT_REACTION = 8610 /**< P831. With 0 or 1 the outputs are held. */
};

/** Returns what a control word asks for. */
movifb_sew_command movifb_sew_command_of(uint16_t control);

/** Builds a status word from #movifb_sew_status bits and the state. A `fault` other than 0 sets
 * the fault bit and takes the state's place. */
uint16_t movifb_sew_status_word(uint8_t bits, movifb_sew_state state, uint8_t fault);

/** Returns the fault number in a status word, or 0 if its fault bit is clear. */
uint8_t movifb_sew_fault_of(uint16_t status);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
