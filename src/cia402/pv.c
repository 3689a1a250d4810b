/* Profile velocity mode: the drive ramps to a target velocity. */
#include "quantities.h"
#include "shared_objects.h"

enum {
    STATUS_SPEED_IS_ZERO = 0x1000
};

static const movifb_cia402_object objects[] = {
    OBJECT(0x606B, 0, I32, ACTUAL, actuals.velocity_demand, "Velocity demand value"),
    OBJECT(0x606F, 0, U16, OPTION, settings.velocity_threshold, "Velocity threshold"),
    OBJECT(0x6070, 0, U16, OPTION, settings.velocity_threshold_ms, "Velocity threshold time"),
    TARGET_VELOCITY_OBJECT,
    VELOCITY_WINDOW_OBJECTS,
    ACCELERATION_OBJECT,
    STOP_RAMP_OBJECTS,
};

static movifb_axis_action run(movifb_cia402 *profile, movifb_axis_command *command)
{
    command->speed_mrpm = movifb_cia402_to_mrpm(profile, profile->targets.velocity);
    command->acceleration_rpm_per_s =
        movifb_cia402_to_rpm_per_s(profile, profile->settings.acceleration);
    return MOVIFB_AXIS_RUN;
}

static unsigned status(movifb_cia402 *profile)
{
    const movifb_cia402_settings *settings = &profile->settings;
    uint32_t threshold_mrpm = (uint32_t)settings->velocity_threshold * profile->velocity_unit_mrpm;
    bool is_slow = distance(0, feedback_of(profile)->speed_mrpm) <= threshold_mrpm;
    bool is_zero = movifb_cia402_has_settled(profile, &profile->progress.at_zero, is_slow,
                                             settings->velocity_threshold_ms);
    return movifb_cia402_speed_status(profile, profile->source.axis->command.speed_mrpm) |
           (is_zero ? STATUS_SPEED_IS_ZERO : 0U);
}

const movifb_cia402_mode movifb_cia402_pv = {.number = MODE_PV,
                                             .axis_mode = MOVIFB_AXIS_SPEED,
                                             .objects = objects,
                                             .object_count = MOVIFB_COUNT(objects),
                                             .run = run,
                                             .deceleration = movifb_cia402_deceleration,
                                             .status = status};
