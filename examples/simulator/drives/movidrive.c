#include "movidrive.h"

#include <math.h>
#include <movifb/movilink/words.h>
#include <string.h>

#include "flaw.h"

enum {
    RAMP_STEP_RPM = 3000,
    EMERGENCY_RAMP_MS = 1000,
    FAULT_SBUS_TIMEOUT = 47
};

static double ramp_slope(double ramp_ms)
{
    return slope_of(RAMP_STEP_RPM, ramp_ms / 1000);
}

static bool takes_outputs(const movidrive *unit)
{
    return unit->values.outputs_enabled && !unit->shaft.local.is_taken;
}

static bool is_controlled_by_bus(const movidrive *unit)
{
    return unit->values.control_source ==
           (unit->sbus_address != 0 ? CONTROL_FROM_SBUS : CONTROL_FROM_FIELDBUS);
}

static bool has_setpoint_from_bus(const movidrive *unit)
{
    return unit->values.setpoint_source ==
           (unit->sbus_address != 0 ? SETPOINT_FROM_SBUS : SETPOINT_FROM_FIELDBUS);
}

/* The output word that has this meaning, if there is one and P876 lets it in. */
static const uint16_t *output_word(const movidrive *unit, uint16_t meaning)
{
    const movidrive_values *values = &unit->values;
    for (size_t i = 0; values->outputs_enabled && i < MOVIDRIVE_ASSIGNED_WORDS; i++) {
        if (values->output_meanings[i] == meaning) {
            return &values->outputs[i];
        }
    }
    return NULL;
}

static uint16_t bus_control_word(const movidrive *unit)
{
    if (!is_controlled_by_bus(unit)) {
        return MOVIFB_SEW_CONTROL_INHIBIT; /* nothing is wired to the terminals */
    }
    const uint16_t *word = output_word(unit, MEANS_CONTROL);
    return word != NULL ? *word : 0;
}

static uint16_t control_word(const movidrive *unit)
{
    if (!unit->shaft.local.is_taken) {
        return bus_control_word(unit);
    }
    return MOVIFB_SEW_CONTROL_NO_RAPID_STOP |
           (unit->shaft.local.runs ? MOVIFB_SEW_CONTROL_NO_STOP : 0);
}

static double setpoint_rpm(const movidrive *unit)
{
    if (unit->shaft.local.is_taken) {
        return unit->shaft.local.rpm;
    }
    const uint16_t *word = output_word(unit, MEANS_SPEED);
    return word != NULL && has_setpoint_from_bus(unit)
               ? (double)(int16_t)*word / MOVIFB_SEW_DIGITS_PER_RPM
               : 0;
}

static uint8_t reaction_in_force(const movidrive *unit)
{
    if (unit->fault != 0) {
        return unit->fault_reaction;
    }
    bool misses_bus = unit->warning != 0 && !unit->shaft.local.is_taken;
    return misses_bus ? unit->warning_reaction : (uint8_t)REACTION_NONE;
}

static void command_motor(movidrive *unit, movifb_sew_command asked)
{
    const movidrive_values *values = &unit->values;
    const uint16_t *ramp_word = takes_outputs(unit) ? output_word(unit, MEANS_RAMP) : NULL;
    uint8_t reaction = reaction_in_force(unit);
    bool is_stopped_by_fault = reaction > REACTION_SHOW;
    bool is_enabled = !is_stopped_by_fault && asked >= MOVIFB_SEW_HOLD;
    bool coasts = asked == MOVIFB_SEW_INHIBIT || reaction == REACTION_COAST;
    motor_command *command = &unit->shaft.command;

    double down_ms = ramp_word != NULL ? *ramp_word : values->ramp_down_ms;
    if (reaction == REACTION_EMERGENCY_STOP) {
        down_ms = EMERGENCY_RAMP_MS;
    } else if (is_stopped_by_fault || asked == MOVIFB_SEW_RAPID_STOP) {
        down_ms = values->rapid_stop_ms;
    }
    /* A stop keeps the output stage on until standstill, but does not switch it on. */
    command->powered = !coasts && (is_enabled || (command->powered && unit->shaft.speed_rpm != 0));
    command->target_rpm = is_enabled && asked == MOVIFB_SEW_RUN ? setpoint_rpm(unit) : 0;
    command->limit_rpm = values->maximum_millirpm / 1000.0;
    command->speeding_up = ramp_slope(ramp_word != NULL ? *ramp_word : values->ramp_up_ms);
    command->slowing_down = ramp_slope(down_ms);
}

