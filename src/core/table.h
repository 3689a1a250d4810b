/* The parts of the parameter table that the stacks use. Every table may be NULL. */
#ifndef MOVIFB_SRC_CORE_TABLE_H
#define MOVIFB_SRC_CORE_TABLE_H

#include <string.h>

#include "entry.h"

static inline bool is_write(uint8_t service)
{
    return service == MOVIFB_WRITE || service == MOVIFB_WRITE_VOLATILE;
}

static inline bool is_for_whole_table(uint8_t service)
{
    return service == MOVIFB_SAVE_ALL || service == MOVIFB_FACTORY_RESET;
}

/* A refusal that depends on the drive's state, such as a lock, says nothing of a value. */
static inline bool refuses_value(movifb_result result)
{
    return result >= MOVIFB_ERR_TOO_LARGE && result <= MOVIFB_ERR_INVALID_VALUE;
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
                           .length = 0,
                           .data = NULL,
                           .at_next_reset = false,
                           .take_backs = 0,
                           .serial = 0,
                           .job = NULL,
                           .due_us = 0,
                           .storing = NULL};
}

/* Storage is given the value in effect when a stored write is refused at its end. A later write may
 * take effect before that has ended, so it is repeated; but not for ever, since cyclic data may
 * keep changing the value. */
enum {
    MOST_TAKE_BACKS = 4
};

/* Turns an access whose store has ended into the next take-back. False if there is to be none. */
static inline bool begin_take_back(movifb_access *access)
{
    access->may_wait = true;
    access->job = NULL;
    return access->take_backs++ != MOST_TAKE_BACKS;
}

/* --- table.c: finding entries */

static inline uint32_t key_of(uint16_t index, uint8_t subindex)
{
    return (uint32_t)index << 8 | subindex;
}

/* The first entry whose key is at least `key`, or NULL. */
const movifb_param *movifb_params_seek(const movifb_params *params, uint32_t key);

/* The first entry with this index, or NULL. */
const movifb_param *movifb_params_first(const movifb_params *params, uint16_t index);

/* The lowest index above `index`, or 0. */
uint16_t movifb_params_next_index(const movifb_params *params, uint16_t index);

/* The subindex of the last entry with this index, or 0. */
uint8_t movifb_params_highest_subindex(const movifb_params *params, uint16_t index);

static inline bool has_types(const movifb_params *params)
{
    return params != NULL && params->types != NULL;
}

/* --- params_load.c */

/* Gives one value of a writable parameter what is stored, or its default, past every guard. */
void movifb_params_start(const movifb_params *params, const movifb_param *param, unsigned element);

/* --- params.c: access */

/* Whether writing these bits to a writable parameter of this size would be no write. A write-only
 * parameter is a command, which counts every time. */
static inline bool has_value(const movifb_params *params, const movifb_param *param, unsigned bytes,
                             uint32_t bits)
{
    const void *field = field_of(params, param);
    uint32_t present = 0;
    if (bytes == sizeof(uint16_t)) {
        present = *(const uint16_t *)field;
    } else if (bytes == sizeof(uint32_t)) {
        memcpy(&present, field, sizeof present); /* it may be a float */
    } else {
        present = *(const uint8_t *)field;
    }
    return present == bits && !(param->flags & MOVIFB_WRITE_ONLY);
}

/* A volatile write of bits of the parameter's own size, with every check and callback. It has a
 * field of at most 32 bits. */
movifb_result movifb_params_write_cyclic(const movifb_params *params, const movifb_param *param,
                                         unsigned bytes, uint32_t bits);

/* A slow store has ended well. Puts its value into effect; or, if a guard has closed meanwhile,
 * has the value that is in effect stored again, and returns the guard's refusal. */
movifb_result movifb_params_commit(const movifb_params *params, const movifb_access *stored);

/* For a value that is within the limits. */
static inline movifb_result ask_guards(const movifb_params *params, const movifb_param *param,
                                       const movifb_access *access)
{
    if ((param->flags & MOVIFB_NEEDS_INHIBIT) && !params->is_inhibited(params->user)) {
        return MOVIFB_ERR_NEEDS_INHIBIT;
    }
    return params->check != NULL ? params->check(params->user, access) : MOVIFB_OK;
}

static inline void tell_drop(const movifb_params *params, const movifb_param *param,
                             unsigned element)
{
    const movifb_storage *storage = params->storage;
    if (storage != NULL && storage->on_dropped != NULL) {
        storage->on_dropped(storage->user, param->index, (uint8_t)(param->subindex + element));
    }
}

static inline void tell_change(const movifb_params *params, const movifb_access *access)
{
    if (params->changed != NULL) {
        params->changed(params->user, access);
    }
}

#endif
