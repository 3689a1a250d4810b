/* Homing mode: the handshake of a search, which the drive's controller makes. */
#include "quantities.h"
#include "shared_objects.h"

enum {
    CONTROL_START = 0x0010,
    STATUS_ATTAINED = 0x1000,
    STATUS_HOMING_ERROR = 0x2000
};

static const movifb_cia402_object objects[] = {
    OBJECT(0x607C, 0, I32, OPTION, settings.home_offset, "Home offset"),
    OBJECT(0x6098, 0, I8, SETTING, settings.homing_method, "Homing method"),
    RECORD(0x6099, 2, "Homing speeds"),
    OBJECT(0x6099, 1, U32, SETTING, settings.homing_speed, "Speed during search for switch"),
    OBJECT(0x6099, 2, U32, SETTING, settings.homing_creep_speed, "Speed during search for zero"),
    OBJECT(0x609A, 0, U32, SETTING, settings.homing_acceleration, "Homing acceleration"),
    OBJECT(0x60FD, 0, U32, ACTUAL, actuals.digital_inputs, "Digital inputs"),
    STOP_RAMP_OBJECTS,
};

static void on_outputs(movifb_cia402 *profile, unsigned risen)
{
    movifb_cia402_progress *progress = &profile->progress;
    if (!(profile->last_controlword & CONTROL_START) || is_halted(profile)) {
        progress->has_job = false;
    } else if (risen & CONTROL_START) {
        profile->is_homed = false;
        profile->has_homing_failed = profile->settings.homing_method == 0;
        progress->has_job = progress->is_job_new = !profile->has_homing_failed;
    }
}

static uint32_t deceleration(const movifb_cia402 *profile, bool is_quick)
{
    return is_quick ? movifb_cia402_deceleration(profile, true)
                    : movifb_cia402_to_rpm_per_s(profile, profile->settings.homing_acceleration);
}

static movifb_axis_action run(movifb_cia402 *profile, movifb_axis_command *command)
{
    const movifb_cia402_settings *settings = &profile->settings;
    const movifb_axis_feedback *feedback = feedback_of(profile);
    movifb_cia402_progress *progress = &profile->progress;
    if (progress->has_job && is_job_answered(profile)) {
        profile->has_homing_failed = feedback->has_missed_home;
        profile->is_homed = feedback->has_found_home && !feedback->has_missed_home;
        progress->has_job = !profile->is_homed && !profile->has_homing_failed;
    }
    if (!progress->has_job) {
        return MOVIFB_AXIS_RAMP_DOWN;
    }
    if (progress->is_job_new) { /* a search keeps the method and the offset that it began with */
        command->homing_method = settings->homing_method;
        command->position = settings->home_offset;
    }
    announce_job(profile);
    command->speed_mrpm = movifb_cia402_to_mrpm(profile, settings->homing_speed);
    command->creep_mrpm = movifb_cia402_to_mrpm(profile, settings->homing_creep_speed);
    command->acceleration_rpm_per_s = command->deceleration_rpm_per_s;
    return MOVIFB_AXIS_RUN;
}

static unsigned status(movifb_cia402 *profile)
{
    bool has_ended = !profile->progress.has_job && feedback_of(profile)->is_standing;
    return (has_ended ? STATUS_TARGET_REACHED : 0U) | (profile->is_homed ? STATUS_ATTAINED : 0U) |
           (profile->has_homing_failed ? STATUS_HOMING_ERROR : 0U);
}

const movifb_cia402_mode movifb_cia402_hm = {.number = MODE_HM,
                                             .axis_mode = MOVIFB_AXIS_HOME,
                                             .objects = objects,
                                             .object_count = MOVIFB_COUNT(objects),
                                             .on_outputs = on_outputs,
                                             .run = run,
                                             .deceleration = deceleration,
                                             .status = status};
