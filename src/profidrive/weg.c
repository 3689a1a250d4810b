#include "movifb/profidrive/weg.h"

#include "speed.h"

enum {
    /* Decihertz to hertz, times the ratio of the two nominal words. */
    SCALE_RATIO = 10 * (MOVIFB_PROFIDRIVE_NOMINAL / MOVIFB_WEG_NOMINAL),
    TOLERANCE = MOVIFB_WEG_NOMINAL / 200
};

uint16_t movifb_weg_control_for(const movifb_profidrive *machine, bool is_remote)
{
    static const uint8_t bits[] = {
        [MOVIFB_PROFIDRIVE_COAST] = 0,
        [MOVIFB_PROFIDRIVE_RUN] = MOVIFB_WEG_CONTROL_ENABLE | MOVIFB_WEG_CONTROL_RUN,
        [MOVIFB_PROFIDRIVE_RAMP_DOWN] = MOVIFB_WEG_CONTROL_ENABLE,
        [MOVIFB_PROFIDRIVE_QUICK_STOP] = MOVIFB_WEG_CONTROL_ENABLE | MOVIFB_WEG_CONTROL_QUICK_STOP,
        [MOVIFB_PROFIDRIVE_RESET_RAMP] = MOVIFB_WEG_CONTROL_ENABLE,
        [MOVIFB_PROFIDRIVE_HOLD_RAMP] = MOVIFB_WEG_CONTROL_ENABLE | MOVIFB_WEG_CONTROL_RUN,
        [MOVIFB_PROFIDRIVE_JOG_1] = MOVIFB_WEG_CONTROL_ENABLE | MOVIFB_WEG_CONTROL_JOG,
        [MOVIFB_PROFIDRIVE_JOG_2] = MOVIFB_WEG_CONTROL_ENABLE | MOVIFB_WEG_CONTROL_JOG,
    };
    return (uint16_t)(bits[machine->action] | MOVIFB_WEG_CONTROL_AS_REFERENCE |
                      (is_remote ? MOVIFB_WEG_CONTROL_REMOTE : 0) |
                      (machine->control & MOVIFB_STW1_ACKNOWLEDGE ? MOVIFB_WEG_CONTROL_RESET : 0));
}

movifb_profidrive_feedback movifb_weg_feedback(uint16_t status, uint16_t speed, uint16_t reference)
{
    int32_t deviation = signed_value(speed) - signed_value(reference);
    bool is_reached =
        (status & MOVIFB_WEG_STATUS_RUNNING) && deviation >= -TOLERANCE && deviation <= TOLERANCE;
    return (movifb_profidrive_feedback){
        .standstill = speed == 0,
        .fault = (status & MOVIFB_WEG_STATUS_FAULT) != 0,
        .warning = (status & MOVIFB_WEG_STATUS_ALARM) != 0,
        .within_tolerance = is_reached,
        .local = !(status & MOVIFB_WEG_STATUS_REMOTE),
        .speed_reached = is_reached,
    };
}

uint16_t movifb_weg_speed_from_profidrive(uint16_t word, uint16_t maximum_decihertz,
                                          uint16_t rated_hertz)
{
    return movifb_word_of_speed(signed_value(word), maximum_decihertz,
                                (int32_t)rated_hertz * SCALE_RATIO);
}

uint16_t movifb_weg_speed_to_profidrive(uint16_t word, uint16_t maximum_decihertz,
                                        uint16_t rated_hertz)
{
    return movifb_word_of_speed(signed_value(word) * SCALE_RATIO, rated_hertz, maximum_decihertz);
}
