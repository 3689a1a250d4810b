#include "moviaxis.h"

#include <math.h>
#include <movifb/movilink/words.h>
#include <string.h>

#include "flaw.h"

enum {
    CONTROL_RESET = 0x0040,
    SPEED_CONTROL = 0x8000, /* in both words */
    STATUS_READY = 0x0001,
    STATUS_FAULT = 0x0020,
    MAXIMUM_RPM = 10000,
    EMERGENCY_RPM_PER_S = 20000
};

#define FIELD(member) MOVIFB_FIELD(MOVIFB_I32, moviaxis_values, member)
#define CHOICE(number, member, most, first, label)                                                 \
    .index = (number), MOVIFB_FIELD(MOVIFB_U16, moviaxis_values, member), .maximum = (most),       \
    .initial = (first), .name = (label)

static const movifb_param table[] = {
    {.index = 8318, FIELD(speed_millirpm), .quantity = MOVIFB_RPM, .exponent = -3, .name = "Speed"},
    {CHOICE(INDEX_SETPOINT_SOURCE, setpoint_source, SETPOINT_FROM_SBUS, SETPOINT_FROM_FIELDBUS,
            "P100 Setpoint source"),
     .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT},
    {CHOICE(INDEX_CONTROL_SOURCE, control_source, CONTROL_FROM_SBUS, CONTROL_FROM_FIELDBUS,
            "P101 Control source"),
     .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT},
    {CHOICE(MOVIFB_SEW_INDEX_TIMEOUT_REACTION, timeout_reaction, REACTION_RAPID_STOP_WARNING,
            REACTION_RAPID_STOP_WARNING, "P831 Timeout reaction"),
     .flags = MOVIFB_SETTING},
    {CHOICE(INDEX_OUTPUTS_ENABLED, outputs_enabled, 1, 1, "P876 Process outputs enabled"),
     .flags = MOVIFB_SETTING},
    {.index = 9598,
     .subindex = 4,
     FIELD(torque_limit),
     .flags = MOVIFB_SETTING,
     .maximum = 1000000,
     .initial = 100000,
     .quantity = MOVIFB_PERCENT,
     .exponent = -3,
     .name = "Torque limit"},
    {.index = 9598,
     .subindex = 5,
     FIELD(deceleration),
     .flags = MOVIFB_SETTING,
     .minimum = 1,
     .maximum = INT32_MAX,
     .initial = 3000,
     .name = "Stop ramp, rpm/s"},
    {.index = 9598,
     .subindex = 6,
     FIELD(acceleration),
     .flags = MOVIFB_SETTING,
     .minimum = 1,
     .maximum = INT32_MAX,
     .initial = 1500,
     .name = "Acceleration, rpm/s"},
    {.index = 9701,
     .subindex = 30,
     .type = MOVIFB_U32,
     .flags = MOVIFB_CONSTANT,
     .initial = 0x08249458,
     .name = "Firmware part number"},
    {.index = 9795,
     .subindex = 1,
     .type = MOVIFB_I32,
     .flags = MOVIFB_CONSTANT,
     .initial = 33795786,
     .quantity = MOVIFB_CELSIUS,
     .exponent = -6,
     .name = "Heat sink temperature"},
};

static bool takes_outputs(const moviaxis *unit)
{
    return unit->values.outputs_enabled && !unit->shaft.local.is_taken;
}

static uint16_t bus_control_word(const moviaxis *unit)
{
    bool is_from_bus = unit->values.control_source == CONTROL_FROM_FIELDBUS;
    return unit->values.outputs_enabled && is_from_bus ? unit->outputs[0] : 0;
}

static uint16_t control_word(const moviaxis *unit)
{
    return unit->shaft.local.is_taken ? 0 : bus_control_word(unit);
}

/* Word 1 is the speed, and word 2 the acceleration. */
static uint16_t setpoint_word(const moviaxis *unit, size_t word)
{
    bool is_from_bus = unit->values.setpoint_source == SETPOINT_FROM_FIELDBUS;
    return takes_outputs(unit) && is_from_bus ? unit->outputs[word] : 0;
}

static bool is_in_speed_control(const moviaxis *unit)
{
    return (control_word(unit) & SPEED_CONTROL) && unit->fault == 0;
}

