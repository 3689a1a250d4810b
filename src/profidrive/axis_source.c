/* The state machine as a source of the axis. */
#include "axis_source.h"

#include "../core/axis.h"
#include "fault_buffer.h"
#include "signals.h"
#include "speed.h"

enum {
    TOLERANCE_SHARE = 100, /* 1 % of the reference speed */
    JOGS = MOVIFB_STW1_JOG_1 | MOVIFB_STW1_JOG_2,
    /* Each of these stops the motor by being 0. */
    STOPS = MOVIFB_STW1_ON | MOVIFB_STW1_NO_COAST_STOP | MOVIFB_STW1_NO_QUICK_STOP |
            MOVIFB_STW1_ENABLE_OPERATION | MOVIFB_STW1_ENABLE_RAMP | MOVIFB_STW1_ENABLE_SETPOINT,
    IN_OPERATION = MOVIFB_ZSW1_READY_TO_SWITCH_ON | MOVIFB_ZSW1_READY_TO_OPERATE |
                   MOVIFB_ZSW1_OPERATION_ENABLED | MOVIFB_ZSW1_NO_COAST_STOP |
                   MOVIFB_ZSW1_NO_QUICK_STOP
};

static movifb_profidrive_axis *profile_of(void *source)
{
    return source; /* which is its first member */
}

static movifb_axis_action action_of(const movifb_profidrive *machine)
{
    static const uint8_t actions[] = {
        [MOVIFB_PROFIDRIVE_COAST] = MOVIFB_AXIS_COAST,
        [MOVIFB_PROFIDRIVE_RUN] = MOVIFB_AXIS_RUN,
        [MOVIFB_PROFIDRIVE_RAMP_DOWN] = MOVIFB_AXIS_RAMP_DOWN,
        [MOVIFB_PROFIDRIVE_QUICK_STOP] = MOVIFB_AXIS_QUICK_STOP,
        [MOVIFB_PROFIDRIVE_RESET_RAMP] = MOVIFB_AXIS_QUICK_STOP,
        [MOVIFB_PROFIDRIVE_HOLD_RAMP] = MOVIFB_AXIS_HOLD,
        [MOVIFB_PROFIDRIVE_JOG_1] = MOVIFB_AXIS_JOG_1,
        [MOVIFB_PROFIDRIVE_JOG_2] = MOVIFB_AXIS_JOG_2,
    };
    return (movifb_axis_action)actions[machine->action];
}

/* The machine takes a lack of readiness as it takes a fault. */
static void run_machine(movifb_profidrive_axis *profile)
{
    const movifb_axis *axis = profile->source.axis;
    movifb_profidrive_update(&profile->machine, &(movifb_profidrive_feedback){
                                                    .standstill = axis->feedback->is_standing,
                                                    .fault = !axis_may_run(axis),
                                                    .warning = axis->feedback->warning != 0,
                                                    .local = !commands_axis(&profile->source)});
}

static void update(movifb_axis_source *source)
{
    movifb_profidrive_axis *profile = profile_of(source);
    movifb_axis *axis = source->axis;
    run_machine(profile);
    movifb_axis_action action = action_of(&profile->machine);
    axis->command.speed_mrpm =
        action == MOVIFB_AXIS_RUN
            ? movifb_scale(profile->setpoint, reference_mrpm(axis), N4_NOMINAL, INT32_MAX)
            : 0;
    movifb_axis_act(axis, action, profile->machine.state > MOVIFB_S4_OPERATION);
}

static void switch_off(movifb_axis_source *source)
{
    movifb_profidrive_axis *profile = profile_of(source);
    profile->machine = (movifb_profidrive){.state = MOVIFB_S1_INHIBITED};
    profile->setpoint = 0;
}

static void on_fault(movifb_axis_source *source, const movifb_fault *fault)
{
    movifb_profidrive_fault_buffer *buffer = profile_of(source)->fault_buffer;
    if (buffer != NULL) {
        movifb_fault_buffer_enter(buffer, fault->number);
    }
}

static void on_acknowledged(movifb_axis_source *source)
{
    movifb_profidrive_fault_buffer *buffer = profile_of(source)->fault_buffer;
    if (buffer != NULL) {
        movifb_fault_buffer_acknowledge(buffer, source->axis->fault);
    }
}