static uint16_t status_word(const movidrive *unit, uint16_t control)
{
    movifb_sew_command asked = movifb_sew_command_of(control);
    movifb_sew_state state =
        asked == MOVIFB_SEW_INHIBIT ? MOVIFB_SEW_STATE_INHIBITED : MOVIFB_SEW_STATE_NO_ENABLE;
    bool follows_bus =
        takes_outputs(unit) && is_controlled_by_bus(unit) && has_setpoint_from_bus(unit);
    unsigned bits =
        (unit->fault == 0 ? MOVIFB_SEW_STATUS_READY : 0U) |
        (follows_bus ? MOVIFB_SEW_STATUS_OUTPUTS_ENABLED : 0U) |
        (control & MOVIFB_SEW_CONTROL_RAMP_SET_2 ? MOVIFB_SEW_STATUS_RAMP_SET_2 : 0U) |
        (control & MOVIFB_SEW_CONTROL_PARAMETER_SET_2 ? MOVIFB_SEW_STATUS_PARAMETER_SET_2 : 0U);
    if (unit->shaft.command.powered) {
        bits |= MOVIFB_SEW_STATUS_ENABLED;
        state = asked == MOVIFB_SEW_HOLD ? MOVIFB_SEW_STATE_HOLD : MOVIFB_SEW_STATE_ENABLED;
    }
    return movifb_sew_status_word((uint8_t)bits, state,
                                  unit->fault != 0 ? unit->fault : unit->warning);
}

static uint16_t input_word(const movidrive *unit, uint16_t meaning)
{
    switch (meaning) {
    case MEANS_SPEED:
        return signed_word(unit->shaft.speed_rpm * MOVIFB_SEW_DIGITS_PER_RPM);
    case MEANS_CURRENT:
        return signed_word(motor_load(&unit->shaft) * 1000);
    case MEANS_STATUS:
        return unit->values.status;
    default:
        return 0;
    }
}

void movidrive_update(movidrive *unit)
{
    movidrive_values *values = &unit->values;
    if (motor_ends_held_outputs(&unit->shaft)) {
        memset(values->outputs, 0, sizeof values->outputs);
    }
    uint16_t control = control_word(unit);
    motor_advance(&unit->shaft);
    if (control & ~unit->last_control & MOVIFB_SEW_CONTROL_RESET) {
        unit->fault = 0;
    }
    unit->last_control = bus_control_word(unit); /* so that `remote` makes no edge */
    motor_note_fault(&unit->shaft, unit->fault != 0);
    command_motor(unit, movifb_sew_command_of(control));
    values->status = status_word(unit, control);
    values->speed_millirpm = (int32_t)lround(unit->shaft.speed_rpm * 1000);
    for (size_t i = 0; i < MOVIDRIVE_ASSIGNED_WORDS; i++) {
        values->inputs[i] = input_word(unit, values->input_meanings[i]);
    }
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    movidrive *unit = user;
    memset(unit->values.outputs, 0, sizeof unit->values.outputs);
    memcpy(unit->values.outputs, words, count * sizeof *words);
    unit->values.word_count = (uint16_t)count;
    movidrive_update(unit);
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    movidrive *unit = user;
    movidrive_update(unit);
    for (size_t i = 0; i < count; i++) {
        words[i] = i < MOVIDRIVE_ASSIGNED_WORDS ? unit->values.inputs[i] : unit->values.outputs[i];
    }
}

