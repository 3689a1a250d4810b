#include "table.h"

enum {
    ATTRIBUTE_FREE_OF_INHIBIT = 0x20,
    NO_QUANTITY = 0xFF
};

uint8_t movifb_type_bytes(uint8_t type)
{
    return MOVIFB_TYPE_BYTES(type);
}

static uint32_t key_of(uint16_t index, uint8_t subindex)
{
    return (uint32_t)index << 8 | subindex;
}

static uint32_t value_mask(const movifb_param *param)
{
    return UINT32_MAX >> (32 - 8 * movifb_type_bytes(param->type));
}

static uint32_t sign_bit(const movifb_param *param)
{
    return param->type < MOVIFB_U8 ? value_mask(param) / 2 + 1 : 0;
}

/* For bits of the parameter's own size. */
static uint32_t extend_sign(const movifb_param *param, uint32_t bits)
{
    if (param->type == MOVIFB_I16) {
        return (bits ^ 0x8000U) - 0x8000U;
    }
    return param->type == MOVIFB_I8 ? (bits ^ 0x80U) - 0x80U : bits;
}

static uint32_t extend(const movifb_param *param, uint32_t value)
{
    return extend_sign(param, value & value_mask(param));
}

static bool has_limits(const movifb_param *param)
{
    return (param->minimum | param->maximum) != 0;
}

static uint32_t minimum_of(const movifb_param *param)
{
    return has_limits(param) ? (uint32_t)param->minimum : 0 - sign_bit(param);
}

static uint32_t maximum_of(const movifb_param *param)
{
    return has_limits(param) ? (uint32_t)param->maximum : value_mask(param) - sign_bit(param);
}

