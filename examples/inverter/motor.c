/* The motor control, which knows no bus and no profile. A ramp stands in for the power stage. */
#include "inverter.h"

#define OVERLOAD_SHARE 1.5F

enum {
    LIMIT_MRPM = 6000000,
    QUICK_STOP_RPM_PER_S = 15000,
    COASTING_RPM_PER_S = 3000
};

static int32_t speed_mrpm;

static int32_t limited(int64_t value, int64_t most)
{
    return (int32_t)(value > most ? most : value < -most ? -most : value);
}

static int32_t target_mrpm(const movifb_axis_command *command)
{
    switch (command->action) {
    case MOVIFB_AXIS_HOLD:
        return speed_mrpm;
    case MOVIFB_AXIS_JOG_1:
    case MOVIFB_AXIS_JOG_2:
        return values.jog_rpm[command->action - MOVIFB_AXIS_JOG_1] * INT32_C(1000);
    default:
        return limited(command->speed_mrpm, LIMIT_MRPM); /* which is 0 in every stop */
    }
}

static uint32_t slope_rpm_per_s(const movifb_axis_command *command, bool speeds_up)
{
    uint32_t asked = speeds_up ? command->acceleration_rpm_per_s : command->deceleration_rpm_per_s;
    if (command->action == MOVIFB_AXIS_COAST) {
        return COASTING_RPM_PER_S;
    }
    if (asked != 0) {
        return asked;
    }
    return command->action == MOVIFB_AXIS_QUICK_STOP
               ? QUICK_STOP_RPM_PER_S
               : values.reference_rpm * UINT32_C(1000) / values.ramp_ms;
}

void control_motor(uint32_t ms)
{
    movifb_axis_command command;
    movifb_axis_take_command(&axis, &command);

    bool is_powered = command.action != MOVIFB_AXIS_COAST;
    int32_t gap_mrpm = target_mrpm(&command) - speed_mrpm;
    bool speeds_up = speed_mrpm == 0 || (gap_mrpm > 0) == (speed_mrpm > 0);
    speed_mrpm += limited(gap_mrpm, (int64_t)slope_rpm_per_s(&command, speeds_up) * ms);
    values.speed_rpm = (int16_t)(speed_mrpm / 1000);
    values.running_ms += is_powered ? ms : 0;

    float load = is_powered ? values.load : 0;
    movifb_axis_set_fault(&axis, &faults[OVERLOAD], load > OVERLOAD_SHARE);
    movifb_axis_set_fault(&axis, &faults[EXTERNAL], values.has_external_fault);
    movifb_axis_give_feedback(&axis,
                              &(movifb_axis_feedback){.is_ready = true,
                                                      .is_standing = speed_mrpm == 0,
                                                      .speed_mrpm = speed_mrpm,
                                                      .current_permille = (int16_t)(load * 1000),
                                                      .demanded_speed_mrpm = speed_mrpm});
}
