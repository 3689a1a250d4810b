/* The values of plain entries: integers of up to 32 bits, with their signs extended to 32. */
#ifndef MOVIFB_SRC_CORE_INTEGERS_H
#define MOVIFB_SRC_CORE_INTEGERS_H

#include "entry.h"

/* For bits of the parameter's own size. */
static inline uint32_t extend_sign(const movifb_param *param, uint32_t bits)
{
    if (param->type == MOVIFB_I16) {
        return (bits ^ 0x8000U) - 0x8000U;
    }
    return param->type == MOVIFB_I8 ? (bits ^ 0x80U) - 0x80U : bits;
}

static inline bool has_limits(const movifb_param *param)
{
    return (param->minimum | param->maximum) != 0;
}

/* Cuts a value to the parameter's size first. */
uint32_t movifb_integer_extend(const movifb_param *param, uint32_t value);

uint32_t movifb_integer_minimum(const movifb_param *param);
uint32_t movifb_integer_maximum(const movifb_param *param);
movifb_result movifb_integer_check(const movifb_param *param, uint32_t value);

/* These two go to the field, past every check and callback. */
uint32_t movifb_params_get(const movifb_params *params, const movifb_param *param);
void movifb_params_set(const movifb_params *params, const movifb_param *param, uint32_t value);

/* The stored value if there is one within the limits, or else the default. */
uint32_t movifb_params_starting_value(const movifb_params *params, const movifb_param *param);

#endif
