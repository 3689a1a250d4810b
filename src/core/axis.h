/* What a profile needs of the axis. A profile is a source: it keeps its own state machine, and
 * while it commands, it fills in axis->command and calls movifb_axis_act().
 *
 * It calls movifb_axis_poll() before it takes a control word or shows a status, so that it never
 * acts on an old fault, feedback or source. */
#ifndef MOVIFB_SRC_CORE_AXIS_H
#define MOVIFB_SRC_CORE_AXIS_H

#include "movifb/core/axis.h"

/* None of these may call movifb_axis_poll() or movifb_axis_acknowledge(). */
typedef struct movifb_axis_source_calls {
    /* For the commanding source: the feedback or the faults have changed. */
    void (*update)(movifb_axis_source *source);
    /* It has gained or lost the command, and the motor coasts. It must now need a fresh switch-on,
     * and forget every setpoint. */
    void (*switch_off)(movifb_axis_source *source);
    /* Optional, for every source: a fault has been latched. */
    void (*on_fault)(movifb_axis_source *source, const movifb_fault *fault);
    /* Optional, for every source: the faults have been acknowledged. Those that remain are in the
     * list that begins with axis->fault. */
    void (*on_acknowledged)(movifb_axis_source *source);
} movifb_axis_source_calls;

/* Puts a source on the axis, as the last step of a profile's init. `drive` is what its bus gets:
 * this makes the source its `user`, and gives it the vendor's table and an `access` that passes
 * everything on. Returns MOVIFB_ERR_SETTING for a bad number, or one that is taken. */
movifb_result movifb_axis_attach(movifb_axis *axis, movifb_axis_source *source, uint8_t number,
                                 const movifb_axis_source_calls *calls, movifb_drive *drive);

static inline bool commands_axis(const movifb_axis_source *source)
{
    return source->axis->commander == source;
}

/* A fault or a lack of readiness allows only the stops. */
static inline bool axis_may_run(const movifb_axis *axis)
{
    return axis->fault == NULL && axis->feedback->is_ready;
}

static inline bool axis_is_powered(const movifb_axis *axis)
{
    return axis->command.action != MOVIFB_AXIS_COAST;
}

/* The next command has `has_new_target`. */
static inline void axis_count_target(movifb_axis *axis)
{
    axis->command.targets++;
}

/* Whether the feedback answers a command with the latest target. */
static inline bool axis_has_taken_target(const movifb_axis *axis)
{
    return axis->feedback->targets == axis->command.targets;
}

/* Hands axis->command to the control loop, with this action. A stop zeroes its speed and torque,
 * and a hold replaces its speed, so fill those in before each call. */
void movifb_axis_act(movifb_axis *axis, movifb_axis_action action, bool is_switching_off);

/* Latches a fault of the profile's own, whose cause is gone at once. Unlike the vendor's, it calls
 * no `update`: the caller stops the motor itself. */
void movifb_axis_latch(movifb_axis *axis, movifb_fault *fault);

/* Passes a bus's event on to the vendor's drive. */
void movifb_axis_tell(const movifb_axis_source *source, movifb_event event);

/* An access to the vendor's parameters, for a profile that serves some of its own. */
movifb_result movifb_axis_access(const movifb_axis *axis, movifb_access *access);

#endif