static movifb_result check_limits(const movifb_param *param, uint32_t value)
{
    /* Flipping the top bit gives signed values the order of unsigned ones. */
    uint32_t flip = param->type == MOVIFB_U32 ? 0 : UINT32_C(0x80000000);
    if ((value ^ flip) < (minimum_of(param) ^ flip)) {
        return MOVIFB_ERR_TOO_SMALL;
    }
    return (value ^ flip) > (maximum_of(param) ^ flip) ? MOVIFB_ERR_TOO_LARGE : MOVIFB_OK;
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

static bool is_valid(const movifb_params *params, const movifb_param *param)
{
    if (param->type < MOVIFB_I8 || param->type > MOVIFB_U32) {
        return false;
    }
    if (param->flags & MOVIFB_CONSTANT) {
        return !(param->flags & MOVIFB_WRITABLE);
    }
    if (params->values == NULL ||
        ((param->flags & MOVIFB_NEEDS_INHIBIT) && params->is_inhibited == NULL)) {
        return false;
    }
    return extend(param, (uint32_t)param->minimum) == (uint32_t)param->minimum &&
           extend(param, (uint32_t)param->maximum) == (uint32_t)param->maximum &&
           (!(param->flags & MOVIFB_WRITABLE) ||
            check_limits(param, (uint32_t)param->initial) == MOVIFB_OK);
}

bool movifb_params_are_valid(const movifb_params *params)
{
    if (params == NULL) {
        return true;
    }
    if (params->entries == NULL || (params->storage != NULL && params->storage->store == NULL)) {
        return false;
    }
    uint32_t lowest_key = 0;
    for (size_t i = 0; i < params->count; i++) {
        const movifb_param *param = &params->entries[i];
        uint32_t key = key_of(param->index, param->subindex);
        if (key < lowest_key || !is_valid(params, param)) {
            return false;
        }
        lowest_key = key + 1;
    }
    return true;
}

uint32_t movifb_params_starting_value(const movifb_params *params, const movifb_param *param)
{
    const movifb_storage *storage = params->storage;
    uint32_t value = 0;
    if ((param->flags & MOVIFB_STORED) && storage != NULL && storage->load != NULL &&
        storage->load(storage->user, param->index, param->subindex, &value) &&
        check_limits(param, value) == MOVIFB_OK) {
        return value;
    }
    return (uint32_t)param->initial;
}

/* A refusal that depends on the drive's state, such as a lock, says nothing of a stored value. */
static bool is_forbidden(const movifb_params *params, const movifb_param *param)
{
    const movifb_access access = {.index = param->index,
                                  .subindex = param->subindex,
                                  .service = MOVIFB_TRY_WRITE,
                                  .value = movifb_params_get(params, param)};
    if (params->check == NULL || access.value == (uint32_t)param->initial) {
        return false;
    }
    movifb_result result = params->check(params->user, &access);
    return result >= MOVIFB_ERR_TOO_LARGE && result <= MOVIFB_ERR_INVALID_VALUE;
}

/* Returns whether it has put any value back to its default. */
static bool drop_forbidden_values(const movifb_params *params)
{
    bool has_dropped = false;
    for (size_t i = 0; i < params->count; i++) {
        const movifb_param *param = &params->entries[i];
        if ((param->flags & MOVIFB_WRITABLE) && is_forbidden(params, param)) {
            movifb_params_set(params, param, (uint32_t)param->initial);
            has_dropped = true;
        }
    }
    return has_dropped;
}

movifb_result movifb_params_load(const movifb_params *params)
{
    if (!movifb_params_are_valid(params)) {
        return MOVIFB_ERR_PARAMS;
    }
    for (size_t i = 0; params != NULL && i < params->count; i++) {
        const movifb_param *param = &params->entries[i];
        if (param->flags & MOVIFB_WRITABLE) {
            movifb_params_set(params, param, movifb_params_starting_value(params, param));
        }
    }
    /* Only now, and again after each drop, since `check` may compare one value with another. */
    bool has_dropped = params != NULL;
    for (size_t round = 0; has_dropped && round < params->count; round++) {
        has_dropped = drop_forbidden_values(params);
    }
    return MOVIFB_OK;
}

const movifb_param *movifb_params_seek(const movifb_params *params, uint32_t key)
{
    if (params == NULL) {
        return NULL;
    }
    const movifb_param *above = NULL;
    const movifb_param *first = params->entries;
    for (size_t count = params->count; count != 0; count /= 2) {
        const movifb_param *middle = first + count / 2;
        uint32_t middle_key = key_of(middle->index, middle->subindex);
        if (middle_key == key) {
            return middle;
        }
        if (middle_key < key) {
            first = middle + 1;
            count--;
        } else {
            above = middle;
        }
    }
    return above;
}

const movifb_param *movifb_params_find(const movifb_params *params, uint16_t index,
                                       uint8_t subindex)
{
    const movifb_param *param = movifb_params_seek(params, key_of(index, subindex));
    return param != NULL && param->index == index && param->subindex == subindex ? param : NULL;
}

uint16_t movifb_params_next_index(const movifb_params *params, uint16_t index)
{
    const movifb_param *next = movifb_params_seek(params, key_of(index, UINT8_MAX) + 1);
    return next != NULL ? next->index : 0;
}

/* For a value that is within the limits. */
static movifb_result check_guards(const movifb_params *params, const movifb_param *param,
                                  const movifb_access *access)
{
    if ((param->flags & MOVIFB_NEEDS_INHIBIT) && !params->is_inhibited(params->user)) {
        return MOVIFB_ERR_NEEDS_INHIBIT;
    }
    return params->check != NULL ? params->check(params->user, access) : MOVIFB_OK;
}

/* It has no effect but that the value is extended to 32 bits. */
static movifb_result check_write(const movifb_params *params, const movifb_param *param,
                                 movifb_access *access)
{
    if (!(param->flags & MOVIFB_WRITABLE)) {
        return MOVIFB_ERR_READ_ONLY;
    }
    if (access->type != MOVIFB_NUMBER) {
        int excess = movifb_type_bytes(access->type) - movifb_type_bytes(param->type);
        if (excess != 0) {
            return excess > 0 ? MOVIFB_ERR_TOO_WIDE : MOVIFB_ERR_TOO_NARROW;
        }
        access->value = extend(param, access->value);
    }
    movifb_result result = check_limits(param, access->value);
    return result != MOVIFB_OK ? result : check_guards(params, param, access);
}

static void put_into_effect(const movifb_params *params, const movifb_param *param,
                            const movifb_access *access)
{
    movifb_params_set(params, param, access->value);
    if (params->changed != NULL) {
        params->changed(params->user, access);
    }
}

movifb_result movifb_params_commit(const movifb_params *params, const movifb_access *stored)
{
    const movifb_param *param = movifb_params_find(params, stored->index, stored->subindex);
    uint32_t in_effect = movifb_params_get(params, param);
    movifb_access access = *stored;
    movifb_result result = check_write(params, param, &access);
    if (result != MOVIFB_OK && access.value == in_effect) {
        return MOVIFB_OK; /* there is nothing to change, and nothing to take back */
    }
    if (result != MOVIFB_OK) {
        access.value = in_effect;
        access.may_wait = true;
        access.job = NULL;
        params->storage->store(params->storage->user, &access);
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
    movifb_result result = has_limits(param) ? check_limits(param, access.value) : MOVIFB_OK;
    if (result == MOVIFB_OK) {
        result = check_guards(params, param, &access);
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
    if (param == NULL) {
        param = movifb_params_seek(params, key_of(access->index, 0));
        return param != NULL && param->index == access->index ? MOVIFB_ERR_NO_SUBINDEX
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
        access->value = minimum_of(param);
        break;
    case MOVIFB_READ_MAXIMUM:
        access->value = maximum_of(param);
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
