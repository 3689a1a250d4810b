#include <movifb/movilink/words.h>
#include <string.h>

#include "movidrive.h"

enum {
    INDEX_FIRST_OUTPUT_MEANING = 8304,
    INDEX_FIRST_INPUT_MEANING = 8307
};

#define WORD(number, member, label)                                                                \
    .index = (number), MOVIFB_FIELD(MOVIFB_U16, movidrive_values, member), .name = (label)
#define LONG(number, member, label)                                                                \
    .index = (number), MOVIFB_FIELD(MOVIFB_I32, movidrive_values, member), .name = (label)
#define UP_TO(most, first) .flags = MOVIFB_SETTING, .maximum = (most), .initial = (first)
#define MILLISECONDS       .quantity = MOVIFB_SECONDS, .exponent = -3
#define MILLIRPM           .quantity = MOVIFB_RPM, .exponent = -3

static const movifb_param entries[MOVIDRIVE_PARAMS] = {
    {.index = MOVIFB_SEW_INDEX_FIRMWARE,
     .type = MOVIFB_U32,
     .flags = MOVIFB_CONSTANT,
     .initial = 831603151,
     .name = "P076 Firmware"},
    {WORD(8304, output_meanings[0], "P870 Meaning of PO1"), UP_TO(9, MEANS_CONTROL)},
    {WORD(8305, output_meanings[1], "P871 Meaning of PO2"), UP_TO(9, MEANS_SPEED)},
    {WORD(8306, output_meanings[2], "P872 Meaning of PO3"), UP_TO(9, MEANS_NOTHING)},
    {WORD(8307, input_meanings[0], "P873 Meaning of PI1"), UP_TO(6, MEANS_STATUS)},
    {WORD(8308, input_meanings[1], "P874 Meaning of PI2"), UP_TO(6, MEANS_SPEED)},
    {WORD(8309, input_meanings[2], "P875 Meaning of PI3"), UP_TO(6, MEANS_CURRENT)},
    {WORD(MOVIDRIVE_INDEX_STATUS, status, "Status word 1")},
    {LONG(8318, speed_millirpm, "P000 Speed"), MILLIRPM},
    {WORD(8451, word_count, "P090 Process words")},
    {WORD(8452, bus_type, "P091 Bus type")},
    {LONG(8453, bus_rate, "P092 Bus rate")},
    {WORD(8454, bus_address, "P093 Bus address")},
    {WORD(8455, outputs[0], "P094 PO1")},
    {WORD(8456, outputs[1], "P095 PO2")},
    {WORD(8457, outputs[2], "P096 PO3")},
    {WORD(8458, inputs[0], "P097 PI1")},
    {WORD(8459, inputs[1], "P098 PI2")},
    {WORD(8460, inputs[2], "P099 PI3")},
    {WORD(INDEX_SETPOINT_SOURCE, setpoint_source, "P100 Setpoint source"),
     .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT, .maximum = 10, .initial = 3},
    {WORD(INDEX_CONTROL_SOURCE, control_source, "P101 Control source"),
     .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT, .maximum = 3, .initial = 2},
    {LONG(8470, ramp_up_ms, "P130 Ramp up"), UP_TO(2000000, 2000), MILLISECONDS},
    {LONG(8471, ramp_down_ms, "P131 Ramp down"), UP_TO(2000000, 2000), MILLISECONDS},
    {LONG(8476, rapid_stop_ms, "P136 Rapid stop ramp"), UP_TO(20000, 2000), MILLISECONDS},
    {LONG(8517, maximum_millirpm, "P302 Maximum speed"), UP_TO(6100000, 1500000), MILLIRPM},
    {WORD(MOVIDRIVE_INDEX_FACTORY_SETTING, factory_setting, "P802 Factory setting"), UP_TO(1, 0)},
    {LONG(8602, sbus_timeout_ms, "P815 SBus timeout"), UP_TO(650000, 1000), MILLISECONDS},
    {LONG(8606, bus_timeout_ms, "P819 Bus timeout"), UP_TO(650000, 500), MILLISECONDS},
    {WORD(8610, timeout_reaction, "P831 Timeout reaction"), UP_TO(7, REACTION_RAPID_STOP_WARNING)},
    {WORD(MOVIDRIVE_INDEX_RESET, reset, "P840 Reset"), .flags = MOVIFB_WRITABLE, .maximum = 1},
    {WORD(INDEX_OUTPUTS_ENABLED, outputs_enabled, "P876 Process outputs enabled"), UP_TO(1, 1)},
};

void movidrive_fill_table(movifb_param *table, bool on_sbus)
{
    memcpy(table, entries, sizeof entries);
    for (movifb_param *param = table; on_sbus && param != table + MOVIDRIVE_PARAMS; param++) {
        if (param->index == INDEX_SETPOINT_SOURCE || param->index == INDEX_CONTROL_SOURCE) {
            param->initial = param->maximum; /* the SBus is the last choice of both */
        }
    }
}

static bool is_among_three(uint16_t index, unsigned first)
{
    return index >= first && index < first + MOVIDRIVE_ASSIGNED_WORDS;
}

static bool would_reset_guarded_value(const movifb_params *params)
{
    for (size_t i = 0; i < params->count; i++) {
        const movifb_param *param = &params->entries[i];
        movifb_access read = {.index = param->index, .service = MOVIFB_READ};
        if ((param->flags & MOVIFB_NEEDS_INHIBIT) &&
            movifb_params_access(params, &read) == MOVIFB_OK &&
            read.value != (uint32_t)param->initial) {
            return true;
        }
    }
    return false;
}

movifb_result movidrive_check(void *user, const movifb_access *access)
{
    const movifb_params *params = &((const movidrive *)user)->params;
    uint32_t value = access->value;
    bool allowed = true;
    if (access->index == MOVIDRIVE_INDEX_FACTORY_SETTING && value != 0 &&
        would_reset_guarded_value(params) && !params->is_inhibited(user)) {
        return MOVIFB_ERR_NEEDS_INHIBIT;
    }
    if (is_among_three(access->index, INDEX_FIRST_OUTPUT_MEANING)) {
        allowed = value <= MEANS_SPEED || value >= MEANS_RAMP;
    } else if (is_among_three(access->index, INDEX_FIRST_INPUT_MEANING)) {
        allowed = value <= MEANS_CURRENT || value == MEANS_STATUS;
    }
    return allowed ? MOVIFB_OK : MOVIFB_ERR_INVALID_VALUE;
}
