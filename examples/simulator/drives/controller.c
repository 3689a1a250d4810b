#include "controller.h"

#include <math.h>

#define BRAKING_RPM_PER_S  15000.0
#define STEEPEST_RPM_PER_S 100000.0
/* The load is a friction that takes the rated torque at 1500 rpm. */
#define RPM_PER_PERMILLE 1.5
#define POSITIONS        4294967296.0
/* What 1 rpm travels in a second. */
#define INCREMENTS_PER_RPM_S (INCREMENTS_PER_TURN / 60)

static bool runs_in(const controller *loop, movifb_axis_mode mode)
{
    return loop->command.action == MOVIFB_AXIS_RUN && loop->command.mode == mode;
}

static bool controls_torque(const controller *loop)
{
    return runs_in(loop, MOVIFB_AXIS_TORQUE) || runs_in(loop, MOVIFB_AXIS_CYCLIC_TORQUE);
}

int32_t controller_position(const controller *loop)
{
    return (int32_t)(uint32_t)llround(loop->slide.shaft - loop->origin);
}

/* It goes by the position that the master sees, which wraps. A cyclic target is the short way. */
static double way_left(const controller *loop)
{
    double position = loop->slide.shaft - loop->origin;
    double way = (double)loop->command.position - controller_position(loop);
    return (runs_in(loop, MOVIFB_AXIS_CYCLIC_POSITION) ? remainder(way, POSITIONS) : way) +
           round(position) - position;
}

/* The master keeps its own sign, so that its speed is within tolerance. */
static double sign_of_speeds(const controller *loop)
{
    return loop->values->inverts_setpoint && loop->command.mode == MOVIFB_AXIS_SPEED ? -1 : 1;
}

static double permitted_rpm(controller *loop, double wanted_rpm)
{
    double rpm = sign_of_speeds(loop) * wanted_rpm;
    bool is_locked = loop->values->direction_lock & 1U << (rpm > 0 ? LOCK_FORWARD : LOCK_REVERSE);
    loop->is_limited = rpm != 0 && is_locked;
    return is_locked ? 0 : rpm;
}

static double slope(uint32_t given_rpm_per_s, double own_rpm_per_s)
{
    return given_rpm_per_s != 0 ? fmin(given_rpm_per_s, STEEPEST_RPM_PER_S) : own_rpm_per_s;
}

/* The stop mode is for a normal stop that ends in switching off. */
static stop_mode way_to_slow_down(const controller *loop)
{
    switch (loop->command.action) {
    case MOVIFB_AXIS_COAST:
        return STOP_BY_COASTING;
    case MOVIFB_AXIS_QUICK_STOP:
        return STOP_BY_BRAKING;
    default:
        return loop->command.is_switching_off ? (stop_mode)loop->values->stop_mode : STOP_ON_RAMP;
    }
}

static void set_ramps(controller *loop)
{
    const generic_values *values = loop->values;
    const movifb_axis_command *command = &loop->command;
    stop_mode way = way_to_slow_down(loop);
    double up = slope_of(values->reference_rpm, values->ramp_up_ms / 1e3);
    double down = way == STOP_BY_BRAKING
                      ? BRAKING_RPM_PER_S
                      : slope_of(values->reference_rpm, values->ramp_down_ms / 1e3);
    bool has_no_ramp = runs_in(loop, MOVIFB_AXIS_CYCLIC_SPEED);
    loop->shaft.command =
        (motor_command){.powered = way != STOP_BY_COASTING,
                        .limit_rpm = GENERIC_LIMIT_RPM,
                        .speeding_up = has_no_ramp ? STEEPEST_RPM_PER_S
                                                   : slope(command->acceleration_rpm_per_s, up),
                        .slowing_down = has_no_ramp ? STEEPEST_RPM_PER_S
                                                    : slope(command->deceleration_rpm_per_s, down)};
}

