/** @file
 * @defgroup profidrive_control STW1 and ZSW1
 * @ingroup profidrive
 * PROFIdrive's general state machine, and the scaling of speed words.
 * @{ */
#ifndef MOVIFB_PROFIDRIVE_CONTROL_H
#define MOVIFB_PROFIDRIVE_CONTROL_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Bits of control word 1. */
enum movifb_stw1 {
    MOVIFB_STW1_ON = 0x0001,               /**< 0 is OFF1, a ramp stop. */
    MOVIFB_STW1_NO_COAST_STOP = 0x0002,    /**< 0 is OFF2. */
    MOVIFB_STW1_NO_QUICK_STOP = 0x0004,    /**< 0 is OFF3. */
    MOVIFB_STW1_ENABLE_OPERATION = 0x0008, /**< The output stage may switch on. */
    MOVIFB_STW1_ENABLE_RAMP = 0x0010,      /**< 0 resets the ramp generator. */
    MOVIFB_STW1_RAMP_NOT_HELD = 0x0020,    /**< 0 holds the ramp generator. */
    MOVIFB_STW1_ENABLE_SETPOINT = 0x0040,  /**< 0 takes the setpoint as zero. */
    MOVIFB_STW1_ACKNOWLEDGE = 0x0080,      /**< Its rising edge acknowledges faults. */
    MOVIFB_STW1_JOG_1 = 0x0100,            /**< The first jog. */
    MOVIFB_STW1_JOG_2 = 0x0200,            /**< The second jog. */
    MOVIFB_STW1_CONTROL_BY_PLC = 0x0400    /**< While 0, the data are not acted on. */
};

/** Bits of status word 1. */
enum movifb_zsw1 {
    MOVIFB_ZSW1_READY_TO_SWITCH_ON = 0x0001, /**< S2 to S5. */
    MOVIFB_ZSW1_READY_TO_OPERATE = 0x0002,   /**< S3 to S5. */
    MOVIFB_ZSW1_OPERATION_ENABLED = 0x0004,  /**< S4. */
    MOVIFB_ZSW1_FAULT = 0x0008,              /**< A fault is present. */
    MOVIFB_ZSW1_NO_COAST_STOP = 0x0010,      /**< OFF2 is not active. */
    MOVIFB_ZSW1_NO_QUICK_STOP = 0x0020,      /**< OFF3 is not active. */
    MOVIFB_ZSW1_INHIBITED = 0x0040,          /**< S1. */
    MOVIFB_ZSW1_WARNING = 0x0080,            /**< A warning is present. */
    MOVIFB_ZSW1_WITHIN_TOLERANCE = 0x0100,   /**< The speed is at its setpoint. */
    MOVIFB_ZSW1_CONTROL_REQUESTED = 0x0200,  /**< The drive takes commands from the bus. */
    MOVIFB_ZSW1_SPEED_REACHED = 0x0400       /**< The comparison speed is reached. */
};

/** The states. */
typedef enum movifb_profidrive_state {
    MOVIFB_S1_INHIBITED,   /**< Switching on is inhibited. */
    MOVIFB_S2_READY,       /**< Ready for switching on. */
    MOVIFB_S3_SWITCHED_ON, /**< Switched on. */
    MOVIFB_S4_OPERATION,   /**< Operation. */
    MOVIFB_S5_RAMP_STOP,   /**< Switching off, on the ramp. */
    MOVIFB_S5_QUICK_STOP   /**< Switching off, on the quick stop ramp. */
} movifb_profidrive_state;

/** What the inverter must do. */
typedef enum movifb_profidrive_action {
    MOVIFB_PROFIDRIVE_COAST,      /**< Keep the output stage off. */
    MOVIFB_PROFIDRIVE_RUN,        /**< Ramp to the setpoint. */
    MOVIFB_PROFIDRIVE_RAMP_DOWN,  /**< Ramp to zero. */
    MOVIFB_PROFIDRIVE_QUICK_STOP, /**< Ramp to zero on the quick stop ramp. */
    MOVIFB_PROFIDRIVE_RESET_RAMP, /**< Set the ramp generator to zero. */
    MOVIFB_PROFIDRIVE_HOLD_RAMP,  /**< Keep the present speed. */
    MOVIFB_PROFIDRIVE_JOG_1,      /**< Ramp to the first jog speed. */
    MOVIFB_PROFIDRIVE_JOG_2       /**< Ramp to the second jog speed. */
} movifb_profidrive_action;

/** What the inverter tells the state machine. */
typedef struct movifb_profidrive_feedback {
    bool standstill;       /**< The motor stands. */
    bool fault;            /**< A fault, which the inverter keeps until it has been acknowledged. */
    bool warning;          /**< ZSW1 bit 7. */
    bool within_tolerance; /**< ZSW1 bit 8. */
    bool local;         /**< The inverter does not take commands from the bus: clears ZSW1 bit 9. */
    bool speed_reached; /**< ZSW1 bit 10. */
} movifb_profidrive_feedback;

/** The state machine. Zeroed, it is in its power-up state. Its fields are for reading. */
typedef struct movifb_profidrive {
    uint16_t control; /**< The STW1 in force. */
    uint16_t status;  /**< ZSW1, after the last update. */
    uint8_t state;    /**< A #movifb_profidrive_state. */
    uint8_t action;   /**< A #movifb_profidrive_action. */
} movifb_profidrive;

/** Takes a control word; then update. One without bit 10 is ignored, except all zeros: those are
 * what a lost bus delivers, and they end in S1. Jog counts in S4 while bit 4 or bit 6 is 0.
 * A stop without bit 10 is ignored too, so take that bit as a change to local control, or use
 * @ref profidrive_axis, which obeys such a stop.
 * @return True if it acknowledges faults. */
bool movifb_profidrive_receive(movifb_profidrive *machine, uint16_t control);

/** Makes every transition that is due, and sets `status` and `action`. Call it after each control
 * word, and whenever the feedback changes. */
void movifb_profidrive_update(movifb_profidrive *machine,
                              const movifb_profidrive_feedback *feedback);

/** The PROFIdrive speed word for 100 %. */
#define MOVIFB_PROFIDRIVE_NOMINAL 0x4000

/** Returns the speed that a signed word means, in the unit of `nominal_speed`, which is what
 * `nominal_word` stands for. It rounds to nearest and saturates; a `nominal_word` of 0 gives 0. */
int32_t movifb_speed_of_word(uint16_t word, uint16_t nominal_word, int32_t nominal_speed);

/** The reverse. It rounds to nearest and saturates; a `nominal_speed` below 1 gives 0. */
uint16_t movifb_word_of_speed(int32_t speed, uint16_t nominal_word, int32_t nominal_speed);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
