/* An access to the table. Plain entries are served here, and the others by movifb_params::types. */
#include "integers.h"
#include "table.h"
#include "types.h"

enum {
    ATTRIBUTE_FREE_OF_INHIBIT = 0x20,
    NO_QUANTITY = 0xFF
};

static bool needs_types(const movifb_param *param, const movifb_access *access)
{
    if (access->service == MOVIFB_READ_SCALE || access->service == MOVIFB_READ_ATTRIBUTES) {
        return false;
    }
    return is_for_whole_table(access->service) ||
           (param != NULL && (!is_plain(param) || access->data != NULL));
}

/* It has no effect but that the value is extended to 32 bits. */
static movifb_result check_write(const movifb_params *params, const movifb_param *param,
                                 movifb_access *access)
{
    if (!(param->flags & MOVIFB_WRITABLE)) {
        return MOVIFB_ERR_READ_ONLY;
    }
    if (access->data != NULL) {
        return MOVIFB_ERR_UNSUPPORTED; /* a table with `types` takes it */
    }
    if (access->type != MOVIFB_NUMBER) {
        int excess = movifb_type_bytes(access->type) - movifb_type_bytes(param->type);
        if (excess != 0) {
            return excess > 0 ? MOVIFB_ERR_TOO_WIDE : MOVIFB_ERR_TOO_NARROW;
        }
        access->value = movifb_integer_extend(param, access->value);
    }
    movifb_result result = movifb_integer_check(param, access->value);
    return result != MOVIFB_OK ? result : ask_guards(params, param, access);
}

static void put_into_effect(const movifb_params *params, const movifb_param *param,
                            const movifb_access *access)
{
    movifb_params_set(params, param, access->value);
    tell_change(params, access);
}

movifb_result movifb_params_commit(const movifb_params *params, const movifb_access *stored)
{
    const movifb_param *param = movifb_params_find(params, stored->index, stored->subindex);
    if (has_types(params) && needs_types(param, stored)) {
        return params->types->commit(params, param, stored);
    }
    if (stored->service == MOVIFB_SAVE_ALL || stored->at_next_reset) {
        return MOVIFB_OK; /* only storage has changed */
    }
    uint32_t in_effect = movifb_params_get(params, param);
    movifb_access access = *stored;
    movifb_result result =
        access.take_backs == 0 ? check_write(params, param, &access) : MOVIFB_ERR_NOT_STORED;
    if (result != MOVIFB_OK && access.value == in_effect) {
        return MOVIFB_OK; /* there is nothing to change, and nothing to take back */
    }
    if (result != MOVIFB_OK) {
        access.value = in_effect;
        if (begin_take_back(&access)) {
            params->storage->store(params->storage->user, &access);
        }
    } else if (access.value != in_effect || access.job != NULL) {
        put_into_effect(params, param, &access);
    }
    return result;
}

static movifb_result write_value(const movifb_params *params, const movifb_param *param,
                                 movifb_access *access)
{
    const movifb_storage *storage = params->storage;
    movifb_result result = check_write(params, param, access);
    if (result != MOVIFB_OK || access->service == MOVIFB_TRY_WRITE) {
        return result;
    }
    if (access->service == MOVIFB_WRITE && (param->flags & MOVIFB_STORED) && storage != NULL) {
        access->storing = params;
        access->take_backs = 0;
        result = storage->store(storage->user, access);
        /* Only the copy that storage keeps may commit later, or a write could take effect twice. */
        access->storing = NULL;
    }
    if (result == MOVIFB_OK) {
        put_into_effect(params, param, access);
    }
    return result;
}

movifb_result movifb_params_write_cyclic(const movifb_params *params, const movifb_param *param,
                                         unsigned bytes, uint32_t bits)
{
    movifb_access access = access_to(param->index, param->subindex, MOVIFB_WRITE_VOLATILE);
    access.type = type_of_bytes(bytes);
    access.value = extend_sign(param, bits);
    if (params->types != NULL && !is_plain(param)) {
        return params->types->access(params, param, &access);
    }
    movifb_result result =
        has_limits(param) ? movifb_integer_check(param, access.value) : MOVIFB_OK;
    if (result == MOVIFB_OK) {
        result = ask_guards(params, param, &access);
    }
    if (result == MOVIFB_OK) {
        put_into_effect(params, param, &access);
    }
    return result;
}

static uint32_t attributes_of(const movifb_params *params, const movifb_param *param)
{
    bool is_free = (param->flags & (MOVIFB_WRITABLE | MOVIFB_NEEDS_INHIBIT)) == MOVIFB_WRITABLE;
    return (uint32_t)movifb_params_next_index(params, param->index) << 16 |
           (param->flags & (uint32_t)MOVIFB_SETTING) | (is_free ? ATTRIBUTE_FREE_OF_INHIBIT : 0U);
}

static uint32_t scale_of(const movifb_param *param)
{
    uint32_t quantity = param->quantity != MOVIFB_UNITLESS ? param->quantity : NO_QUANTITY;
    return quantity << 8 | (uint8_t)param->exponent;
}

movifb_result movifb_params_access(const movifb_params *params, movifb_access *access)
{
    const movifb_param *param = movifb_params_find(params, access->index, access->subindex);
    if (has_types(params) && needs_types(param, access)) {
        return params->types->access(params, param, access);
    }
    if (param == NULL) {
        return movifb_params_first(params, access->index) != NULL ? MOVIFB_ERR_NO_SUBINDEX
                                                                  : MOVIFB_ERR_NO_INDEX;
    }
    if (access->service == MOVIFB_READ) {
        access->type = param->type;
        if (param->flags & MOVIFB_WRITE_ONLY) {
            return MOVIFB_ERR_WRITE_ONLY;
        }
        access->value = movifb_params_get(params, param);
        return MOVIFB_OK;
    }
    if (is_write(access->service) || access->service == MOVIFB_TRY_WRITE) {
        return write_value(params, param, access);
    }
    access->type = access->service < MOVIFB_READ_SCALE ? param->type : (uint8_t)MOVIFB_U32;
    switch (access->service) {
    case MOVIFB_READ_MINIMUM:
        access->value = movifb_integer_minimum(param);
        break;
    case MOVIFB_READ_MAXIMUM:
        access->value = movifb_integer_maximum(param);
        break;
    case MOVIFB_READ_DEFAULT:
        access->value = (uint32_t)param->initial;
        break;
    case MOVIFB_READ_SCALE:
        access->value = scale_of(param);
        break;
    case MOVIFB_READ_ATTRIBUTES:
        access->value = attributes_of(params, param);
        break;
    default:
        return MOVIFB_ERR_UNSUPPORTED;
    }
    return MOVIFB_OK;
}
