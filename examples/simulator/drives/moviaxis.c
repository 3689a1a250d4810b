#include "moviaxis.h"

#include <math.h>
#include <string.h>

#include "flaw.h"

enum {
    CONTROL_RESET = 0x0040,
    SPEED_CONTROL = 0x8000, /* in both words */
    STATUS_READY = 0x0001,
    STATUS_FAULT = 0x0020,
    MAXIMUM_RPM = 10000
};

#define FIELD(member) MOVIFB_FIELD(MOVIFB_I32, moviaxis_values, member)

static const movifb_param table[] = {
    {.index = 8318, FIELD(speed_millirpm), .quantity = MOVIFB_RPM, .exponent = -3, .name = "Speed"},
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

static bool is_in_speed_control(const moviaxis *unit)
{
    return (unit->outputs[0] & SPEED_CONTROL) && unit->fault == 0 && !unit->shaft.local.is_taken;
}

void moviaxis_update(moviaxis *unit)
{
    motor_command *command = &unit->shaft.command;
    const local_control *local = &unit->shaft.local;
    motor_note_fault(&unit->shaft, unit->fault != 0);
    bool runs = is_in_speed_control(unit) || local->runs;
    double wanted_rpm = local->is_taken ? local->rpm : (int16_t)unit->outputs[1];
    double slope =
        unit->outputs[2] != 0 && !local->is_taken ? unit->outputs[2] : unit->values.acceleration;
    motor_advance(&unit->shaft);
    *command = (motor_command){
        .powered = runs || (unit->fault == 0 && command->powered && unit->shaft.speed_rpm != 0),
        .target_rpm = runs ? wanted_rpm : 0,
        .limit_rpm = MAXIMUM_RPM,
        .speeding_up = slope,
        .slowing_down = runs ? slope : unit->values.deceleration,
    };
    unit->values.speed_millirpm = (int32_t)lround(unit->shaft.speed_rpm * 1000);
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    moviaxis *unit = user;
    if (words[0] & ~unit->outputs[0] & CONTROL_RESET) {
        unit->fault = 0;
    }
    memset(unit->outputs, 0, sizeof unit->outputs);
    memcpy(unit->outputs, words, count * sizeof *words);
    moviaxis_update(unit);
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    moviaxis *unit = user;
    moviaxis_update(unit);
    memcpy(words, unit->outputs, count * sizeof *words);
    words[0] = (uint16_t)((unit->fault == 0 && !unit->shaft.local.is_taken ? STATUS_READY : 0) |
                          (unit->fault != 0 || unit->has_lost_bus ? STATUS_FAULT : 0) |
                          (is_in_speed_control(unit) ? SPEED_CONTROL : 0));
    if (count > 1) {
        words[1] = signed_word(unit->shaft.speed_rpm);
    }
}

static void on_event(void *user, movifb_event event)
{
    moviaxis *unit = user;
    if (event == MOVIFB_EVENT_LOST) {
        log_event("bus timeout: expected a request from the master within its watchdog time (index "
                  "8606); the motor stops");
    }
    if (event != MOVIFB_EVENT_STOPPED) {
        unit->has_lost_bus = event == MOVIFB_EVENT_LOST;
    }
}

void moviaxis_run(moviaxis *unit, const sim_command *command)
{
    if (!motor_obey(&unit->shaft, command)) {
        unit->fault = command->kind == COMMAND_FAULT ? command->fault : 0;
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
                   .storage = &unit->storage.callbacks},
    };
    storage_init(&unit->storage, state, &unit->params, 0);
    return load_table(&unit->params) && storage_verify(&unit->storage);
}