/* For what needs no steps of its own. */
static double steady_target_rpm(controller *loop)
{
    switch (loop->command.action) {
    case MOVIFB_AXIS_JOG_1:
        return permitted_rpm(loop, loop->values->presets_rpm[0]);
    case MOVIFB_AXIS_JOG_2:
        return permitted_rpm(loop, loop->values->presets_rpm[1]);
    case MOVIFB_AXIS_HOLD:
        return loop->shaft.speed_rpm;
    default:
        if (controls_torque(loop)) {
            return loop->torque_permille * RPM_PER_PERMILLE;
        }
        return runs_in(loop, MOVIFB_AXIS_SPEED) || runs_in(loop, MOVIFB_AXIS_CYCLIC_SPEED)
                   ? permitted_rpm(loop, loop->command.speed_mrpm / 1e3)
                   : 0;
    }
}

static void turn(controller *loop, double seconds)
{
    double before_rpm = loop->shaft.speed_rpm;
    motor_step(&loop->shaft, seconds);
    slide_move(&loop->slide,
               (before_rpm + loop->shaft.speed_rpm) / 2 * INCREMENTS_PER_RPM_S * seconds);
}

static void stand_at_target(controller *loop)
{
    slide_move(&loop->slide, way_left(loop));
    loop->shaft.speed_rpm = loop->shaft.command.target_rpm = 0;
    loop->has_arrived = true;
}

/* It is never faster than the speed from which it can just brake, as of the next step. */
static void travel(controller *loop, double seconds)
{
    motor *shaft = &loop->shaft;
    double way = way_left(loop);
    double stride = fabs(shaft->speed_rpm) * INCREMENTS_PER_RPM_S * seconds;
    double braking = shaft->command.slowing_down;
    double rpm = loop->command.speed_mrpm / 1e3;
    if (!loop->command.has_next_move) {
        rpm = fmin(rpm, sqrt(2 * braking * fmax(0, fabs(way) - stride) / INCREMENTS_PER_RPM_S));
        if (fabs(way) <= stride + 1 && fabs(shaft->speed_rpm) <= 4 * braking * seconds + 1) {
            stand_at_target(loop);
            return;
        }
    }
    shaft->command.target_rpm = copysign(rpm, way);
    turn(loop, seconds);
    loop->has_arrived |= loop->command.has_next_move && way * way_left(loop) <= 0;
}

static void glide(controller *loop, double seconds)
{
    double way = way_left(loop);
    double stride = loop->glide_rpm * INCREMENTS_PER_RPM_S * seconds;
    if (fabs(way) < 0.5) {
        stand_at_target(loop);
        return;
    }
    loop->shaft.speed_rpm = loop->shaft.command.target_rpm = copysign(loop->glide_rpm, way);
    slide_move(&loop->slide, copysign(fmin(stride, fabs(way)), way));
}

static void search(controller *loop, double seconds)
{
    const movifb_axis_command *command = &loop->command;
    double rpm = slide_search(&loop->slide, command->speed_mrpm / 1e3, command->creep_mrpm / 1e3);
    if (loop->slide.phase == SEARCH_FOUND) {
        loop->origin = loop->slide.shaft - command->position;
        stand_at_target(loop);
        return;
    }
    loop->has_missed_home = rpm == 0; /* it would never get there */
    loop->shaft.command.target_rpm = rpm;
    turn(loop, seconds);
}

static void ramp_torque(controller *loop, double seconds)
{
    const movifb_axis_command *command = &loop->command;
    double missing = command->torque_permille - loop->torque_permille;
    bool is_step =
        command->mode == MOVIFB_AXIS_CYCLIC_TORQUE || command->torque_permille_per_s == 0;
    double change = command->torque_permille_per_s * seconds;
    loop->torque_permille = is_step || change >= fabs(missing)
                                ? command->torque_permille
                                : loop->torque_permille + copysign(change, missing);
}

static bool is_searching(const controller *loop)
{
    return runs_in(loop, MOVIFB_AXIS_HOME) && !loop->has_arrived && !loop->has_missed_home;
}