static void react_to_timeout(movidrive *unit)
{
    uint8_t reaction = (uint8_t)unit->values.timeout_reaction;
    bool stops = stops_motor(reaction, unit->shaft.local.is_taken);
    if (unit->sbus_address != 0) {
        log_event("drive %u: fault 47, SBus timeout: expected outputs every %d ms (P815)",
                  unit->sbus_address, unit->values.sbus_timeout_ms);
        unit->warning = FAULT_SBUS_TIMEOUT;
        unit->warning_reaction = REACTION_RAPID_STOP;
    } else if (reaction != REACTION_NONE && !needs_reset(reaction)) {
        unit->warning = MOVIFB_SEW_FAULT_BUS_TIMEOUT;
        unit->warning_reaction = stop_of(reaction);
    } else if (needs_reset(reaction) && unit->fault == 0) {
        unit->fault = MOVIFB_SEW_FAULT_BUS_TIMEOUT;
        unit->fault_reaction = reaction;
    }
    if (unit->sbus_address == 0) {
        movifb_access timeout = {.index = MOVIFB_SEW_INDEX_BUS_TIMEOUT, .service = MOVIFB_READ};
        movifb_drive_access(unit->card_parameters, &timeout);
        log_event("bus timeout%s: expected outputs from the master at least every %u ms (P819, "
                  "index 8606); the motor %s (P831 = %u)",
                  reaction != REACTION_NONE ? ", fault 28" : "", timeout.value,
                  stops ? "stops" : "keeps running", reaction);
    }
}

static void on_event(void *user, movifb_event event)
{
    movidrive *unit = user;
    motor_note_event(&unit->shaft, event);
    if (event == MOVIFB_EVENT_LOST) {
        react_to_timeout(unit);
        movidrive_update(unit);
    } else if (event == MOVIFB_EVENT_ONLINE || event == MOVIFB_EVENT_CLEAR) {
        unit->warning = 0;
    }
}

static bool is_inhibited(void *user)
{
    const movidrive *unit = user;
    bool is_at_rest = !unit->shaft.command.powered && unit->shaft.speed_rpm == 0;
    return is_at_rest || (control_word(unit) & MOVIFB_SEW_CONTROL_INHIBIT);
}

static void on_change(void *user, const movifb_access *access)
{
    (void)access;
    movidrive *unit = user;
    if (unit->values.reset) {
        unit->values.reset = 0;
        unit->fault = 0;
    }
    if (unit->values.factory_setting) {
        movifb_params defaults = unit->params;
        defaults.storage = NULL;
        movifb_params_load(&defaults);
    }
    movidrive_update(unit);
}

void movidrive_run(movidrive *unit, const sim_command *command)
{
    if (!motor_obey(&unit->shaft, command)) {
        unit->fault = command->kind == COMMAND_FAULT ? command->fault : 0;
        unit->fault_reaction = REACTION_COAST;
    }
    movidrive_update(unit);
}

bool movidrive_init(movidrive *unit, sim_state *state, uint8_t sbus_address)
{
    *unit = (movidrive){
        .drive = {.user = unit,
                  .set_outputs = set_outputs,
                  .get_inputs = get_inputs,
                  .on_event = on_event,
                  .params = &unit->params},
        .params = {.entries = unit->table,
                   .count = MOVIDRIVE_PARAMS,
                   .values = &unit->values,
                   .storage = &unit->storage.callbacks,
                   .user = unit,
                   .is_inhibited = is_inhibited,
                   .check = movidrive_check,
                   .changed = on_change},
        .card_parameters = &unit->drive,
        .values.bus_address = sbus_address,
        .sbus_address = sbus_address,
    };
    movidrive_fill_table(unit->table, sbus_address != 0);
    storage_init(&unit->storage, state, &unit->params, sbus_address);
    if (!load_table(&unit->params)) {
        return false;
    }
    unit->values.factory_setting = 0;
    movidrive_update(unit);
    return storage_verify(&unit->storage);
}
