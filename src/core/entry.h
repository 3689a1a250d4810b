/* What an entry of the table says of itself. */
#ifndef MOVIFB_SRC_CORE_ENTRY_H
#define MOVIFB_SRC_CORE_ENTRY_H

#include "movifb/core/params.h"

enum {
    MAX_VALUE_BYTES = 8, /* of a number */
    MAX_ARRAY_ELEMENTS = 254,
    MAX_STRING_CHARS = 200
};

uint8_t movifb_type_bytes(uint8_t type);

/* The unsigned type of 1, 2 or 4 bytes. */
static inline uint8_t type_of_bytes(unsigned bytes)
{
    return (uint8_t)(MOVIFB_U8 + bytes / 2);
}

/* Of up to 32 bits. */
static inline bool is_integer_type(uint8_t type)
{
    return type >= MOVIFB_I8 && type <= MOVIFB_U32;
}

/* Its values travel as movifb_access::data. */
static inline bool is_wide_type(uint8_t type)
{
    return type == MOVIFB_STRING || type == MOVIFB_I64 || type == MOVIFB_U64;
}

/* It needs nothing of movifb_params::types. */
static inline bool is_plain(const movifb_param *param)
{
    return is_integer_type(param->type) && param->details == NULL;
}

static inline bool is_array(const movifb_param *param)
{
    return param->details != NULL && param->details->count != 0 && param->type != MOVIFB_STRING;
}

static inline bool is_command(const movifb_param *param)
{
    return param->details != NULL && param->details->command != 0;
}

static inline bool has_field(const movifb_param *param)
{
    return !(param->flags & MOVIFB_CONSTANT) && !is_command(param);
}

static inline bool is_setting(const movifb_param *param)
{
    return (param->flags & MOVIFB_SETTING) == MOVIFB_SETTING;
}

static inline bool survives_reset(const movifb_param *param)
{
    return param->details != NULL && param->details->survives_reset;
}

/* A string is one value. */
unsigned movifb_param_values(const movifb_param *param);

/* Of one value; for a string, its most characters. */
unsigned movifb_param_value_bytes(const movifb_param *param);

/* Of its whole field. */
size_t movifb_param_field_bytes(const movifb_param *param);

static inline void *field_of(const movifb_params *params, const movifb_param *param)
{
    return (uint8_t *)params->values + param->offset;
}

#endif
