/** @file
 * @defgroup axis Axis
 * @ingroup core
 * One motor interface below every profile: a command goes down, and feedback and faults come up.
 *
 * movifb_axis_take_command() and movifb_axis_give_feedback() belong to the control loop, which may
 * run in another task or an interrupt. Neither ever waits. movifb_axis_set_fault() may be called
 * from any context. All else belongs to the one context that polls the axis and its buses.
 * @{ */
#ifndef MOVIFB_CORE_AXIS_H
#define MOVIFB_CORE_AXIS_H

#include "movifb/core/drive.h"
#include "movifb/core/fault.h"

#ifdef __cplusplus
extern "C" {
#endif

/** What the motor must do. */
typedef enum movifb_axis_action {
    MOVIFB_AXIS_COAST,      /**< Keep the output stage off. */
    MOVIFB_AXIS_RAMP_DOWN,  /**< Ramp to a standstill, whatever the mode. */
    MOVIFB_AXIS_QUICK_STOP, /**< The same on the quick stop ramp. */
    MOVIFB_AXIS_RUN,        /**< Follow the setpoints, as the mode says. */
    MOVIFB_AXIS_HOLD,       /**< Freeze the ramp. Only with movifb_axis_config::can_hold. */
    MOVIFB_AXIS_JOG_1,      /**< Ramp to the first jog speed. Only with `can_jog`. */
    MOVIFB_AXIS_JOG_2       /**< Ramp to the second. */
} movifb_axis_action;

/** What #MOVIFB_AXIS_RUN means. All but the first come only from a CiA 402 mode that you name. */
typedef enum movifb_axis_mode {
    MOVIFB_AXIS_SPEED,           /**< Ramp to `speed_mrpm`. */
    MOVIFB_AXIS_TORQUE,          /**< Ramp to `torque_permille`, at `torque_permille_per_s`. */
    MOVIFB_AXIS_MOVE,            /**< Travel to `position`, at up to `speed_mrpm`. */
    MOVIFB_AXIS_HOME,            /**< Search by `homing_method`, and call that place `position`. */
    MOVIFB_AXIS_CYCLIC_POSITION, /**< Be at `position` within `cycle_us`, without a ramp. */
    MOVIFB_AXIS_CYCLIC_SPEED,    /**< The same for `speed_mrpm`. */
    MOVIFB_AXIS_CYCLIC_TORQUE    /**< The same for `torque_permille`. */
} movifb_axis_mode;

/** The buses that one axis takes. */
#define MOVIFB_AXIS_MAX_BUSES 4

/** The usual numbers of the sources. Any bus may take any from 1 to #MOVIFB_AXIS_MAX_BUSES. */
enum movifb_axis_source_number {
    MOVIFB_SOURCE_LOCAL,    /**< movifb_axis_run_locally(). */
    MOVIFB_SOURCE_MODBUS,   /**< Modbus. */
    MOVIFB_SOURCE_PROFIBUS, /**< PROFIBUS. */
    MOVIFB_SOURCE_CANOPEN,  /**< CANopen. */
    MOVIFB_SOURCE_RTU       /**< Modbus RTU, beside Modbus/TCP. */
};

/** What goes down. Speeds are in 0.001 rpm, torques in 0.1 % of the rated one, and positions in the
 * drive's own increments. In the three stops, the speed and the torque are 0. */
typedef struct movifb_axis_command {
    uint8_t action;        /**< A #movifb_axis_action. */
    uint8_t mode;          /**< A #movifb_axis_mode. */
    bool is_switching_off; /**< The output stage goes off once this stop has ended. */
    bool resets_faults;    /**< True once for each acknowledgement: clear what you have latched. */
    bool has_new_target;   /**< True once for each move, search for home, or cyclic position. */
    int8_t homing_method;  /**< As CiA 402 numbers them. */
    /** Another move follows in the same direction. This one need not brake for `position`, and has
     * arrived when it passes it. */
    bool has_next_move;
    int16_t torque_permille; /**< The torque setpoint. */
    int32_t speed_mrpm;      /**< The speed setpoint; of a move or a search, its magnitude. */
    int32_t position;        /**< The position setpoint. */
    uint32_t acceleration_rpm_per_s; /**< 0 leaves it to the drive's own ramp. */
    uint32_t deceleration_rpm_per_s; /**< The same; in a quick stop, that of the quick stop. */
    uint32_t torque_permille_per_s;  /**< The torque's ramp; 0 is a step. */
    int32_t creep_mrpm;              /**< The slow speed of a search for home. */
    uint32_t cycle_us;               /**< How often a cyclic setpoint comes. */

    /** @privatesection */
    uint16_t resets, targets; /* count the pulses, so that none is lost on the way */
} movifb_axis_command;

/** What comes up, in the same units. A drive for speeds needs only the first three. */
typedef struct movifb_axis_feedback {
    bool is_ready;               /**< The output stage could run. Without it, the motor coasts. */
    bool is_standing;            /**< The motor stands, which ends a stop. */
    int32_t speed_mrpm;          /**< The actual speed. */
    uint16_t warning;            /**< The vendor's number of a warning, or 0. */
    int16_t torque_permille;     /**< The actual torque. */
    int16_t current_permille;    /**< Of the rated current. */
    int16_t power_permille;      /**< Of the rated power. */
    int32_t position;            /**< The actual position. */
    int32_t demanded_position;   /**< Where the controller wants the motor to be now. */
    int32_t demanded_speed_mrpm; /**< The output of its speed ramp. */
    int16_t demanded_torque_permille; /**< The output of its torque ramp. */
    bool is_limited;                  /**< A limit of the drive keeps it from the setpoint. */
    bool has_arrived;                 /**< The move's profile has ended. */
    bool has_found_home;              /**< The last search has found it. */
    bool has_missed_home;             /**< The last search has failed. */
    /** Bit 0 the negative limit switch, 1 the positive one, 2 the home switch. */
    uint8_t switches;

    /** @privatesection */
    uint16_t resets, targets; /* of the command that it answers */
} movifb_axis_feedback;

/** An axis's configuration. */
typedef struct movifb_axis_config {
    /** Optional: gives the parameters, and hears the events of every bus. Its `set_outputs` and
     * `get_inputs` are not used. */
    const movifb_drive *drive;
    /** Optional: the number of the source that commands, usually a parameter's field. A change
     * lets the motor coast until the new source switches it on afresh. By default the bus that
     * was initialised first commands. */
    const uint8_t *source;
    /** For PROFIdrive: the speed that 100 % stands for, usually a parameter's field too. */
    const uint16_t *reference_rpm;
    movifb_fault *faults; /**< Optional: every cause of a fault. */
    size_t fault_count;   /**< Their number. */
    /** Take #MOVIFB_AXIS_HOLD. Otherwise a hold is a run at the speed that it began with. */
    bool can_hold;
    bool can_jog; /**< Take the jogs. Otherwise a master's jog bits mean nothing. */
} movifb_axis_config;

/** The memory by which one of four slots passes between two contexts. */
typedef struct movifb_handover {
    /** @privatesection */
    uint8_t latest_pair, pair_being_read, latest_in_pair[2];
} movifb_handover;

/** The memory by which a profile stands on an axis. */
typedef struct movifb_axis_source {
    /** @privatesection */
    const struct movifb_axis_source_calls *calls;
    struct movifb_axis *axis;
} movifb_axis_source;

/** An axis. Its public fields are for reading, in poll's context. */
typedef struct movifb_axis {
    movifb_axis_command command;          /**< The one in force, without its pulses. */
    const movifb_axis_feedback *feedback; /**< The latest. */
    const movifb_fault *fault; /**< The oldest that has not been acknowledged, or NULL. */
    uint8_t source;            /**< The number of the one that commands. */
    uint8_t event_source;      /**< In the drive's `on_event`: the number of that event's bus. */

    /** @privatesection */
    uint8_t first_bus, has_fault_news, was_unready;
    bool is_acknowledging, is_holding, may_start_locally;
    int32_t held_mrpm;
    const movifb_axis_config *config;
    movifb_fault *latched, unlisted;
    movifb_axis_source *commander, *buses[MOVIFB_AXIS_MAX_BUSES];
    uint16_t taken_resets, taken_targets; /* the control loop's own */
    movifb_handover down, up;
    movifb_axis_command commands[4];
    movifb_axis_feedback feedbacks[4];
} movifb_axis;

/** Checks the configuration, and starts with the motor coasting and not ready. Call it before the
 * control loop starts, and before the init of its profiles.
 * @return #MOVIFB_OK; #MOVIFB_ERR_PARAMS; or #MOVIFB_ERR_SETTING for a fault with a bad number or
 * class, two with one number, or only one of `faults` and `fault_count`. */
movifb_result movifb_axis_init(movifb_axis *axis, const movifb_axis_config *config);

/** Acts on new feedback, faults and a change of source. Call it before the buses' polls. Returns
 * the microseconds until the next poll: 2 ms while the motor is powered, and otherwise 20 ms. A
 * caller that polls after each feedback and each fault may sleep longer. */
uint32_t movifb_axis_poll(movifb_axis *axis);

/** For the control loop: copies the newest command, whole. */
void movifb_axis_take_command(movifb_axis *axis, movifb_axis_command *command);

/** For the control loop: leaves its feedback, after it has acted on the command that it took. */
void movifb_axis_give_feedback(movifb_axis *axis, const movifb_axis_feedback *feedback);

/** Says whether the cause of one of the configuration's faults is present. However briefly it was,
 * the next poll stops the motor and shows it on every bus, until it is acknowledged with its cause
 * gone. It may be called in every cycle, and for each fault from one context. A fault that the
 * configuration lacks stops the motor too, as fault 65535, which only the next init ends. */
void movifb_axis_set_fault(movifb_axis *axis, movifb_fault *fault, bool is_present);

/** Acknowledges the faults, as the commanding bus can. It never starts the motor. */
void movifb_axis_acknowledge(movifb_axis *axis);

/** Runs the motor or ramps it down, for a keypad or terminals, while the source is
 * #MOVIFB_SOURCE_LOCAL. After power-up, a fault, a lack of readiness or a change of source, it
 * starts only once it has been called with `is_on` false while the motor could run. So call it in
 * every cycle, with the state of the switch. */
void movifb_axis_run_locally(movifb_axis *axis, bool is_on, int32_t speed_mrpm);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
