/** @file
 * @defgroup cia402_profile Profile
 * @ingroup cia402
 * The states, modes and settings of a CiA 402 drive. @ref cia402_node puts them on CANopen.
 * @{ */
#ifndef MOVIFB_CIA402_PROFILE_H
#define MOVIFB_CIA402_PROFILE_H

#include "movifb/core/axis.h"
#include "movifb/core/port.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The states of the power state machine. */
typedef enum movifb_cia402_state {
    MOVIFB_CIA402_NOT_READY,          /**< Not ready to switch on. */
    MOVIFB_CIA402_SWITCH_ON_DISABLED, /**< Switch on disabled. */
    MOVIFB_CIA402_READY,              /**< Ready to switch on. */
    MOVIFB_CIA402_SWITCHED_ON,        /**< Switched on. */
    MOVIFB_CIA402_OPERATION_ENABLED,  /**< Operation enabled. */
    MOVIFB_CIA402_QUICK_STOP_ACTIVE,  /**< Quick stop active. */
    MOVIFB_CIA402_FAULT_REACTION,     /**< Fault reaction active. */
    MOVIFB_CIA402_FAULT               /**< Fault. */
} movifb_cia402_state;

/** A mode of operation. Only those that a configuration names are linked. */
typedef struct movifb_cia402_mode movifb_cia402_mode;

extern const movifb_cia402_mode movifb_cia402_pp;  /**< 1, profile position: #MOVIFB_AXIS_MOVE. */
extern const movifb_cia402_mode movifb_cia402_vl;  /**< 2, velocity: #MOVIFB_AXIS_SPEED. */
extern const movifb_cia402_mode movifb_cia402_pv;  /**< 3, profile velocity: #MOVIFB_AXIS_SPEED. */
extern const movifb_cia402_mode movifb_cia402_tq;  /**< 4, profile torque: #MOVIFB_AXIS_TORQUE. */
extern const movifb_cia402_mode movifb_cia402_hm;  /**< 6, homing: #MOVIFB_AXIS_HOME. */
extern const movifb_cia402_mode movifb_cia402_csp; /**< 8: #MOVIFB_AXIS_CYCLIC_POSITION. */
extern const movifb_cia402_mode movifb_cia402_csv; /**< 9: #MOVIFB_AXIS_CYCLIC_SPEED. */
extern const movifb_cia402_mode movifb_cia402_cst; /**< 10: #MOVIFB_AXIS_CYCLIC_TORQUE. */

/** Sizes. */
enum movifb_cia402_constant {
    MOVIFB_CIA402_MAX_MODES = 10 /**< The modes that a configuration can name. */
};

/** A ramp of the mode vl. */
typedef struct movifb_cia402_ramp {
    uint32_t rpm;     /**< Subindex 1. 0 leaves it to the drive's own ramp. */
    uint16_t seconds; /**< Subindex 2; by default 1. */
} movifb_cia402_ramp;

/** What a master can set. Each is 0 unless a default is given. Velocities are in the configured
 * unit, and accelerations in that unit per second, where 0 leaves it to the drive's own ramp. */
