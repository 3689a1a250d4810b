#include "storage.h"

#include <stdlib.h>

#include "state.h"

enum {
    INDEX_FACTORY_SETTING = 8594
};

static param_key key_of(const sim_storage *storage, uint16_t index, uint8_t subindex)
{
    return (param_key){.index = index,
                       .subindex = storage->address != 0 ? storage->address : subindex};
}

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    int64_t number = 0;
    bool found = state_get(key_of(user, index, subindex), &number);
    *value = (uint32_t)number;
    return found;
}

static bool forget_all(const sim_storage *storage)
{
    const movifb_params *params = storage->params;
    state_change *changes = calloc(params->count, sizeof *changes);
    if (changes == NULL) {
        return false;
    }
    for (size_t i = 0; i < params->count; i++) {
        changes[i].key = key_of(storage, params->entries[i].index, params->entries[i].subindex);
        changes[i].removes = true;
    }
    bool saved = state_save(changes, params->count);
    free(changes);
    return saved;
}

static movifb_result store(void *user, const movifb_access *access)
{
    const sim_storage *storage = user;
    bool saved = false;
    if (access->index == INDEX_FACTORY_SETTING) {
        saved = access->value == 0 || forget_all(storage);
    } else {
        const movifb_param *param =
            movifb_params_find(storage->params, access->index, access->subindex);
        state_change change = {.key = key_of(storage, access->index, access->subindex),
                               .value = number_of(access->value, param->type)};
        saved = state_save(&change, 1);
    }
    return saved ? MOVIFB_OK : MOVIFB_ERR_NOT_STORED;
}

void storage_init(sim_storage *storage, const movifb_params *params, uint8_t address)
{
    *storage = (sim_storage){.callbacks = {.user = storage, .load = load, .store = store},
                             .params = params,
                             .address = address};
}

bool storage_verify(const sim_storage *storage)
{
    const movifb_params *params = storage->params;
    for (const movifb_param *param = params->entries; param != params->entries + params->count;
         param++) {
        param_key key = key_of(storage, param->index, param->subindex);
        int64_t number = 0;
        if (!state_get(key, &number)) {
            continue;
        }
        if (!(param->flags & MOVIFB_STORED) || param->index == INDEX_FACTORY_SETTING) {
            state_complain(key, "not a stored parameter; the line is kept, and has no effect");
            continue;
        }
        movifb_access access = {.index = param->index,
                                .subindex = param->subindex,
                                .service = MOVIFB_WRITE_VOLATILE,
                                .value = (uint32_t)number};
        movifb_result result = check_sign(number, param->type);
        if (result == MOVIFB_OK) {
            result = movifb_params_access(params, &access);
        }
        if (result != MOVIFB_OK) {
            state_complain(key, movifb_result_text(result));
            return false;
        }
    }
    return true;
}
