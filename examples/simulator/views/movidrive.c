#include <movifb/movilink/words.h>

#include "views.h"

static const movifb_text output_meanings[] = {{MEANS_NOTHING, "None"},
                                              {MEANS_SPEED, "Speed"},
                                              {MEANS_RAMP, "Ramp"},
                                              {MEANS_CONTROL, "Control word"}};
static const movifb_text input_meanings[] = {{MEANS_NOTHING, "None"},
                                             {MEANS_SPEED, "Speed"},
                                             {MEANS_CURRENT, "Current"},
                                             {MEANS_STATUS, "Status word"}};
static const movifb_text setpoint_sources[] = {{3, "Fieldbus"}, {10, "SBus"}};
static const movifb_text control_sources[] = {{2, "Fieldbus"}, {3, "SBus"}};
static const movifb_text reactions[] = {
    {REACTION_NONE, "None"},
    {REACTION_SHOW, "Show only"},
    {REACTION_COAST, "Coast, fault"},
    {REACTION_EMERGENCY_STOP, "Emergency stop, fault"},
    {REACTION_RAPID_STOP, "Rapid stop, fault"},
    {REACTION_COAST_WARNING, "Coast, warning"},
    {REACTION_EMERGENCY_STOP_WARNING, "Emergency stop, warning"},
    {REACTION_RAPID_STOP_WARNING, "Rapid stop, warning"}};
static const movifb_text off_or_on[] = {{0, "Off"}, {1, "On"}};

const view_format sew_formats[] = {VIEW_CHOICES(8304, 8306, output_meanings),
                                   VIEW_CHOICES(8307, 8309, input_meanings),
                                   VIEW_FORMAT(8310, 8310, "hex"),
                                   VIEW_FORMAT(8455, 8460, "hex"),
                                   VIEW_NAMED(8461, 8461, setpoint_sources),
                                   VIEW_NAMED(8462, 8462, control_sources),
                                   VIEW_CHOICES(8610, 8610, reactions),
                                   VIEW_CHOICES(8622, 8622, off_or_on),
                                   VIEW_FORMAT(8992, 8994, "ipv4"),
                                   VIEW_FORMAT(8996, 8997, "hex"),
                                   VIEW_FORMAT(9701, 9701, "hex"),
                                   {0}};

static const char *const control_bits[WORD_BITS] = {"Controller inhibit",
                                                    "Enable, no rapid stop",
                                                    "Enable, no stop",
                                                    "Hold control",
                                                    "Ramp set 2",
                                                    "Parameter set 2",
                                                    "Reset"};

static const char *const status_bits[WORD_BITS] = {
    "Output stage enabled", "Ready",           "Outputs enabled", "Ramp set 2", "Parameter set 2",
    "Fault or warning",     "Limit switch CW", "Limit switch CCW"};

static const char *name_of_state(uint16_t status)
{
    switch (movifb_sew_fault_of(status)) {
    case 0:
        break;
    case MOVIFB_SEW_FAULT_BUS_TIMEOUT:
        return "Fieldbus timeout";
    case MOVIFB_SEW_FAULT_SBUS_TIMEOUT:
        return "No answer on the SBus";
    default:
        return "Fault";
    }
    switch (status >> 8) {
    case MOVIFB_SEW_STATE_24V:
        return "24 V only";
    case MOVIFB_SEW_STATE_INHIBITED:
        return "Controller inhibit";
    case MOVIFB_SEW_STATE_HOLD:
        return "Hold control";
    default:
        return status & MOVIFB_SEW_STATUS_ENABLED ? "Enabled" : "Ready, not enabled";
    }
}

static void explain_status(view_word *word)
{
    word->name = "Status word 1";
    word->bit_names = status_bits;
    view_reading(word, "%s %u", word->value & MOVIFB_SEW_STATUS_FAULT ? "fault" : "state",
                 (unsigned)word->value >> 8);
}

static void add_word(view_words *words, uint16_t meaning, uint16_t value)
{
    static const char *const commands[] = {"inhibit", "rapid stop", "stop", "hold", "run"};
    view_word *word = view_add_word(words, "Not assigned", value);
    switch (meaning) {
    case MEANS_SPEED:
        word->name = "Speed";
        view_reading(word, "%.1f rpm", (double)(int16_t)value / MOVIFB_SEW_DIGITS_PER_RPM);
        break;
    case MEANS_CURRENT:
        word->name = "Current";
        view_reading(word, "%.1f %%", (int16_t)value / 10.0);
        break;
    case MEANS_RAMP:
        word->name = "Ramp";
        view_reading(word, "%u ms", value);
        break;
    case MEANS_CONTROL:
        word->name = "Control word 1";
        word->bit_names = control_bits;
        view_reading(word, "%s", commands[movifb_sew_command_of(value)]);
        break;
    case MEANS_STATUS:
        explain_status(word);
        break;
    default:
        break;
    }
}

static void show_state(view_unit *unit, uint16_t status)
{
    unit->state = name_of_state(status);
    unit->fault = movifb_sew_fault_of(status);
    unit->health = status & MOVIFB_SEW_STATUS_ENABLED ? HEALTH_GOOD : HEALTH_IDLE;
    if (unit->fault != 0) {
        unit->health = HEALTH_FAULT;
    }
}

void view_sew_status(view_unit *unit, uint16_t status)
{
    show_state(unit, status);
    add_word(&unit->inputs, MEANS_STATUS, status);
}

void view_movidrive(view_unit *unit, movidrive *drive, size_t word_count)
{
    const movidrive_values *values = &drive->values;
    movidrive_update(drive);
    view_motor(unit, &drive->shaft);
    show_state(unit, values->status);
    unit->drive_params = &drive->params;
    for (size_t i = 0; i < word_count; i++) {
        if (i < MOVIDRIVE_ASSIGNED_WORDS) {
            add_word(&unit->outputs, values->output_meanings[i], values->outputs[i]);
            add_word(&unit->inputs, values->input_meanings[i], values->inputs[i]);
        } else {
            view_add_word(&unit->outputs, NULL, values->outputs[i]);
            view_add_word(&unit->inputs, NULL, values->outputs[i]);
        }
    }
}
