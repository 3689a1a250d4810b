#include "values.h"

#include <string.h>

#include "blocks.h"
#include "bytes.h"

static const movifb_details *details_of(const movifb_param *param)
{
    static const movifb_details none;
    return param->details != NULL ? param->details : &none;
}

static uint64_t top_bit(uint8_t type)
{
    return UINT64_C(1) << (8 * movifb_type_bytes(type) - 1);
}

uint64_t movifb_value_extend(uint8_t type, uint64_t bits)
{
    uint64_t top = top_bit(type);
    bits &= top | (top - 1);
    return is_signed_type(type) ? (bits ^ top) - top : bits;
}

/* A negative number is too small for a narrow unsigned type, not too large. */
uint64_t movifb_value_widen(uint8_t type, uint32_t number)
{
    return type == MOVIFB_U32 || type == MOVIFB_FLOAT ? number
                                                      : movifb_value_extend(MOVIFB_I32, number);
}

/* Where the low bytes of 64 bits lie on this machine. */
static uint8_t *low_bytes(uint64_t *bits, unsigned count)
{
    return (uint8_t *)bits + (host_is_little_endian() ? 0 : sizeof *bits - count);
}

param_value movifb_value_at(const movifb_param *param, const void *field, unsigned element,
                            size_t most_chars)
{
    param_value value = {0};
    if (param->type == MOVIFB_STRING) {
        value.chars = field;
        while (value.length < most_chars && value.chars[value.length] != '\0') {
            value.length++;
        }
        return value;
    }
    unsigned size = movifb_type_bytes(param->type);
    movifb_copy(low_bytes(&value.bits, size), (const uint8_t *)field + (size_t)element * size,
                size);
    value.bits = movifb_value_extend(param->type, value.bits);
    return value;
}

void movifb_value_put(const movifb_param *param, void *field, unsigned element,
                      const param_value *value)
{
    if (param->type == MOVIFB_STRING) {
        movifb_copy(field, value->chars, value->length);
        memset((char *)field + value->length, 0, param->details->count - value->length);
        return;
    }
    unsigned size = movifb_type_bytes(param->type);
    uint64_t bits = value->bits;
    movifb_copy((uint8_t *)field + (size_t)element * size, low_bytes(&bits, size), size);
}

/* One of the three declared numbers, from where the type keeps it. */
static uint64_t declared(const movifb_param *param, int32_t plain, const float *real, int64_t wide)
{
    if (param->type == MOVIFB_FLOAT) {
        return movifb_value_at(param, real, 0, 0).bits;
    }
    return is_wide_type(param->type) ? (uint64_t)wide
                                     : movifb_value_widen(param->type, (uint32_t)plain);
}

param_value movifb_value_default(const movifb_param *param, unsigned element)
{
    const movifb_details *details = details_of(param);
    if (details->initial != NULL) {
        /* One character more, so that a default which is too long shows. */
        return movifb_value_at(param, details->initial, element, details->count);
    }
    if (param->type == MOVIFB_STRING) {
        return (param_value){.chars = ""};
    }
    return (param_value){
        .bits = declared(param, param->initial, &details->real.initial, details->wide.initial)};
}

param_value movifb_value_in_effect(const movifb_params *params, const movifb_param *param,
                                   unsigned element)
{
    return has_field(param) ? movifb_value_at(param, field_of(params, param), element,
                                              movifb_param_value_bytes(param))
                            : movifb_value_default(param, element);
}

bool movifb_value_stored(const movifb_params *params, const movifb_param *param, unsigned element,
                         param_value *value)
{
    const movifb_storage *storage = params->storage;
    uint8_t subindex = (uint8_t)(param->subindex + element);
    if (!is_setting(param) || storage == NULL || storage->load == NULL) {
        return false;
    }
    if (!is_wide_type(param->type)) {
        uint32_t number = 0;
        bool is_found = storage->load(storage->user, param->index, subindex, &number);
        *value = (param_value){.bits = movifb_value_widen(param->type, number)};
        return is_found;
    }
    size_t length = 0;
    const void *data = storage->load_data(storage->user, param->index, subindex, &length);
    if (data == NULL || (param->type != MOVIFB_STRING && length != MAX_VALUE_BYTES)) {
        return false;
    }
    *value = movifb_value_at(param, data, 0, length);
    return true;
}

static uint64_t declared_limit(const movifb_param *param, bool is_upper)
{
    const movifb_details *details = details_of(param);
    return is_upper
               ? declared(param, param->maximum, &details->real.maximum, details->wide.maximum)
               : declared(param, param->minimum, &details->real.minimum, details->wide.minimum);
}

