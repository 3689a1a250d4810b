#include "inverter.h"

#include <math.h>
#include <movifb/profidrive/weg.h>

#include "flaw.h"

#define QUICK_STOP_SECONDS 1.0
#define JOG_HERTZ          5.0
#define RATED_DECIAMPERES  100

enum {
    P_ERROR_ACTION = 313,
    ACTION_KEEP_COMMAND = 4
};

static uint32_t error_action(const inverter *unit)
{
    movifb_access access = {.index = P_ERROR_ACTION, .service = MOVIFB_READ};
    movifb_drive_access(unit->card_parameters, &access);
    return access.value;
}

static bool is_remote(const inverter *unit)
{
    uint16_t source = unit->values.mode_source;
    return !unit->shaft.local.is_taken &&
           (source == SOURCE_ALWAYS_REMOTE ||
            (source == SOURCE_BUS_MODE && (unit->control & MOVIFB_WEG_CONTROL_REMOTE)));
}

/* The bits of a control word that these sources let the bus give. */
static uint16_t selected_bits(const inverter *unit, const inverter_sources *sources,
                              uint16_t control)
{
    unsigned bits = control;
    if (sources->run != SOURCE_BUS_RUN) {
        bits &= ~(unsigned)MOVIFB_WEG_CONTROL_RUN;
    }
    if (sources->jog != SOURCE_BUS_JOG) {
        bits &= ~(unsigned)MOVIFB_WEG_CONTROL_JOG;
    }
    if (sources->direction != SOURCE_BUS_DIRECTION) {
        bits |= MOVIFB_WEG_CONTROL_AS_REFERENCE;
    }
    if (unit->values.ramp_source != SOURCE_BUS_RAMP) {
        bits &= ~(unsigned)MOVIFB_WEG_CONTROL_SECOND_RAMP;
        bits |=
            unit->values.ramp_source == SOURCE_SECOND_RAMP ? MOVIFB_WEG_CONTROL_SECOND_RAMP : 0U;
    }
    return (uint16_t)bits;
}

static void select_command(inverter *unit, uint16_t *control, uint16_t *reference)
{
    const inverter_sources *sources = is_remote(unit) ? &unit->values.remote : &unit->values.local;
    *control = selected_bits(unit, sources, unit->control);
    *reference = sources->reference == SOURCE_BUS_REFERENCE ? unit->reference : 0;
    if (!is_remote(unit) && error_action(unit) == ACTION_KEEP_COMMAND &&
        (*control & MOVIFB_WEG_CONTROL_ENABLE) && unit->values.fault == 0) {
        *control = unit->kept_control;
        *reference = unit->kept_reference;
    }
    unit->kept_control = *control;
    unit->kept_reference = *reference;
}

static uint16_t bit_if(bool condition, unsigned bit)
{
    return condition ? (uint16_t)bit : 0;
}

static void command_motor(inverter *unit, uint16_t control, double hertz)
{
    const inverter_values *values = &unit->values;
    motor_command *command = &unit->shaft.command;
    const uint16_t *ramps = values->ramps + (control & MOVIFB_WEG_CONTROL_SECOND_RAMP ? 2 : 0);
    double maximum_rpm = values->maximum_decihertz / 10.0 * INVERTER_RPM_PER_HERTZ;
    /* With a maximum of 0 the motor must still be able to slow down. */
    double ramp_rpm =
        fmax(maximum_rpm, maximum_rpm > 0 ? 0 : values->rated_hertz * INVERTER_RPM_PER_HERTZ);
    bool is_enabled = (control & MOVIFB_WEG_CONTROL_ENABLE) && values->fault == 0;
    bool stops_quickly = (control & MOVIFB_WEG_CONTROL_QUICK_STOP) != 0;
    bool runs = is_enabled && !stops_quickly && (control & MOVIFB_WEG_CONTROL_RUN);
    bool jogs = is_enabled && !stops_quickly && !runs && (control & MOVIFB_WEG_CONTROL_JOG);
    double direction = (hertz < 0) == !(control & MOVIFB_WEG_CONTROL_AS_REFERENCE) ? 1 : -1;

    *command = (motor_command){
        .powered = runs || jogs || (is_enabled && command->powered && unit->shaft.speed_rpm != 0),
        .target_rpm = direction * INVERTER_RPM_PER_HERTZ * (runs * fabs(hertz) + jogs * JOG_HERTZ),
        .limit_rpm = maximum_rpm,
        .speeding_up = slope_of(ramp_rpm, ramps[0] / 10.0),
        .slowing_down = slope_of(ramp_rpm, stops_quickly ? QUICK_STOP_SECONDS : ramps[1] / 10.0),
    };
    double heading = unit->shaft.speed_rpm != 0 ? unit->shaft.speed_rpm : direction;
    unit->status = bit_if(stops_quickly, MOVIFB_WEG_STATUS_QUICK_STOP) |
                   bit_if(ramps != values->ramps, MOVIFB_WEG_STATUS_SECOND_RAMP) |
                   bit_if(command->powered, MOVIFB_WEG_STATUS_RUNNING) |
                   bit_if(is_enabled, MOVIFB_WEG_STATUS_ENABLED) |
                   bit_if(heading > 0, MOVIFB_WEG_STATUS_FORWARD) |
                   bit_if(jogs, MOVIFB_WEG_STATUS_JOG) |
                   bit_if(is_remote(unit), MOVIFB_WEG_STATUS_REMOTE) |
                   bit_if(values->fault != 0, MOVIFB_WEG_STATUS_FAULT);
}

