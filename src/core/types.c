/* Reading and loading the entries that are not plain, and the table of calls for all of them. */
#include "types.h"

#include "table.h"
#include "typed.h"
#include "values.h"

static param_value starting_value(const movifb_params *params, const movifb_param *param,
                                  unsigned element)
{
    param_value value;
    return movifb_value_stored(params, param, element, &value) &&
                   movifb_value_check(param, &value) == MOVIFB_OK
               ? value
               : movifb_value_default(param, element);
}

static void start(const movifb_params *params, const movifb_param *param, unsigned element)
{
    if (has_field(param)) {
        const param_value value = starting_value(params, param, element);
        movifb_value_put(param, field_of(params, param), element, &value);
    }
}

static bool drop_forbidden(const movifb_params *params, const movifb_param *param)
{
    bool has_dropped = false;
    for (unsigned element = 0; element < movifb_param_values(param); element++) {
        const param_value value = movifb_value_in_effect(params, param, element);
        const param_value initial = movifb_value_default(param, element);
        movifb_access trial = {.service = MOVIFB_TRY_WRITE};
        movifb_value_describe(param, element, &value, &trial);
        if (!movifb_value_equals(&value, &initial) &&
            refuses_value(params->check(params->user, &trial))) {
            movifb_value_put(param, field_of(params, param), element, &initial);
            tell_drop(params, param, element);
            has_dropped = true;
        }
    }
    return has_dropped;
}

static bool prepare_reload(const movifb_params *params, const movifb_param *param,
                           movifb_access *write, uint64_t *room)
{
    unsigned element = (unsigned)write->subindex - param->subindex;
    const param_value value = starting_value(params, param, element);
    const param_value present = movifb_value_in_effect(params, param, element);
    movifb_value_describe(param, element, &value, write);
    if (write->data == &value.bits) {
        *room = value.bits;
        write->data = room;
    }
    return !movifb_value_equals(&value, &present);
}

/* Where a 64-bit value lies for longer than this call. */
static const void *place_of(const movifb_params *params, const movifb_param *param,
                            unsigned element)
{
    static const uint64_t zero;
    const movifb_details *details = param->details;
    size_t offset = (size_t)element * MAX_VALUE_BYTES;
    if (has_field(param)) {
        return (const uint8_t *)field_of(params, param) + offset;
    }
    if (details == NULL) {
        return &zero;
    }
    return details->initial != NULL ? (const void *)((const uint8_t *)details->initial + offset)
                                    : &details->wide.initial;
}

static movifb_result read_value(const movifb_params *params, const movifb_param *param,
                                movifb_access *access)
{
    unsigned element = (unsigned)access->subindex - param->subindex;
    access->type = param->type;
    if (param->flags & MOVIFB_WRITE_ONLY) {
        return MOVIFB_ERR_WRITE_ONLY;
    }
    const param_value value = movifb_value_in_effect(params, param, element);
    movifb_value_describe(param, element, &value, access);
    if (access->data == &value.bits) {
        access->data = place_of(params, param, element);
    }
    return MOVIFB_OK;
}

static movifb_result read_declared(const movifb_param *param, movifb_access *access)
{
    uint8_t service = access->service;
    if (service < MOVIFB_READ_MINIMUM || service > MOVIFB_READ_DEFAULT ||
        is_wide_type(param->type)) {
        return MOVIFB_ERR_UNSUPPORTED;
    }
    access->type = param->type;
    access->value =
        (uint32_t)(service == MOVIFB_READ_DEFAULT
                       ? movifb_value_default(param, (unsigned)access->subindex - param->subindex)
                             .bits
                       : movifb_value_limit(param, service == MOVIFB_READ_MAXIMUM));
    return MOVIFB_OK;
}

static movifb_result serve(const movifb_params *params, const movifb_param *param,
                           movifb_access *access)
{
    if (is_for_whole_table(access->service)) {
        return movifb_settings_run(params, access);
    }
    if (is_write(access->service) || access->service == MOVIFB_TRY_WRITE) {
        return movifb_typed_write(params, param, access);
    }
    return access->service == MOVIFB_READ ? read_value(params, param, access)
                                          : read_declared(param, access);
}

static movifb_result commit(const movifb_params *params, const movifb_param *param,
                            const movifb_access *stored)
{
    return is_for_whole_table(stored->service) ? movifb_settings_commit(params, stored)
                                               : movifb_typed_commit(params, param, stored);
}

const struct movifb_param_types movifb_all_types = {.check = movifb_typed_check,
                                                    .start = start,
                                                    .drop_forbidden = drop_forbidden,
                                                    .prepare_reload = prepare_reload,
                                                    .access = serve,
                                                    .check_settings = movifb_settings_check,
                                                    .commit = commit};
