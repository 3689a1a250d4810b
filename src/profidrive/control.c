#include "movifb/profidrive/control.h"

enum {
    JOGS = MOVIFB_STW1_JOG_1 | MOVIFB_STW1_JOG_2,
    SETPOINT_IN_FORCE = MOVIFB_STW1_ENABLE_RAMP | MOVIFB_STW1_ENABLE_SETPOINT,
    SWITCHED_ON = MOVIFB_ZSW1_READY_TO_SWITCH_ON | MOVIFB_ZSW1_READY_TO_OPERATE
};

bool movifb_profidrive_receive(movifb_profidrive *machine, uint16_t control)
{
    if (control != 0 && !(control & MOVIFB_STW1_CONTROL_BY_PLC)) {
        return false;
    }
    bool acknowledges = (control & ~machine->control & MOVIFB_STW1_ACKNOWLEDGE) != 0;
    machine->control = control;
    return acknowledges;
}

static uint8_t after_quick_stop_bit(uint8_t state)
{
    return state >= MOVIFB_S4_OPERATION ? MOVIFB_S5_QUICK_STOP : MOVIFB_S1_INHIBITED;
}

static uint8_t next_state(uint8_t state, uint16_t control,
                          const movifb_profidrive_feedback *feedback)
{
    bool is_on = (control & MOVIFB_STW1_ON) != 0;
    bool is_enabled = (control & MOVIFB_STW1_ENABLE_OPERATION) != 0;
    bool has_stopped = feedback->standstill || !is_enabled;
    if (feedback->fault || !(control & MOVIFB_STW1_NO_COAST_STOP)) {
        return MOVIFB_S1_INHIBITED;
    }
    if (state == MOVIFB_S5_QUICK_STOP) {
        return has_stopped ? MOVIFB_S1_INHIBITED : state;
    }
    if (!(control & MOVIFB_STW1_NO_QUICK_STOP)) {
        return after_quick_stop_bit(state);
    }
    switch (state) {
    case MOVIFB_S1_INHIBITED:
        return is_on ? state : MOVIFB_S2_READY;
    case MOVIFB_S2_READY:
        return is_on ? MOVIFB_S3_SWITCHED_ON : state;
    case MOVIFB_S3_SWITCHED_ON:
        if (!is_on) {
            return MOVIFB_S2_READY;
        }
        return is_enabled ? MOVIFB_S4_OPERATION : state;
    case MOVIFB_S4_OPERATION:
        if (!is_on) {
            return MOVIFB_S5_RAMP_STOP;
        }
        return is_enabled ? state : MOVIFB_S3_SWITCHED_ON;
    default:
        if (has_stopped) {
            return MOVIFB_S2_READY;
        }
        return is_on ? MOVIFB_S4_OPERATION : state;
    }
}

static uint8_t action_in_operation(uint16_t control)
{
    unsigned jog = (control & SETPOINT_IN_FORCE) != SETPOINT_IN_FORCE ? control & JOGS : 0;
    if (jog == MOVIFB_STW1_JOG_1 || jog == MOVIFB_STW1_JOG_2) {
        return jog == MOVIFB_STW1_JOG_1 ? MOVIFB_PROFIDRIVE_JOG_1 : MOVIFB_PROFIDRIVE_JOG_2;
    }
    if (!(control & MOVIFB_STW1_ENABLE_RAMP)) {
        return MOVIFB_PROFIDRIVE_RESET_RAMP;
    }
    if (!(control & MOVIFB_STW1_RAMP_NOT_HELD)) {
        return MOVIFB_PROFIDRIVE_HOLD_RAMP;
    }
    return control & MOVIFB_STW1_ENABLE_SETPOINT ? MOVIFB_PROFIDRIVE_RUN
                                                 : MOVIFB_PROFIDRIVE_RAMP_DOWN;
}

static uint16_t bit_if(bool condition, uint16_t bit)
{
    return condition ? bit : 0;
}

void movifb_profidrive_update(movifb_profidrive *machine,
                              const movifb_profidrive_feedback *feedback)
{
    static const struct {
        uint8_t status, action;
    } states[] = {
        [MOVIFB_S1_INHIBITED] = {MOVIFB_ZSW1_INHIBITED, MOVIFB_PROFIDRIVE_COAST},
        [MOVIFB_S2_READY] = {MOVIFB_ZSW1_READY_TO_SWITCH_ON, MOVIFB_PROFIDRIVE_COAST},
        [MOVIFB_S3_SWITCHED_ON] = {SWITCHED_ON, MOVIFB_PROFIDRIVE_COAST},
        [MOVIFB_S4_OPERATION] = {SWITCHED_ON | MOVIFB_ZSW1_OPERATION_ENABLED,
                                 MOVIFB_PROFIDRIVE_RUN},
        [MOVIFB_S5_RAMP_STOP] = {SWITCHED_ON, MOVIFB_PROFIDRIVE_RAMP_DOWN},
        [MOVIFB_S5_QUICK_STOP] = {SWITCHED_ON, MOVIFB_PROFIDRIVE_QUICK_STOP},
    };
    uint16_t control = machine->control;
    uint8_t state = machine->state;
    do {
        machine->state = state;
        state = next_state(state, control, feedback);
    } while (state != machine->state);

    machine->action =
        state == MOVIFB_S4_OPERATION ? action_in_operation(control) : states[state].action;
    machine->status =
        (uint16_t)(states[state].status | bit_if(feedback->fault, MOVIFB_ZSW1_FAULT) |
                   bit_if(control & MOVIFB_STW1_NO_COAST_STOP, MOVIFB_ZSW1_NO_COAST_STOP) |
                   bit_if((control & MOVIFB_STW1_NO_QUICK_STOP) && state != MOVIFB_S5_QUICK_STOP,
                          MOVIFB_ZSW1_NO_QUICK_STOP) |
                   bit_if(feedback->warning, MOVIFB_ZSW1_WARNING) |
                   bit_if(feedback->within_tolerance, MOVIFB_ZSW1_WITHIN_TOLERANCE) |
                   bit_if(!feedback->local, MOVIFB_ZSW1_CONTROL_REQUESTED) |
                   bit_if(feedback->speed_reached, MOVIFB_ZSW1_SPEED_REACHED));
}