static double relative_speed(const inverter *unit)
{
    return unit->shaft.speed_rpm / INVERTER_RPM_PER_HERTZ / unit->values.rated_hertz;
}

void inverter_update(inverter *unit)
{
    inverter_values *values = &unit->values;
    uint16_t control = 0;
    uint16_t reference = 0;
    motor_advance(&unit->shaft);
    motor_note_fault(&unit->shaft, values->fault != 0 || unit->has_card_fault);
    if (motor_ends_held_outputs(&unit->shaft)) {
        unit->control &= (uint16_t) ~(MOVIFB_WEG_CONTROL_RUN | MOVIFB_WEG_CONTROL_JOG);
    }
    if (unit->shaft.local.is_taken) {
        unit->kept_control = unit->kept_reference = 0;
        command_motor(unit,
                      MOVIFB_WEG_CONTROL_AS_REFERENCE |
                          bit_if(!unit->has_card_fault, MOVIFB_WEG_CONTROL_ENABLE) |
                          bit_if(unit->shaft.local.runs, MOVIFB_WEG_CONTROL_RUN),
                      unit->shaft.local.rpm / INVERTER_RPM_PER_HERTZ);
    } else {
        select_command(unit, &control, &reference);
        command_motor(unit, control,
                      (double)(int16_t)reference * values->rated_hertz / MOVIFB_WEG_NOMINAL);
    }
    double load = motor_load(&unit->shaft);
    values->speed_rpm = signed_word(fabs(unit->shaft.speed_rpm));
    values->current = signed_word(load * RATED_DECIAMPERES);
    values->relative_current = values->relative_torque =
        signed_word(load * MOVIFB_PROFIDRIVE_NOMINAL);
    values->relative_power =
        signed_word(load * fabs(relative_speed(unit)) * MOVIFB_PROFIDRIVE_NOMINAL);
    values->fault_word = values->fault != 0;
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)count;
    inverter *unit = user;
    if (words[0] & ~unit->control & MOVIFB_WEG_CONTROL_RESET) {
        unit->values.fault = 0;
    }
    unit->control = words[0];
    unit->reference = words[1];
    inverter_update(unit);
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)count;
    inverter *unit = user;
    inverter_update(unit);
    words[0] = unit->status;
    words[1] = signed_word(relative_speed(unit) * MOVIFB_WEG_NOMINAL);
}

static void on_event(void *user, movifb_event event)
{
    inverter *unit = user;
    motor_note_event(&unit->shaft, event);
    if (event == MOVIFB_EVENT_LOST && !unit->has_failed_card) {
        log_event("bus timeout: expected a request from the master within its watchdog time; P0313 "
                  "= %u decides what follows",
                  error_action(unit));
    }
}

bool inverter_init(inverter *unit, sim_state *state, const movifb_drive *card_parameters)
{
    *unit = (inverter){
        .drive = {.user = unit,
                  .set_outputs = set_outputs,
                  .get_inputs = get_inputs,
                  .on_event = on_event,
                  .params = &unit->params},
        .params = {.entries = inverter_table,
                   .count = inverter_table_count,
                   .values = &unit->values,
                   .storage = &unit->storage.callbacks},
        .card_parameters = card_parameters,
    };
    storage_init(&unit->storage, state, &unit->params, 0);
    return load_table(&unit->params) && storage_verify(&unit->storage);
}