typedef struct movifb_cia402_settings {
    int16_t connection_lost_option;   /**< 6007; by default 1. */
    int16_t quick_stop_option;        /**< 605A; by default 2. */
    int16_t shutdown_option;          /**< 605B. */
    int16_t disable_operation_option; /**< 605C; by default 1. */
    int16_t halt_option;              /**< 605D; by default 1. */
    int16_t fault_reaction_option;    /**< 605E; by default 2. */

    uint32_t vl_min_rpm;                /**< 6046.1. */
    uint32_t vl_max_rpm;                /**< 6046.2; by default 32768. */
    movifb_cia402_ramp vl_acceleration; /**< 6048. */
    movifb_cia402_ramp vl_deceleration; /**< 6049. */
    movifb_cia402_ramp vl_quick_stop;   /**< 604A. */

    uint32_t profile_velocity;        /**< 6081. */
    uint32_t acceleration;            /**< 6083. */
    uint32_t deceleration;            /**< 6084. */
    uint32_t quick_stop_deceleration; /**< 6085. */

    uint16_t velocity_window;       /**< 606D; by default 20 rpm. */
    uint16_t velocity_window_ms;    /**< 606E. */
    uint16_t velocity_threshold;    /**< 606F; by default 5 rpm. */
    uint16_t velocity_threshold_ms; /**< 6070. */

    uint32_t following_window;   /**< 6065; by default FFFFFFFF, which is none. */
    uint32_t position_window;    /**< 6067; by default FFFFFFFF, which is none. */
    uint16_t position_window_ms; /**< 6068. */
    int32_t min_position;        /**< 607D.1. The limits count only if it is below the next. */
    int32_t max_position;        /**< 607D.2. */

    uint16_t max_torque_permille;   /**< 6072; by default 1000. */
    uint32_t rated_torque_mnm;      /**< 6076, for the master's information. */
    uint32_t torque_permille_per_s; /**< 6087; 0 is a step. */

    int32_t home_offset;          /**< 607C. */
    int8_t homing_method;         /**< 6098. */
    uint32_t homing_speed;        /**< 6099.1. */
    uint32_t homing_creep_speed;  /**< 6099.2. */
    uint32_t homing_acceleration; /**< 609A. */

    uint8_t cycle_value;   /**< 60C2.1; by default 1. */
    int8_t cycle_exponent; /**< 60C2.2; by default -3. */
} movifb_cia402_settings;

/** The memory for the objects that move the motor, but for the controlword. */
typedef struct movifb_cia402_targets {
    /** @privatesection */
    int32_t position, position_offset, velocity, velocity_offset;
    int16_t vl_rpm, torque, torque_offset;
    bool has_position, is_position_new; /* written at all; and since the last controlword */
} movifb_cia402_targets;

/** The memory for the objects that a master only reads, but for the statusword. */
typedef struct movifb_cia402_actuals {
    /** @privatesection */
    int32_t position, following_error, velocity, velocity_demand;
    uint32_t digital_inputs;
    int16_t vl_rpm, vl_demand_rpm, torque, torque_demand;
    uint16_t error_code;
} movifb_cia402_actuals;

/** The memory for a value that must stay in a window for some time. */
typedef struct movifb_cia402_dwell {
    /** @privatesection */
    uint32_t entered_us;
    bool is_inside, has_settled;
} movifb_cia402_dwell;

/** The memory for one set-point of the mode pp. */
typedef struct movifb_cia402_move {
    /** @privatesection */
    int32_t position, speed_mrpm;
    uint32_t acceleration_rpm_per_s, deceleration_rpm_per_s;
} movifb_cia402_move;

/** The memory for what a mode is doing. It is cleared when the mode or operation ends. */
typedef struct movifb_cia402_progress {
    /** @privatesection */
    bool has_job, is_job_new; /* a move, a search or a cyclic position; the axis has yet to hear */
    bool has_next, blends, is_acknowledged, is_limited;
    movifb_cia402_move move, next;
    movifb_cia402_dwell at_target, at_zero;
} movifb_cia402_progress;

/** The profile. Its public fields are for reading. */
typedef struct movifb_cia402 {
    /** @privatesection */
    movifb_axis_source source;

    /** @publicsection */
    uint8_t state;                   /**< A #movifb_cia402_state. */
    int8_t mode;                     /**< 6061. */
    movifb_cia402_settings settings; /**< What the master has set. */

    /** @privatesection */
    int8_t requested_mode;
    uint8_t stop, state_after_stop; /* how the motor is being stopped, and what follows */
    bool is_homed, has_homing_failed, has_unread_controlword;
    uint16_t *controlword, last_controlword, velocity_unit_mrpm;
    uint32_t supported_modes, cycle_us, quick_stop_began_us;
    const movifb_port *port;
    const movifb_cia402_mode *const *modes, *mode_in_force;
    const int8_t *homing_methods;
    void (*forget_arrivals)(struct movifb_cia402 *profile); /* outputs that wait in the bus */
    movifb_cia402_targets targets;
    movifb_cia402_actuals actuals;
    movifb_cia402_progress progress;
    movifb_fault lost_master, stopped_by_master, following_error;
} movifb_cia402;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
