#include "reference_speed.h"

#include "../core/axis.h"
#include "../core/entry.h"

#define HIDDEN_BIT (UINT32_C(1) << FRACTION_BITS)

enum {
    FRACTION_BITS = 23,
    EXPONENT_BIAS = 127
};

static uint32_t float_of(uint16_t whole)
{
    uint32_t fraction = whole;
    uint32_t exponent = EXPONENT_BIAS + FRACTION_BITS;
    if (whole == 0) {
        return 0;
    }
    for (; fraction < HIDDEN_BIT; fraction <<= 1) {
        exponent--;
    }
    return exponent << FRACTION_BITS | (fraction - HIDDEN_BIT);
}

static uint16_t whole_part_of(uint32_t bits)
{
    uint32_t shift = EXPONENT_BIAS + FRACTION_BITS - (bits >> FRACTION_BITS);
    return (uint16_t)((bits % HIDDEN_BIT + HIDDEN_BIT) >> shift);
}

static const movifb_param *entry_of_reference(const movifb_axis_config *config)
{
    const movifb_params *params = config->drive != NULL ? config->drive->params : NULL;
    for (size_t i = 0; params != NULL && i < params->count; i++) {
        const movifb_param *param = &params->entries[i];
        if (has_field(param) && field_of(params, param) == config->reference_rpm) {
            return param;
        }
    }
    return NULL;
}

uint32_t movifb_reference_speed_read(const movifb_axis *axis)
{
    return float_of(*axis->config->reference_rpm);
}

movifb_result movifb_reference_speed_write(const movifb_axis *axis, movifb_access *access)
{
    const movifb_param *param = entry_of_reference(axis->config);
    uint16_t rpm = whole_part_of(access->value);
    if (float_of(rpm) != access->value) {
        return MOVIFB_ERR_INVALID_VALUE;
    }
    /* A PLC may write it at every start, also to a drive whose reference is fixed. */
    if (param == NULL || !(param->flags & MOVIFB_WRITABLE)) {
        return rpm == *axis->config->reference_rpm ? MOVIFB_OK : MOVIFB_ERR_READ_ONLY;
    }
    access->index = param->index;
    access->subindex = param->subindex;
    access->type = MOVIFB_U16;
    access->value = rpm;
    return movifb_axis_access(axis, access);
}
