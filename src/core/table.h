/* The parts of the parameter table that the stacks use. Every table may be NULL. */
#ifndef MOVIFB_SRC_CORE_TABLE_H
#define MOVIFB_SRC_CORE_TABLE_H

#include "movifb/core/params.h"

static inline bool is_write(uint8_t service)
{
    return service == MOVIFB_WRITE || service == MOVIFB_WRITE_VOLATILE;
}

uint8_t movifb_type_bytes(uint8_t type);

/* The unsigned type of 1, 2 or 4 bytes. */
static inline uint8_t type_of_bytes(unsigned bytes)
{
    return (uint8_t)(MOVIFB_U8 + bytes / 2);
}

/* Every field is named, or a compiler would first clear them all with a call. */
static inline movifb_access access_to(uint16_t index, uint8_t subindex, uint8_t service)
{
    return (movifb_access){.value = 0,
                           .index = index,
                           .subindex = subindex,
                           .service = service,
                           .type = MOVIFB_NUMBER,
                           .may_wait = false,
                           .serial = 0,
                           .job = NULL,
                           .due_us = 0,
                           .storing = NULL};
}

bool movifb_params_are_valid(const movifb_params *params);

/* The first entry whose index << 8 | subindex is at least `key`, or NULL. */
const movifb_param *movifb_params_seek(const movifb_params *params, uint32_t key);

/* The lowest index above `index`, or 0. */
uint16_t movifb_params_next_index(const movifb_params *params, uint16_t index);

static inline void *field_of(const movifb_params *params, const movifb_param *param)
{
    return (uint8_t *)params->values + param->offset;
}

/* Whether writing these bits to a writable parameter of this size would be no write. A write-only
 * parameter is a command, which counts every time. */
static inline bool has_value(const movifb_params *params, const movifb_param *param, unsigned bytes,
                             uint32_t bits)
{
    const void *field = field_of(params, param);
    uint32_t present = bytes == sizeof(uint16_t)   ? *(const uint16_t *)field
                       : bytes == sizeof(uint32_t) ? *(const uint32_t *)field
                                                   : *(const uint8_t *)field;
    return present == bits && !(param->flags & MOVIFB_WRITE_ONLY);
}

/* A volatile write of bits of the parameter's own size, with every check and callback. */
movifb_result movifb_params_write_cyclic(const movifb_params *params, const movifb_param *param,
                                         unsigned bytes, uint32_t bits);

/* These two go to the field, past every check and callback. */
uint32_t movifb_params_get(const movifb_params *params, const movifb_param *param);
void movifb_params_set(const movifb_params *params, const movifb_param *param, uint32_t value);

/* The stored value if there is one within the limits, or else the default. */
uint32_t movifb_params_starting_value(const movifb_params *params, const movifb_param *param);

/* A slow store has ended well. Puts its value into effect; or, if a guard has closed meanwhile,
 * has the value that is in effect stored again, and returns the guard's refusal. */
movifb_result movifb_params_commit(const movifb_params *params, const movifb_access *stored);

#endif
