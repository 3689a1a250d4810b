#include "table.h"

uint8_t movifb_type_bytes(uint8_t type)
{
    static const uint8_t bytes[] = {
        [MOVIFB_NUMBER] = 4, [MOVIFB_BOOL] = 1,  [MOVIFB_I8] = 1,  [MOVIFB_I16] = 2,
        [MOVIFB_I32] = 4,    [MOVIFB_U8] = 1,    [MOVIFB_U16] = 2, [MOVIFB_U32] = 4,
        [MOVIFB_FLOAT] = 4,  [MOVIFB_STRING] = 1};
    if (type < sizeof bytes) {
        return bytes[type];
    }
    return is_wide_type(type) ? MAX_VALUE_BYTES : sizeof(uint32_t);
}

unsigned movifb_param_values(const movifb_param *param)
{
    return is_array(param) ? param->details->count : 1U;
}

unsigned movifb_param_value_bytes(const movifb_param *param)
{
    return param->type == MOVIFB_STRING ? param->details->count - 1U
                                        : movifb_type_bytes(param->type);
}

size_t movifb_param_field_bytes(const movifb_param *param)
{
    size_t count = param->details != NULL && param->details->count != 0 ? param->details->count : 1;
    return count * movifb_type_bytes(param->type);
}

const movifb_param *movifb_params_seek(const movifb_params *params, uint32_t key)
{
    if (params == NULL) {
        return NULL;
    }
    const uint32_t index = key >> 8;
    const movifb_param *above = NULL;
    const movifb_param *first = params->entries;
    for (size_t count = params->count; count != 0; count /= 2) {
        const movifb_param *middle = first + count / 2;
        bool is_same_index = middle->index == index;
        if (is_same_index && middle->subindex == (uint8_t)key) {
            return middle;
        }
        if (is_same_index ? middle->subindex < (uint8_t)key : middle->index < index) {
            first = middle + 1;
            count--;
        } else {
            above = middle;
        }
    }
    return above;
}

const movifb_param *movifb_params_first(const movifb_params *params, uint16_t index)
{
    const movifb_param *param = movifb_params_seek(params, key_of(index, 0));
    return param != NULL && param->index == index ? param : NULL;
}

const movifb_param *movifb_params_find(const movifb_params *params, uint16_t index,
                                       uint8_t subindex)
{
    const movifb_param *param = movifb_params_seek(params, key_of(index, subindex));
    if (param != NULL && param->index == index && param->subindex == subindex) {
        return param;
    }
    param = has_types(params) ? movifb_params_first(params, index) : NULL;
    return param != NULL && is_array(param) && subindex < param->details->count ? param : NULL;
}

uint16_t movifb_params_next_index(const movifb_params *params, uint16_t index)
{
    const movifb_param *next = movifb_params_seek(params, key_of(index, UINT8_MAX) + 1);
    return next != NULL ? next->index : 0;
}

uint8_t movifb_params_highest_subindex(const movifb_params *params, uint16_t index)
{
    const movifb_param *param = movifb_params_first(params, index);
    uint8_t highest = 0;
    for (; param != NULL && param != params->entries + params->count && param->index == index;
         param++) {
        highest = param->subindex;
    }
    return highest;
}
