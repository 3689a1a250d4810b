#include "quantities.h"

#include "../core/deadline.h"
#include "mode.h"

int32_t movifb_cia402_to_mrpm(const movifb_cia402 *profile, int64_t velocity)
{
    int32_t fitted = clamp(velocity, -INT32_MAX, INT32_MAX);
    return clamp((int64_t)fitted * profile->velocity_unit_mrpm, -INT32_MAX, INT32_MAX);
}

uint32_t movifb_cia402_to_rpm_per_s(const movifb_cia402 *profile, uint32_t acceleration)
{
    uint32_t unit = profile->velocity_unit_mrpm;
    return divide_up(acceleration > UINT32_MAX / unit ? UINT32_MAX : acceleration * unit,
                     MRPM_PER_RPM);
}

uint32_t movifb_cia402_deceleration(const movifb_cia402 *profile, bool is_quick)
{
    const movifb_cia402_settings *settings = &profile->settings;
    return movifb_cia402_to_rpm_per_s(profile, is_quick ? settings->quick_stop_deceleration
                                                        : settings->deceleration);
}

uint32_t movifb_cia402_cycle_us(const movifb_cia402 *profile)
{
    uint32_t cycle_us = profile->settings.cycle_value;
    for (int exponent = LEAST_CYCLE_EXPONENT; exponent < profile->settings.cycle_exponent;
         exponent++) {
        cycle_us *= 10;
    }
    return cycle_us;
}

int32_t movifb_cia402_limit_position(movifb_cia402 *profile, int64_t position)
{
    const movifb_cia402_settings *settings = &profile->settings;
    int32_t limited = has_position_limits(settings)
                          ? clamp(position, settings->min_position, settings->max_position)
                          : clamp(position, INT32_MIN, INT32_MAX);
    profile->progress.is_limited = limited != position;
    return limited;
}

int16_t movifb_cia402_limit_torque(movifb_cia402 *profile, int32_t torque)
{
    int32_t greatest = clamp(profile->settings.max_torque_permille, 0, INT16_MAX);
    int32_t limited = clamp(torque, -greatest, greatest);
    profile->progress.is_limited = limited != torque;
    return (int16_t)limited;
}

bool movifb_cia402_has_settled(const movifb_cia402 *profile, movifb_cia402_dwell *dwell,
                               bool is_inside, uint16_t time_ms)
{
    if (!is_inside) {
        dwell->has_settled = false;
    } else if (!dwell->has_settled) {
        uint32_t now_us = port_now_us(profile->port);
        dwell->entered_us = dwell->is_inside ? dwell->entered_us : now_us;
        dwell->has_settled = now_us - dwell->entered_us >= time_ms * US_PER_MS;
    }
    dwell->is_inside = is_inside;
    return dwell->has_settled;
}

unsigned movifb_cia402_speed_status(movifb_cia402 *profile, int32_t target_mrpm)
{
    const movifb_cia402_settings *settings = &profile->settings;
    uint32_t window_mrpm = (uint32_t)settings->velocity_window * profile->velocity_unit_mrpm;
    bool is_inside = is_following(profile) &&
                     distance(feedback_of(profile)->speed_mrpm, target_mrpm) <= window_mrpm;
    return movifb_cia402_has_settled(profile, &profile->progress.at_target, is_inside,
                                     settings->velocity_window_ms)
               ? STATUS_TARGET_REACHED
               : 0;
}
