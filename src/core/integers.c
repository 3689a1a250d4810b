#include "integers.h"

static uint32_t value_mask(const movifb_param *param)
{
    return UINT32_MAX >> (32 - 8 * movifb_type_bytes(param->type));
}

static uint32_t sign_bit(const movifb_param *param)
{
    return param->type < MOVIFB_U8 ? value_mask(param) / 2 + 1 : 0;
}

uint32_t movifb_integer_extend(const movifb_param *param, uint32_t value)
{
    return extend_sign(param, value & value_mask(param));
}

uint32_t movifb_integer_minimum(const movifb_param *param)
{
    return has_limits(param) ? (uint32_t)param->minimum : 0 - sign_bit(param);
}

uint32_t movifb_integer_maximum(const movifb_param *param)
{
    return has_limits(param) ? (uint32_t)param->maximum : value_mask(param) - sign_bit(param);
}

movifb_result movifb_integer_check(const movifb_param *param, uint32_t value)
{
    /* Flipping the top bit gives signed values the order of unsigned ones. */
    uint32_t flip = param->type == MOVIFB_U32 ? 0 : UINT32_C(0x80000000);
    if ((value ^ flip) < (movifb_integer_minimum(param) ^ flip)) {
        return MOVIFB_ERR_TOO_SMALL;
    }
    return (value ^ flip) > (movifb_integer_maximum(param) ^ flip) ? MOVIFB_ERR_TOO_LARGE
                                                                   : MOVIFB_OK;
}

uint32_t movifb_params_get(const movifb_params *params, const movifb_param *param)
{
    if (param->flags & MOVIFB_CONSTANT) {
        return (uint32_t)param->initial;
    }
    const void *field = field_of(params, param);
    switch (param->type) {
    case MOVIFB_I8:
        return (uint32_t)(*(const int8_t *)field);
    case MOVIFB_U8:
        return *(const uint8_t *)field;
    case MOVIFB_I16:
        return (uint32_t)(*(const int16_t *)field);
    case MOVIFB_U16:
        return *(const uint16_t *)field;
    default:
        return *(const uint32_t *)field;
    }
}

void movifb_params_set(const movifb_params *params, const movifb_param *param, uint32_t value)
{
    void *field = field_of(params, param);
    if (param->type == MOVIFB_I16 || param->type == MOVIFB_U16) {
        *(uint16_t *)field = (uint16_t)value;
    } else if (param->type == MOVIFB_I8 || param->type == MOVIFB_U8) {
        *(uint8_t *)field = (uint8_t)value;
    } else {
        *(uint32_t *)field = value;
    }
}

uint32_t movifb_params_starting_value(const movifb_params *params, const movifb_param *param)
{
    const movifb_storage *storage = params->storage;
    uint32_t value = 0;
    if ((param->flags & MOVIFB_STORED) && storage != NULL && storage->load != NULL &&
        storage->load(storage->user, param->index, param->subindex, &value) &&
        movifb_integer_check(param, value) == MOVIFB_OK) {
        return value;
    }
    return (uint32_t)param->initial;
}