void controller_step(controller *loop, double seconds)
{
    if (controls_torque(loop)) {
        ramp_torque(loop, seconds);
    }
    if (runs_in(loop, MOVIFB_AXIS_MOVE)) {
        travel(loop, seconds);
    } else if (runs_in(loop, MOVIFB_AXIS_CYCLIC_POSITION)) {
        glide(loop, seconds);
    } else if (is_searching(loop)) {
        search(loop, seconds);
    } else {
        loop->shaft.command.target_rpm = steady_target_rpm(loop);
        turn(loop, seconds);
    }
    if (!controls_torque(loop)) {
        loop->torque_permille =
            loop->shaft.command.powered ? loop->shaft.speed_rpm / RPM_PER_PERMILLE : 0;
    }
}

bool controller_rests(const controller *loop)
{
    bool has_target = runs_in(loop, MOVIFB_AXIS_MOVE) || runs_in(loop, MOVIFB_AXIS_CYCLIC_POSITION);
    bool ramps_torque =
        controls_torque(loop) && loop->torque_permille != loop->command.torque_permille;
    return loop->shaft.speed_rpm == 0 && motor_goal_rpm(&loop->shaft) == 0 && !ramps_torque &&
           !is_searching(loop) && (!has_target || loop->has_arrived);
}

static void take_new_target(controller *loop)
{
    const movifb_axis_command *command = &loop->command;
    loop->has_arrived = false;
    if (runs_in(loop, MOVIFB_AXIS_HOME)) {
        loop->has_missed_home = !slide_begin_search(&loop->slide, command->homing_method);
    } else if (runs_in(loop, MOVIFB_AXIS_CYCLIC_POSITION)) {
        double rpm_s = fabs(way_left(loop)) / INCREMENTS_PER_RPM_S;
        loop->glide_rpm = fmin(GENERIC_LIMIT_RPM, slope_of(rpm_s, command->cycle_us / 1e6));
    }
}

static void give_feedback(const controller *loop, movifb_axis *axis)
{
    const motor *shaft = &loop->shaft;
    int32_t speed_mrpm = (int32_t)lround(sign_of_speeds(loop) * shaft->speed_rpm * 1e3);
    int16_t torque_permille = (int16_t)signed_word(loop->torque_permille);
    int16_t load_permille = (int16_t)signed_word(motor_load(shaft) * 1e3);
    movifb_axis_give_feedback(
        axis,
        &(movifb_axis_feedback){
            .is_ready = true,
            .is_standing = shaft->speed_rpm == 0,
            .speed_mrpm = speed_mrpm,
            .torque_permille = torque_permille,
            .current_permille = load_permille,
            .power_permille = load_permille,
            .position = controller_position(loop),
            .demanded_position = controller_position(loop),
            .demanded_speed_mrpm = shaft->command.powered ? speed_mrpm : 0,
            .demanded_torque_permille = torque_permille,
            .is_limited = loop->is_limited || fabs(shaft->command.target_rpm) > GENERIC_LIMIT_RPM,
            .has_arrived = loop->has_arrived,
            .has_found_home = runs_in(loop, MOVIFB_AXIS_HOME) && loop->has_arrived,
            .has_missed_home = loop->has_missed_home,
            .switches = slide_switches(&loop->slide)});
}

void controller_exchange(controller *loop, movifb_axis *axis)
{
    double target_rpm = loop->shaft.command.target_rpm;
    movifb_axis_take_command(axis, &loop->command);
    if (loop->command.has_new_target) {
        take_new_target(loop);
    }
    set_ramps(loop);
    loop->is_limited = false;
    bool steers = runs_in(loop, MOVIFB_AXIS_MOVE) || runs_in(loop, MOVIFB_AXIS_CYCLIC_POSITION) ||
                  is_searching(loop);
    loop->shaft.command.target_rpm = steers ? target_rpm : steady_target_rpm(loop);
    give_feedback(loop, axis);
}
