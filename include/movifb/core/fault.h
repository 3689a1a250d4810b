/** @file
 * @defgroup fault Faults
 * @ingroup core
 * A fault is the vendor's number and a neutral class, from which each bus takes its own code.
 * @{ */
#ifndef MOVIFB_CORE_FAULT_H
#define MOVIFB_CORE_FAULT_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What kind of thing has gone wrong. */
typedef enum movifb_fault_class {
    MOVIFB_FAULT_OTHER,           /**< None of the following. */
    MOVIFB_FAULT_CONTROLLER,      /**< The control unit's hardware or software. */
    MOVIFB_FAULT_MAINS,           /**< The mains, such as a lost phase. */
    MOVIFB_FAULT_OVERVOLTAGE,     /**< In the DC link. */
    MOVIFB_FAULT_UNDERVOLTAGE,    /**< In the DC link. */
    MOVIFB_FAULT_OVERCURRENT,     /**< At the output. */
    MOVIFB_FAULT_POWER_STAGE,     /**< Any other fault of the power stage. */
    MOVIFB_FAULT_OVERHEATED,      /**< The drive's own electronics. */
    MOVIFB_FAULT_EARTH,           /**< An earth fault, or a short between phases. */
    MOVIFB_FAULT_MOTOR_OVERLOAD,  /**< The motor is overloaded or too hot. */
    MOVIFB_FAULT_BUS,             /**< The fieldbus. */
    MOVIFB_FAULT_SAFETY,          /**< A safety channel. */
    MOVIFB_FAULT_ENCODER,         /**< The speed or position feedback. */
    MOVIFB_FAULT_BRAKE_CHOPPER,   /**< The chopper or its resistor. */
    MOVIFB_FAULT_EXTERNAL,        /**< A signal from outside the drive. */
    MOVIFB_FAULT_FOLLOWING_ERROR, /**< The motor does not follow its setpoint. */
    MOVIFB_FAULT_SETTINGS         /**< The parameters are wrong or lost. */
} movifb_fault_class;

/** One cause of a fault. Give it a designated initializer, in movifb_axis_config::faults. */
typedef struct movifb_fault {
    uint16_t number;     /**< The vendor's, 1 to 32767. Higher ones are the library's own. */
    uint8_t fault_class; /**< A #movifb_fault_class. */
    const char *text;    /**< Optional, for the GSD file: up to 32 characters. */

    /** @privatesection */
    uint8_t is_present, was_raised; /* shared with the context that raises it */
    bool is_acknowledged;
    struct movifb_fault *next; /* the next younger one that is latched */
} movifb_fault;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