static void command_motor(moviaxis *unit)
{
    motor_command *command = &unit->shaft.command;
    const local_control *local = &unit->shaft.local;
    uint8_t warned = local->is_taken ? (uint8_t)REACTION_NONE : unit->warning_reaction;
    uint8_t stop = unit->fault != 0 ? unit->fault_reaction : warned;
    bool runs = is_in_speed_control(unit) || local->runs;
    double wanted_rpm = local->is_taken ? local->rpm : (int16_t)setpoint_word(unit, 1);
    double slope = setpoint_word(unit, 2) != 0 ? setpoint_word(unit, 2) : unit->values.acceleration;
    double stop_slope =
        stop == REACTION_EMERGENCY_STOP ? EMERGENCY_RPM_PER_S : unit->values.deceleration;
    *command = (motor_command){
        .powered =
            runs || (stop != REACTION_COAST && command->powered && unit->shaft.speed_rpm != 0),
        .target_rpm = runs ? wanted_rpm : 0,
        .limit_rpm = MAXIMUM_RPM,
        .speeding_up = slope,
        .slowing_down = runs ? slope : stop_slope,
    };
}

void moviaxis_update(moviaxis *unit)
{
    if (motor_ends_held_outputs(&unit->shaft)) {
        memset(unit->outputs, 0, sizeof unit->outputs);
    }
    uint16_t control = control_word(unit);
    motor_advance(&unit->shaft);
    if (control & ~unit->last_control & CONTROL_RESET) {
        unit->fault = 0;
    }
    unit->last_control = bus_control_word(unit); /* so that `remote` makes no edge */
    motor_note_fault(&unit->shaft, unit->fault != 0);
    command_motor(unit);
    unit->values.speed_millirpm = (int32_t)lround(unit->shaft.speed_rpm * 1000);
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    moviaxis *unit = user;
    memset(unit->outputs, 0, sizeof unit->outputs);
    memcpy(unit->outputs, words, count * sizeof *words);
    moviaxis_update(unit);
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    moviaxis *unit = user;
    moviaxis_update(unit);
    memcpy(words, unit->outputs, count * sizeof *words);
    words[0] =
        (uint16_t)((unit->fault == 0 && !unit->shaft.local.is_taken ? STATUS_READY : 0) |
                   (unit->fault != 0 || unit->warning_reaction != REACTION_NONE ? STATUS_FAULT
                                                                                : 0) |
                   (is_in_speed_control(unit) ? SPEED_CONTROL : 0));
    if (count > 1) {
        words[1] = signed_word(unit->shaft.speed_rpm);
    }
}

static void react_to_timeout(moviaxis *unit)
{
    uint16_t reaction = unit->values.timeout_reaction;
    if (!needs_reset(reaction)) {
        unit->warning_reaction = stop_of(reaction);
    } else if (unit->fault == 0) {
        unit->fault = MOVIFB_SEW_FAULT_BUS_TIMEOUT;
        unit->fault_reaction = stop_of(reaction);
    }
    log_event("bus timeout: expected a request from the master within its watchdog time (index "
              "8606); the motor %s (P831 = %u)",
              stops_motor(reaction, unit->shaft.local.is_taken) ? "stops" : "keeps running",
              reaction);
}

static void on_event(void *user, movifb_event event)
{
    moviaxis *unit = user;
    motor_note_event(&unit->shaft, event);
    if (event == MOVIFB_EVENT_LOST) {
        react_to_timeout(unit);
        moviaxis_update(unit);
    } else if (event != MOVIFB_EVENT_STOPPED) {
        unit->warning_reaction = REACTION_NONE;
    }
}

static bool is_inhibited(void *user)
{
    const moviaxis *unit = user;
    return !unit->shaft.command.powered && unit->shaft.speed_rpm == 0;
}

static void on_change(void *user, const movifb_access *access)
{
    (void)access;
    moviaxis_update(user);
}

void moviaxis_run(moviaxis *unit, const sim_command *command)
{
    if (!motor_obey(&unit->shaft, command)) {
        unit->fault = command->kind == COMMAND_FAULT ? command->fault : 0;
        unit->fault_reaction = REACTION_COAST;
    }
    moviaxis_update(unit);
}

bool moviaxis_init(moviaxis *unit, sim_state *state)
{
    *unit = (moviaxis){
        .drive = {.user = unit,
                  .set_outputs = set_outputs,
                  .get_inputs = get_inputs,
                  .on_event = on_event,
                  .params = &unit->params},
        .params = {.entries = table,
                   .count = MOVIFB_COUNT(table),
                   .values = &unit->values,
                   .storage = &unit->storage.callbacks,
                   .user = unit,
                   .is_inhibited = is_inhibited,
                   .changed = on_change},
    };
    storage_init(&unit->storage, state, &unit->params, 0);
    return load_table(&unit->params) && storage_verify(&unit->storage);
}
