/* Velocity mode, the frequency converter's: rpm, and a ramp that the controlword can freeze. */
#include "quantities.h"
#include "shared_objects.h"

enum {
    CONTROL_ENABLE_RAMP = 0x0010,
    CONTROL_UNLOCK_RAMP = 0x0020,
    CONTROL_USE_TARGET = 0x0040
};

static const movifb_cia402_object objects[] = {
    OBJECT(0x6042, 0, I16, OUTPUT, targets.vl_rpm, "vl target velocity"),
    OBJECT(0x6043, 0, I16, ACTUAL, actuals.vl_demand_rpm, "vl velocity demand"),
    OBJECT(0x6044, 0, I16, ACTUAL, actuals.vl_rpm, "vl velocity actual value"),
    RECORD(0x6046, 2, "vl velocity min max amount"),
    OBJECT(0x6046, 1, U32, SETTING, settings.vl_min_rpm, "vl velocity min amount"),
    OBJECT(0x6046, 2, U32, SETTING, settings.vl_max_rpm, "vl velocity max amount"),
    RECORD(0x6048, 2, "vl velocity acceleration"),
    OBJECT(0x6048, 1, U32, SETTING, settings.vl_acceleration.rpm, "Delta speed"),
    OBJECT(0x6048, 2, U16, SETTING, settings.vl_acceleration.seconds, "Delta time"),
    RECORD(0x6049, 2, "vl velocity deceleration"),
    OBJECT(0x6049, 1, U32, SETTING, settings.vl_deceleration.rpm, "Delta speed"),
    OBJECT(0x6049, 2, U16, SETTING, settings.vl_deceleration.seconds, "Delta time"),
    RECORD(0x604A, 2, "vl velocity quick stop"),
    OBJECT(0x604A, 1, U32, SETTING, settings.vl_quick_stop.rpm, "Delta speed"),
    OBJECT(0x604A, 2, U16, SETTING, settings.vl_quick_stop.seconds, "Delta time"),
    VELOCITY_WINDOW_OBJECTS,
};

static uint32_t rpm_per_s(const movifb_cia402_ramp *ramp)
{
    if (ramp->seconds == 0) {
        return ramp->rpm != 0 ? UINT32_MAX : 0;
    }
    return divide_up(ramp->rpm, ramp->seconds);
}

static uint32_t deceleration(const movifb_cia402 *profile, bool is_quick)
{
    const movifb_cia402_settings *settings = &profile->settings;
    return rpm_per_s(is_quick ? &settings->vl_quick_stop : &settings->vl_deceleration);
}

/* A target of 0 is a stop, whatever the minimum. */
static int32_t limited_rpm(const movifb_cia402_settings *settings, int32_t rpm)
{
    uint32_t wanted = distance(0, rpm);
    uint32_t amount = wanted != 0 && wanted < settings->vl_min_rpm ? settings->vl_min_rpm : wanted;
    amount = amount < settings->vl_max_rpm ? amount : settings->vl_max_rpm;
    return clamp(rpm < 0 ? -(int64_t)amount : amount, INT16_MIN, INT16_MAX);
}

static movifb_axis_action run(movifb_cia402 *profile, movifb_axis_command *command)
{
    unsigned controlword = profile->last_controlword;
    int32_t rpm = controlword & CONTROL_USE_TARGET ? profile->targets.vl_rpm : 0;
    int32_t limited = limited_rpm(&profile->settings, rpm);
    profile->progress.is_limited = limited != rpm;
    command->speed_mrpm = limited * MRPM_PER_RPM;
    command->acceleration_rpm_per_s = rpm_per_s(&profile->settings.vl_acceleration);
    return !(controlword & CONTROL_ENABLE_RAMP)   ? MOVIFB_AXIS_QUICK_STOP
           : !(controlword & CONTROL_UNLOCK_RAMP) ? MOVIFB_AXIS_HOLD
                                                  : MOVIFB_AXIS_RUN;
}

/* By 6042, and not by the command: a ramp that is held or turned off reaches nothing. */
static unsigned status(movifb_cia402 *profile)
{
    int32_t rpm = limited_rpm(&profile->settings, profile->targets.vl_rpm);
    return movifb_cia402_speed_status(profile, rpm * MRPM_PER_RPM);
}

const movifb_cia402_mode movifb_cia402_vl = {.number = MODE_VL,
                                             .axis_mode = MOVIFB_AXIS_SPEED,
                                             .objects = objects,
                                             .object_count = MOVIFB_COUNT(objects),
                                             .run = run,
                                             .deceleration = deceleration,
                                             .status = status};