/* Gives the values of any type the order of unsigned numbers. Both zeros of a float are one. */
static uint64_t rank_of(uint8_t type, uint64_t bits)
{
    if (type == MOVIFB_FLOAT && (bits & FLOAT_SIGN)) {
        bits = FLOAT_SIGN - bits;
    }
    return type == MOVIFB_U64 ? bits : bits ^ top_bit(MOVIFB_I64);
}

static bool is_enumeration(const movifb_param *param)
{
    return details_of(param)->text_count != 0 && !param->details->names_bits;
}

static bool declares_limits(const movifb_param *param)
{
    return (declared_limit(param, false) | declared_limit(param, true)) != 0;
}

bool movifb_value_has_limits(const movifb_param *param)
{
    return declares_limits(param) || is_enumeration(param) || is_command(param);
}

static uint64_t limit_of_texts(const movifb_param *param, bool is_upper)
{
    const movifb_details *details = param->details;
    uint64_t limit = 0;
    for (size_t i = 0; i < details->text_count; i++) {
        uint64_t bits = movifb_value_widen(param->type, (uint32_t)details->texts[i].value);
        if (i == 0 || (rank_of(param->type, bits) > rank_of(param->type, limit)) == is_upper) {
            limit = bits;
        }
    }
    return limit;
}

uint64_t movifb_value_limit(const movifb_param *param, bool is_upper)
{
    uint64_t top = top_bit(param->type);
    if (declares_limits(param)) {
        return declared_limit(param, is_upper);
    }
    if (is_enumeration(param)) {
        return limit_of_texts(param, is_upper);
    }
    if (param->type == MOVIFB_BOOL || is_command(param)) {
        return is_upper;
    }
    if (param->type == MOVIFB_FLOAT) {
        return is_upper ? FLOAT_LARGEST : FLOAT_LARGEST | FLOAT_SIGN;
    }
    if (is_signed_type(param->type)) {
        return is_upper ? top - 1 : 0 - top;
    }
    return is_upper ? top | (top - 1) : 0;
}

static movifb_result check_string(const movifb_param *param, const param_value *value)
{
    if (value->length > movifb_param_value_bytes(param)) {
        return MOVIFB_ERR_TOO_WIDE;
    }
    for (size_t i = 0; i < value->length; i++) {
        if (!is_printable(value->chars[i])) {
            return MOVIFB_ERR_INVALID_VALUE;
        }
    }
    return MOVIFB_OK;
}

static bool has_name(const movifb_param *param, uint64_t bits)
{
    const movifb_details *details = param->details;
    uint32_t named_bits = 0;
    for (size_t i = 0; i < details->text_count; i++) {
        uint32_t number = (uint32_t)details->texts[i].value;
        if (details->names_bits) {
            named_bits |= UINT32_C(1) << number;
        } else if (number == (uint32_t)bits) {
            return true;
        }
    }
    return details->names_bits && (bits & ~(uint64_t)named_bits) == 0;
}

movifb_result movifb_value_check(const movifb_param *param, const param_value *value)
{
    uint8_t type = param->type;
    if (type == MOVIFB_STRING) {
        return check_string(param, value);
    }
    if ((type == MOVIFB_FLOAT && (value->bits & (FLOAT_SIGN - 1)) > FLOAT_LARGEST) ||
        (details_of(param)->text_count != 0 && !has_name(param, value->bits))) {
        return MOVIFB_ERR_INVALID_VALUE;
    }
    uint64_t rank = rank_of(type, value->bits);
    if (rank < rank_of(type, movifb_value_limit(param, false))) {
        return MOVIFB_ERR_TOO_SMALL;
    }
    return rank > rank_of(type, movifb_value_limit(param, true)) ? MOVIFB_ERR_TOO_LARGE : MOVIFB_OK;
}

bool movifb_value_equals(const param_value *one, const param_value *other)
{
    return one->bits == other->bits && one->length == other->length &&
           movifb_equal(one->chars, other->chars, one->length);
}

void movifb_value_describe(const movifb_param *param, unsigned element, const param_value *value,
                           movifb_access *access)
{
    access->index = param->index;
    access->subindex = (uint8_t)(param->subindex + element);
    access->type = param->type;
    access->value = 0;
    access->data = NULL;
    access->length = 0;
    if (param->type == MOVIFB_STRING) {
        access->data = value->chars;
        access->length = (uint16_t)value->length;
    } else if (is_wide_type(param->type)) {
        access->data = &value->bits;
        access->length = MAX_VALUE_BYTES;
    } else {
        access->value = (uint32_t)value->bits;
    }
}
