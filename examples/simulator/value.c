#include "value.h"

#include <string.h>

bool is_64_bits(uint8_t type)
{
    return type == MOVIFB_I64 || type == MOVIFB_U64;
}

bool is_signed(uint8_t type)
{
    return type == MOVIFB_NUMBER || type == MOVIFB_I8 || type == MOVIFB_I16 || type == MOVIFB_I32 ||
           type == MOVIFB_I64;
}

unsigned values_in(const movifb_param *param)
{
    bool has_count = param->details != NULL && param->details->count != 0;
    return has_count && param->type != MOVIFB_STRING ? param->details->count : 1;
}

static uint64_t widen(uint32_t bits, uint8_t type)
{
    return is_signed(type) ? (uint64_t)(int64_t)(int32_t)bits : bits;
}

static uint64_t element_at(const uint8_t *bytes, uint8_t type)
{
    union {
        uint8_t byte;
        uint16_t word;
        uint32_t double_word;
        uint64_t wide;
    } element;
    memcpy(&element, bytes, MOVIFB_TYPE_BYTES(type));
    switch (MOVIFB_TYPE_BYTES(type)) {
    case sizeof element.byte:
        return is_signed(type) ? (uint64_t)(int8_t)element.byte : element.byte;
    case sizeof element.word:
        return is_signed(type) ? (uint64_t)(int16_t)element.word : element.word;
    case sizeof element.double_word:
        return widen(element.double_word, type);
    default:
        return element.wide;
    }
}

sim_value value_of_number(int64_t number)
{
    return (sim_value){.type = MOVIFB_I64, .bits = (uint64_t)number};
}

sim_value value_of_access(const movifb_access *access, uint8_t type, size_t position)
{
    sim_value value = {.type = type};
    const uint8_t *data = access->data;
    if (data == NULL) {
        value.bits = widen(access->value, type);
    } else if (type == MOVIFB_STRING) {
        memcpy(value.chars, data,
               access->length < MAX_STRING_CHARS ? access->length : MAX_STRING_CHARS);
    } else {
        value.bits = element_at(data + position * MOVIFB_TYPE_BYTES(type), type);
    }
    return value;
}

sim_value value_of_job(const movifb_job *job)
{
    const movifb_access read = {.value = job->value, .data = job->data, .length = job->length};
    return value_of_access(&read, job->type, 0);
}

movifb_result value_to_access(const sim_value *value, movifb_access *access)
{
    uint8_t type = value->type;
    if (type == MOVIFB_STRING || is_64_bits(type)) {
        access->type = type;
        access->data = type == MOVIFB_STRING ? (const void *)value->chars : &value->bits;
        access->length =
            (uint16_t)(type == MOVIFB_STRING ? strlen(value->chars) : sizeof value->bits);
        return MOVIFB_OK;
    }
    access->type = type == MOVIFB_FLOAT ? MOVIFB_FLOAT : MOVIFB_NUMBER;
    access->value = (uint32_t)value->bits;
    if (type == MOVIFB_NUMBER || value->bits == widen(access->value, type)) {
        return MOVIFB_OK;
    }
    return (int64_t)value->bits < 0 ? MOVIFB_ERR_TOO_SMALL : MOVIFB_ERR_TOO_LARGE;
}

bool value_equals(const sim_value *one, const sim_value *other)
{
    return one->bits == other->bits && strcmp(one->chars, other->chars) == 0;
}
