#include "status.h"

#include "controlword.h"
#include "error_codes.h"
#include "mode.h"
#include "quantities.h"

enum {
    STATUS_FOLLOWING_ERROR = 0x2000, /* in the modes that can have one */
    SWITCHES = 0x07                  /* the axis has them where 60FD does */
};

static int16_t to_vl_rpm(int32_t speed_mrpm)
{
    return (int16_t)clamp(speed_mrpm / MRPM_PER_RPM, INT16_MIN, INT16_MAX);
}

static void show_actuals(movifb_cia402 *profile)
{
    const movifb_axis_feedback *feedback = feedback_of(profile);
    movifb_cia402_actuals *actuals = &profile->actuals;
    int32_t unit_mrpm = profile->velocity_unit_mrpm;
    actuals->position = feedback->position;
    actuals->following_error = short_way(feedback->position, feedback->demanded_position);
    actuals->velocity = feedback->speed_mrpm / unit_mrpm;
    actuals->velocity_demand = feedback->demanded_speed_mrpm / unit_mrpm;
    actuals->vl_rpm = to_vl_rpm(feedback->speed_mrpm);
    actuals->vl_demand_rpm = to_vl_rpm(feedback->demanded_speed_mrpm);
    actuals->torque = feedback->torque_permille;
    actuals->torque_demand = feedback->demanded_torque_permille;
    actuals->digital_inputs = feedback->switches & SWITCHES;
}

/* Returns whether a following error is among them. */
static bool show_faults(movifb_cia402 *profile)
{
    bool has_following_error = false;
    profile->actuals.error_code = 0;
    for (const movifb_fault *fault = profile->source.axis->fault; fault != NULL;
         fault = fault->next) {
        profile->actuals.error_code = movifb_cia402_error_code(profile, fault);
        has_following_error |= fault->fault_class == MOVIFB_FAULT_FOLLOWING_ERROR;
    }
    return has_following_error;
}

static unsigned commanding_status(movifb_cia402 *profile, bool has_following_error)
{
    const movifb_cia402_mode *mode = profile->mode_in_force;
    bool is_held = profile->state == MOVIFB_CIA402_QUICK_STOP_ACTIVE ||
                   (is_operating(profile) && is_halted(profile));
    return STATUS_REMOTE | mode->status(profile) |
           (is_held && feedback_of(profile)->is_standing ? STATUS_TARGET_REACHED : 0U) |
           (profile->progress.is_limited ? STATUS_LIMITED : 0U) |
           (has_following_error && mode->lags != NULL ? STATUS_FOLLOWING_ERROR : 0U);
}

uint16_t movifb_cia402_show(movifb_cia402 *profile)
{
    movifb_axis_poll(profile->source.axis);
    bool commands = commands_axis(&profile->source);
    /* The axis has news only for the source that commands, and none about the time. */
    if (!commands || profile->state == MOVIFB_CIA402_QUICK_STOP_ACTIVE) {
        movifb_cia402_update(profile);
    }
    show_actuals(profile);
    const movifb_axis_feedback *feedback = feedback_of(profile);
    bool has_following_error = show_faults(profile);
    return (uint16_t)(movifb_cia402_power_status(profile) |
                      (feedback->is_ready ? STATUS_VOLTAGE : 0U) |
                      (feedback->warning != 0 ? STATUS_WARNING : 0U) |
                      (feedback->is_limited ? STATUS_LIMITED : 0U) |
                      (commands ? commanding_status(profile, has_following_error) : 0U));
}
