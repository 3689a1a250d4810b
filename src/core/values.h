/* One value of any entry: a number, an element of an array, or a string. */
#ifndef MOVIFB_SRC_CORE_VALUES_H
#define MOVIFB_SRC_CORE_VALUES_H

#include "entry.h"

typedef struct param_value {
    uint64_t bits;     /* an integer with its sign extended, or a float's 32 bits */
    const char *chars; /* a string, without a terminator */
    size_t length;
} param_value;

#define FLOAT_SIGN    UINT32_C(0x80000000)
#define FLOAT_LARGEST UINT32_C(0x7F7FFFFF)

static inline bool is_signed_type(uint8_t type)
{
    return (type >= MOVIFB_I8 && type <= MOVIFB_I32) || type == MOVIFB_I64;
}

/* Cuts bits to a type's size, and extends their sign. */
uint64_t movifb_value_extend(uint8_t type, uint64_t bits);

/* What a 32-bit number in an access or an entry stands for. */
uint64_t movifb_value_widen(uint8_t type, uint32_t number);

/* From memory that is laid out as the field is, but need not be aligned. A string ends at a zero,
 * or after `most_chars`. */
param_value movifb_value_at(const movifb_param *param, const void *field, unsigned element,
                            size_t most_chars);
void movifb_value_put(const movifb_param *param, void *field, unsigned element,
                      const param_value *value);

param_value movifb_value_default(const movifb_param *param, unsigned element);
param_value movifb_value_in_effect(const movifb_params *params, const movifb_param *param,
                                   unsigned element);
/* False if storage has none. It may be one that the entry refuses. */
bool movifb_value_stored(const movifb_params *params, const movifb_param *param, unsigned element,
                         param_value *value);

/* The limits as declared, or else those of the texts or the type. Not for a string. */
bool movifb_value_has_limits(const movifb_param *param);
uint64_t movifb_value_limit(const movifb_param *param, bool is_upper);

/* Applies the limits and the texts. */
movifb_result movifb_value_check(const movifb_param *param, const param_value *value);

bool movifb_value_equals(const param_value *one, const param_value *other);

/* Makes an access carry it. For 64 bits, the access then points into `value`. */
void movifb_value_describe(const movifb_param *param, unsigned element, const param_value *value,
                           movifb_access *access);

#endif
