/* A write of one value, or of a run of elements. All of it is checked before any takes effect. */
#include "table.h"
#include "typed.h"
#include "values.h"

typedef struct write_run {
    const movifb_params *params;
    const movifb_param *param;
    const movifb_access *access;
    unsigned first, count;
    bool is_in_storage; /* the access's own data are gone */
} write_run;

static write_run run_of(const movifb_params *params, const movifb_param *param,
                        const movifb_access *access)
{
    bool has_numbers = access->data != NULL && param->type != MOVIFB_STRING;
    return (write_run){
        .params = params,
        .param = param,
        .access = access,
        .first = (unsigned)access->subindex - param->subindex,
        .count = has_numbers ? (unsigned)access->length / movifb_type_bytes(param->type) : 1U};
}

static movifb_result check_size(const write_run *run)
{
    const movifb_param *param = run->param;
    const movifb_access *access = run->access;
    unsigned size = movifb_type_bytes(param->type);
    unsigned given = access->type != MOVIFB_NUMBER ? movifb_type_bytes(access->type) : size;
    if (given != size) {
        return given > size ? MOVIFB_ERR_TOO_WIDE : MOVIFB_ERR_TOO_NARROW;
    }
    if (access->data == NULL) {
        return is_wide_type(param->type) ? MOVIFB_ERR_TOO_NARROW : MOVIFB_OK;
    }
    if (run->count == 0 || access->length % size != 0) {
        return MOVIFB_ERR_TOO_NARROW;
    }
    if (run->count > movifb_param_values(param) - run->first) {
        return is_array(param) ? MOVIFB_ERR_NO_SUBINDEX : MOVIFB_ERR_TOO_WIDE;
    }
    return MOVIFB_OK;
}

/* False only if storage has lost it. */
static bool get_value(const write_run *run, unsigned position, param_value *value)
{
    const movifb_access *access = run->access;
    uint8_t type = run->param->type;
    if (run->is_in_storage) {
        return movifb_value_stored(run->params, run->param, run->first + position, value);
    }
    if (access->data != NULL) {
        *value = movifb_value_at(run->param, access->data, position, access->length);
    } else {
        *value = (param_value){.bits = access->type == MOVIFB_NUMBER
                                           ? movifb_value_widen(type, access->value)
                                           : movifb_value_extend(type, access->value)};
    }
    return true;
}

static movifb_result check_values(const write_run *run)
{
    movifb_result result = MOVIFB_OK;
    for (unsigned i = 0; result == MOVIFB_OK && i < run->count; i++) {
        param_value value;
        result = get_value(run, i, &value) ? movifb_value_check(run->param, &value)
                                           : MOVIFB_ERR_NOT_STORED;
        if (result == MOVIFB_OK) {
            movifb_access element = *run->access;
            movifb_value_describe(run->param, run->first + i, &value, &element);
            result = ask_guards(run->params, run->param, &element);
        }
    }
    return result;
}

static bool is_in_effect(const write_run *run)
{
    bool is_same = true;
    for (unsigned i = 0; is_same && i < run->count; i++) {
        param_value value;
        param_value present = movifb_value_in_effect(run->params, run->param, run->first + i);
        is_same = get_value(run, i, &value) && movifb_value_equals(&value, &present);
    }
    return is_same;
}

/* `changed` hears of the first element only when the last one is in place. */
static void put_into_effect(const write_run *run)
{
    param_value value;
    for (unsigned i = 0; i < run->count && get_value(run, i, &value); i++) {
        movifb_value_put(run->param, field_of(run->params, run->param), run->first + i, &value);
    }
    for (unsigned i = 0; i < run->count; i++) {
        movifb_access element = *run->access;
        value = movifb_value_in_effect(run->params, run->param, run->first + i);
        movifb_value_describe(run->param, run->first + i, &value, &element);
        element.storing = NULL;
        tell_change(run->params, &element);
    }
}

/* Storage gets a single value in its plainest form, however the master has sent it. */
static movifb_result store(const write_run *run, uint8_t take_backs)
{
    const movifb_storage *storage = run->params->storage;
    movifb_access write = *run->access;
    param_value value;
    write.type = run->param->type;
    write.storing = run->params;
    write.take_backs = take_backs;
    if (run->count == 1 && get_value(run, 0, &value)) {
        movifb_value_describe(run->param, run->first, &value, &write);
    }
    return storage->store(storage->user, &write);
}

static movifb_result run_command(const write_run *run)
{
    movifb_access command = *run->access;
    command.service = run->param->details->command;
    command.data = NULL;
    command.length = 0;
    if (is_in_effect(run)) {
        return MOVIFB_OK;
    }
    return run->access->service == MOVIFB_TRY_WRITE ? movifb_settings_check(run->params, &command)
                                                    : movifb_settings_run(run->params, &command);
}

movifb_result movifb_typed_write(const movifb_params *params, const movifb_param *param,
                                 const movifb_access *access)
{
    const write_run run = run_of(params, param, access);
    movifb_result result = param->flags & MOVIFB_WRITABLE ? check_size(&run) : MOVIFB_ERR_READ_ONLY;
    if (result == MOVIFB_OK) {
        result = check_values(&run);
    }
    if (result == MOVIFB_OK && is_command(param)) {
        return run_command(&run);
    }
    if (result != MOVIFB_OK || access->service == MOVIFB_TRY_WRITE) {
        return result;
    }
    if (access->service == MOVIFB_WRITE && is_setting(param) && params->storage != NULL) {
        result = store(&run, 0);
    }
    if (result == MOVIFB_OK) {
        put_into_effect(&run);
    }
    return result;
}

static void store_what_is_in_effect(const write_run *refused)
{
    const movifb_param *param = refused->param;
    size_t size = movifb_param_value_bytes(param);
    movifb_access write = *refused->access;
    if (!begin_take_back(&write)) {
        return;
    }
    write.data = (const uint8_t *)field_of(refused->params, param) + refused->first * size;
    write.length = (uint16_t)(refused->count * size);
    const write_run run = run_of(refused->params, param, &write);
    store(&run, write.take_backs);
}

movifb_result movifb_typed_commit(const movifb_params *params, const movifb_param *param,
                                  const movifb_access *stored)
{
    write_run run = run_of(params, param, stored);
    run.is_in_storage = stored->data != NULL;
    movifb_result result = stored->take_backs == 0 ? check_values(&run) : MOVIFB_ERR_NOT_STORED;
    if (is_in_effect(&run) && (result != MOVIFB_OK || stored->job == NULL)) {
        return MOVIFB_OK; /* there is nothing to change, and nothing to take back */
    }
    if (result == MOVIFB_OK) {
        put_into_effect(&run);
    } else {
        store_what_is_in_effect(&run);
    }
    return result;
}
