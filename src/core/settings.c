/* Saving all settings, and the factory reset, which is a write of each one's default. */
#include "table.h"
#include "typed.h"
#include "types.h"
#include "values.h"

typedef enum reset_pass {
    ASK_GUARDS,
    SET_FIELDS,
    TELL_CHANGES
} reset_pass;

static movifb_result reset_value(const movifb_params *params, const movifb_param *param,
                                 unsigned element, reset_pass pass)
{
    const param_value value = movifb_value_default(param, element);
    movifb_access write = {.service = MOVIFB_WRITE};
    movifb_value_describe(param, element, &value, &write);
    if (pass == ASK_GUARDS) {
        /* A default may clash with a present value, but not with the other defaults. */
        movifb_result result = ask_guards(params, param, &write);
        return refuses_value(result) ? MOVIFB_OK : result;
    }
    if (pass == SET_FIELDS) {
        movifb_value_put(param, field_of(params, param), element, &value);
    } else {
        tell_change(params, &write);
    }
    return MOVIFB_OK;
}

static movifb_result reset_all(const movifb_params *params, reset_pass pass)
{
    movifb_result result = MOVIFB_OK;
    for (size_t i = 0; i < params->count; i++) {
        const movifb_param *param = &params->entries[i];
        unsigned count =
            is_setting(param) && !survives_reset(param) ? movifb_param_values(param) : 0;
        for (unsigned element = 0; result == MOVIFB_OK && element < count; element++) {
            result = reset_value(params, param, element, pass);
        }
    }
    return result;
}

/* A keypad meets the guards of the table's command too. */
static const movifb_param *command_for(const movifb_params *params, const movifb_access *access)
{
    static const movifb_param none;
    const movifb_param *found = &none;
    for (size_t i = 0; i < params->count; i++) {
        const movifb_param *param = &params->entries[i];
        if (is_command(param) && param->details->command == access->service &&
            (found == &none || param->index == access->index)) {
            found = param;
        }
    }
    return found;
}

movifb_result movifb_settings_check(const movifb_params *params, const movifb_access *access)
{
    bool is_reset = access->service == MOVIFB_FACTORY_RESET;
    if (params->storage != NULL ? params->storage->store_all == NULL : !is_reset) {
        return MOVIFB_ERR_UNSUPPORTED;
    }
    movifb_result result = ask_guards(params, command_for(params, access), access);
    return result == MOVIFB_OK && is_reset ? reset_all(params, ASK_GUARDS) : result;
}

/* A value that survives may clash with the defaults, and then goes as it would at the next start.
 */
static void reset_clashing_survivors(const movifb_params *params)
{
    for (size_t i = 0; params->check != NULL && i < params->count; i++) {
        const movifb_param *param = &params->entries[i];
        if (!is_setting(param) || !survives_reset(param) ||
            !params->types->drop_forbidden(params, param)) {
            continue;
        }
        for (unsigned element = 0; element < movifb_param_values(param); element++) {
            const param_value value = movifb_value_in_effect(params, param, element);
            movifb_access write = {.service = MOVIFB_WRITE};
            movifb_value_describe(param, element, &value, &write);
            tell_change(params, &write);
        }
    }
}

static void put_into_effect(const movifb_params *params, const movifb_access *access)
{
    if (access->at_next_reset) {
        return;
    }
    if (access->service == MOVIFB_FACTORY_RESET) {
        reset_all(params, SET_FIELDS);
        reset_clashing_survivors(params);
        reset_all(params, TELL_CHANGES);
    }
    tell_change(params, access);
}

static movifb_result store_all(const movifb_params *params, movifb_access access)
{
    const movifb_storage *storage = params->storage;
    return storage != NULL ? storage->store_all(storage->user, &access) : MOVIFB_OK;
}

movifb_result movifb_settings_run(const movifb_params *params, const movifb_access *access)
{
    movifb_result result = movifb_settings_check(params, access);
    if (result == MOVIFB_OK) {
        movifb_access request = *access;
        request.storing = params;
        result = store_all(params, request);
    }
    if (result == MOVIFB_OK) {
        put_into_effect(params, access);
    }
    return result;
}

movifb_result movifb_settings_commit(const movifb_params *params, const movifb_access *stored)
{
    bool resets_now = stored->service == MOVIFB_FACTORY_RESET && !stored->at_next_reset;
    movifb_result result = resets_now ? movifb_settings_check(params, stored) : MOVIFB_OK;
    if (result != MOVIFB_OK) {
        store_all(params, (movifb_access){.service = MOVIFB_SAVE_ALL, .may_wait = true});
    } else {
        put_into_effect(params, stored);
    }
    return result;
}