/* A word without "control by PLC" is not acted on, but no ruling may let a motor ignore a stop. */
static void take_only_stops(movifb_profidrive_axis *profile, uint16_t control)
{
    if (!axis_is_powered(profile->source.axis)) {
        return;
    }
    unsigned kept = profile->machine.control & (control | ~(unsigned)STOPS) & ~(unsigned)JOGS;
    if (!(kept & MOVIFB_STW1_ENABLE_SETPOINT)) {
        kept |= MOVIFB_STW1_RAMP_NOT_HELD; /* or an older hold would keep the speed */
    }
    profile->machine.control = (uint16_t)kept;
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    movifb_profidrive_axis *profile = profile_of(user);
    movifb_axis *axis = profile->source.axis;
    uint16_t control = count != 0 ? words[0] : 0;
    bool is_valid = control == 0 || (control & MOVIFB_STW1_CONTROL_BY_PLC);
    /* A bit that was already high when this bus got the command is no edge. */
    bool acknowledges = is_valid && (control & ~profile->last_control & MOVIFB_STW1_ACKNOWLEDGE);
    profile->last_control = is_valid ? control : profile->last_control;
    movifb_axis_poll(axis);
    if (!commands_axis(&profile->source)) {
        return;
    }
    if (is_valid) {
        profile->machine.control =
            axis->config->can_jog ? control : (uint16_t)(control & ~(unsigned)JOGS);
        profile->setpoint = movifb_signals_setpoint(profile->telegram, words, count);
    } else {
        take_only_stops(profile, control);
    }
    update(&profile->source);
    if (acknowledges) {
        movifb_axis_acknowledge(axis);
    }
}

/* Only the motor control knows the speed of a jog. */
static bool is_within_tolerance(const movifb_axis *axis)
{
    if (axis->command.action == MOVIFB_AXIS_JOG_1 || axis->command.action == MOVIFB_AXIS_JOG_2) {
        return false;
    }
    int64_t error_mrpm = (int64_t)axis->feedback->speed_mrpm - axis->command.speed_mrpm;
    int32_t tolerance_mrpm = reference_mrpm(axis) / TOLERANCE_SHARE;
    return error_mrpm >= -tolerance_mrpm && error_mrpm <= tolerance_mrpm;
}

uint16_t movifb_profidrive_axis_status(movifb_profidrive_axis *profile)
{
    movifb_axis *axis = profile->source.axis;
    movifb_axis_poll(axis);
    run_machine(profile);
    unsigned status = profile->machine.status;
    if (axis->fault == NULL) {
        status &= ~(unsigned)MOVIFB_ZSW1_FAULT;
    }
    /* A bus that only watches must not see a motor that is switched off while it turns. */
    if (!commands_axis(&profile->source) && axis_is_powered(axis)) {
        status = (status & ~(unsigned)MOVIFB_ZSW1_INHIBITED) | IN_OPERATION;
    }
    if (profile->machine.state == MOVIFB_S4_OPERATION && is_within_tolerance(axis)) {
        status |= MOVIFB_ZSW1_WITHIN_TOLERANCE | MOVIFB_ZSW1_SPEED_REACHED;
    }
    profile->machine.status = (uint16_t)status;
    return profile->machine.status;
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    movifb_profidrive_axis *profile = profile_of(user);
    uint16_t status = movifb_profidrive_axis_status(profile);
    movifb_signals_put_inputs(profile->telegram, profile->source.axis, status, words, count);
}

/* The zeros that come before a loss have already ended in S1. */
static void on_event(void *user, movifb_event event)
{
    movifb_axis_tell(&profile_of(user)->source, event);
}

void movifb_profidrive_axis_keep_faults(movifb_profidrive_axis *profile,
                                        movifb_profidrive_fault_buffer *buffer)
{
    profile->fault_buffer = buffer;
    for (const movifb_fault *fault = profile->source.axis->fault; fault != NULL;
         fault = fault->next) {
        on_fault(&profile->source, fault);
    }
}

movifb_result movifb_profidrive_axis_init(movifb_profidrive_axis *profile, movifb_axis *axis,
                                          uint8_t source)
{
    static const movifb_axis_source_calls calls = {.update = update,
                                                   .switch_off = switch_off,
                                                   .on_fault = on_fault,
                                                   .on_acknowledged = on_acknowledged};
    if (axis->config == NULL || axis->config->reference_rpm == NULL) {
        return MOVIFB_ERR_SETTING;
    }
    /* A second init may fail, and the axis then still calls this source. */
    *profile = (movifb_profidrive_axis){
        .source = {.calls = &calls, .axis = axis},
        .telegram = 1,
        .drive = {.set_outputs = set_outputs, .get_inputs = get_inputs, .on_event = on_event}};
    return movifb_axis_attach(axis, &profile->source, source, &calls, &profile->drive);
}
