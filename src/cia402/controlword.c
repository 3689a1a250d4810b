#include "controlword.h"

#include "object_table.h"
#include "quantities.h"

#define DEFAULT_WINDOW_MRPM    UINT32_C(20000)
#define DEFAULT_THRESHOLD_MRPM UINT32_C(5000)

static void drop_progress(movifb_cia402 *profile)
{
    profile->progress = (movifb_cia402_progress){0};
}

static void enter_mode(movifb_cia402 *profile, const movifb_cia402_mode *mode)
{
    profile->mode_in_force = mode;
    profile->mode = mode->number;
    drop_progress(profile);
}

void movifb_cia402_set_defaults(movifb_cia402 *profile)
{
    uint32_t unit_mrpm = profile->velocity_unit_mrpm;
    profile->settings = (movifb_cia402_settings){
        .connection_lost_option = ON_LOSS_FAULT,
        .quick_stop_option = STOP_ON_QUICK_RAMP,
        .disable_operation_option = STOP_ON_RAMP,
        .halt_option = STOP_ON_RAMP,
        .fault_reaction_option = STOP_ON_QUICK_RAMP,
        .vl_max_rpm = UINT32_C(32768),
        .vl_acceleration.seconds = 1,
        .vl_deceleration.seconds = 1,
        .vl_quick_stop.seconds = 1,
        .velocity_window = (uint16_t)divide_up(DEFAULT_WINDOW_MRPM, unit_mrpm),
        .velocity_threshold = (uint16_t)divide_up(DEFAULT_THRESHOLD_MRPM, unit_mrpm),
        .following_window = UINT32_MAX,
        .position_window = UINT32_MAX,
        .max_torque_permille = 1000,
        .cycle_value = 1,
        .cycle_exponent = -3};
    enter_mode(profile, profile->modes[0]);
    profile->requested_mode = profile->mode;
    profile->is_homed = profile->has_homing_failed = false;
}

/* Bit 7 stays, or a master that holds it high would seem to raise it. */
static void forget_outputs(movifb_cia402 *profile)
{
    profile->last_controlword &= CONTROL_FAULT_RESET;
    *profile->controlword = profile->last_controlword;
    profile->targets = (movifb_cia402_targets){0};
    drop_progress(profile);
    profile->forget_arrivals(profile);
}

static void advance(movifb_cia402 *profile)
{
    if (movifb_cia402_power_advance(profile)) {
        forget_outputs(profile);
    }
}

static void stop_axis(movifb_cia402 *profile, int stop, bool is_switching_off)
{
    movifb_axis *axis = profile->source.axis;
    bool is_quick = stop != STOP_ON_RAMP;
    if (stop == STOP_COAST) {
        movifb_axis_act(axis, MOVIFB_AXIS_COAST, false);
        return;
    }
    /* The drive's own limits cut the steepest ramp down to what they allow. */
    axis->command.deceleration_rpm_per_s =
        stop >= STOP_AT_CURRENT_LIMIT ? UINT32_MAX
                                      : profile->mode_in_force->deceleration(profile, is_quick);
    movifb_axis_act(axis, is_quick ? MOVIFB_AXIS_QUICK_STOP : MOVIFB_AXIS_RAMP_DOWN,
                    is_switching_off);
}

static void run_mode(movifb_cia402 *profile)
{
    const movifb_cia402_mode *mode = profile->mode_in_force;
    movifb_axis_command *command = &profile->source.axis->command;
    command->mode = mode->axis_mode;
    command->speed_mrpm = command->torque_permille = 0;
    command->acceleration_rpm_per_s = 0;
    command->deceleration_rpm_per_s = mode->deceleration(profile, false);
    command->has_next_move = false;
    movifb_axis_action action = mode->run(profile, command);
    if (action == MOVIFB_AXIS_QUICK_STOP) {
        stop_axis(profile, STOP_ON_QUICK_RAMP, false);
    } else if (!profile->has_unread_controlword) {
        movifb_axis_act(profile->source.axis, action, false);
    }
}

void movifb_cia402_update(movifb_cia402 *profile)
{
    const movifb_cia402_mode *mode = profile->mode_in_force;
    if (!commands_axis(&profile->source)) {
        movifb_cia402_power_mirror(profile);
        return;
    }
    if (is_following(profile) && mode->lags != NULL && mode->lags(profile)) {
        movifb_axis_latch(profile->source.axis, &profile->following_error);
    }
    if (!is_operating(profile) || !axis_may_run(profile->source.axis)) {
        advance(profile);
    }
    if (!is_operating(profile)) {
        stop_axis(profile, profile->stop, profile->state != profile->state_after_stop);
    } else if (is_halted(profile)) {
        stop_axis(profile, profile->settings.halt_option, false);
    } else {
        run_mode(profile);
    }
    mode->status(profile); /* its windows must see every value */
}

void movifb_cia402_take_settings(movifb_cia402 *profile)
{
    profile->cycle_us = movifb_cia402_cycle_us(profile);
    movifb_cia402_update(profile);
}

static void obey(movifb_cia402 *profile, unsigned risen)
{
    const movifb_cia402_mode *mode = profile->mode_in_force;
    bool was_operating = is_operating(profile);
    if (profile->state == MOVIFB_CIA402_FAULT && (risen & CONTROL_FAULT_RESET)) {
        movifb_axis_acknowledge(profile->source.axis);
        return;
    }
    movifb_cia402_power_obey(profile, profile->last_controlword);
    if (is_operating(profile) && mode->on_outputs != NULL) {
        mode->on_outputs(profile, risen);
    } else if (was_operating && !is_operating(profile)) {
        drop_progress(profile);
    }
}

void movifb_cia402_take_outputs(movifb_cia402 *profile)
{
    /* The targets are new already, and must not act under the old controlword. */
    profile->has_unread_controlword = true;
    movifb_axis_poll(profile->source.axis);
    profile->has_unread_controlword = false;
    if (profile->state == MOVIFB_CIA402_QUICK_STOP_ACTIVE) {
        movifb_cia402_update(profile); /* the time may have ended it */
    }
    unsigned risen = *profile->controlword & ~(unsigned)profile->last_controlword;
    profile->last_controlword = *profile->controlword;
    if (profile->requested_mode != 0 && profile->requested_mode != profile->mode) {
        enter_mode(profile, movifb_cia402_find_mode(profile, profile->requested_mode));
    }
    if (commands_axis(&profile->source)) {
        obey(profile, risen);
    }
    profile->targets.is_position_new = false;
    movifb_cia402_update(profile);
}

void movifb_cia402_lose(movifb_cia402 *profile, movifb_fault *fault)
{
    forget_outputs(profile);
    if (commands_axis(&profile->source)) {
        movifb_cia402_power_lose(profile, fault);
    }
    /* Zero is disable voltage. The next output would carry it out, and the master's own would
     * be no change. */
    if (profile->state == MOVIFB_CIA402_QUICK_STOP_ACTIVE) {
        profile->last_controlword |= CONTROL_ENABLE_VOLTAGE;
        *profile->controlword = profile->last_controlword;
    }
    movifb_cia402_update(profile);
}

void movifb_cia402_switch_off(movifb_cia402 *profile)
{
    forget_outputs(profile);
    movifb_cia402_power_switch_off(profile);
    movifb_cia402_update(profile);
}
