/* Giving a table its starting values. */
#include "flaws.h"
#include "integers.h"
#include "table.h"
#include "types.h"

static bool drop_if_forbidden(const movifb_params *params, const movifb_param *param)
{
    if (!is_plain(param)) {
        return params->types->drop_forbidden(params, param);
    }
    const movifb_access access = {.index = param->index,
                                  .subindex = param->subindex,
                                  .service = MOVIFB_TRY_WRITE,
                                  .value = movifb_params_get(params, param)};
    if (access.value == (uint32_t)param->initial ||
        !refuses_value(params->check(params->user, &access))) {
        return false;
    }
    movifb_params_set(params, param, (uint32_t)param->initial);
    tell_drop(params, param, 0);
    return true;
}

/* Returns whether it has put any value back to its default. */
static bool drop_forbidden_values(const movifb_params *params)
{
    bool has_dropped = false;
    for (size_t i = 0; i < params->count; i++) {
        if (params->entries[i].flags & MOVIFB_WRITABLE) {
            has_dropped |= drop_if_forbidden(params, &params->entries[i]);
        }
    }
    return has_dropped;
}

void movifb_params_start(const movifb_params *params, const movifb_param *param, unsigned element)
{
    if (is_plain(param)) {
        movifb_params_set(params, param, movifb_params_starting_value(params, param));
    } else {
        params->types->start(params, param, element);
    }
}

movifb_result movifb_params_load(const movifb_params *params)
{
    if (!params_are_valid(params)) {
        return MOVIFB_ERR_PARAMS;
    }
    for (size_t i = 0; params != NULL && i < params->count; i++) {
        const movifb_param *param = &params->entries[i];
        unsigned count = param->flags & MOVIFB_WRITABLE ? movifb_param_values(param) : 0;
        for (unsigned element = 0; element < count; element++) {
            movifb_params_start(params, param, element);
        }
    }
    /* Only now, and again after each drop, since `check` may compare one value with another. */
    bool has_dropped = params != NULL && params->check != NULL;
    for (size_t round = 0; has_dropped && round < params->count + MAX_ARRAY_ELEMENTS; round++) {
        has_dropped = drop_forbidden_values(params);
    }
    return MOVIFB_OK;
}
