#include "storage.h"

#include <stdlib.h>

#include "keypad.h"
#include "literal.h"

enum {
    INDEX_FACTORY_SETTING = 8594
};

static param_key key_of(const sim_storage *storage, uint16_t index, unsigned subindex)
{
    return (param_key){.index = index,
                       .subindex = storage->address != 0 ? storage->address : (uint8_t)subindex};
}

/* A card loads its table before the storage knows it, and such a table has only integers. */
static bool find(const sim_storage *storage, uint16_t index, uint8_t subindex, sim_value *value)
{
    const movifb_param *param = movifb_params_find(storage->params, index, subindex);
    const char *literal = state_get(storage->state, key_of(storage, index, subindex));
    return literal != NULL &&
           literal_parse(value, param != NULL ? param->type : MOVIFB_NUMBER, literal) == NULL;
}

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *bits)
{
    sim_value value = {0};
    bool found = find(user, index, subindex, &value);
    *bits = (uint32_t)value.bits;
    return found;
}

static const void *load_data(void *user, uint16_t index, uint8_t subindex, size_t *length)
{
    static sim_value value;
    movifb_access access = {0};
    if (find(user, index, subindex, &value)) {
        value_to_access(&value, &access);
    }
    *length = access.length;
    return access.data;
}

static movifb_result save_and_free(const sim_storage *storage, state_change *changes, size_t count)
{
    bool saved = changes != NULL && state_save(storage->state, changes, count);
    free(changes);
    return saved ? MOVIFB_OK : MOVIFB_ERR_NOT_STORED;
}

static sim_value value_in_effect(const movifb_params *params, uint16_t index, unsigned subindex)
{
    movifb_access read = {.index = index, .subindex = (uint8_t)subindex, .service = MOVIFB_READ};
    movifb_params_access(params, &read);
    return value_of_access(&read, read.type, 0);
}

/* Lists a change for each value that the service affects. Without a list it only counts them. */
static size_t list_table(const sim_storage *storage, uint8_t service, state_change *changes)
{
    const movifb_params *params = storage->params;
    bool removes = service == MOVIFB_FACTORY_RESET;
    size_t count = 0;
    for (const movifb_param *param = params->entries; param != params->entries + params->count;
         param++) {
        bool is_affected = removes ? param->details == NULL || !param->details->survives_reset
                                   : (param->flags & MOVIFB_STORED) != 0;
        for (unsigned i = 0; is_affected && i < values_in(param); i++, count++) {
            if (changes != NULL) {
                changes[count] = (state_change){
                    .key = key_of(storage, param->index, param->subindex + i),
                    .value = value_in_effect(params, param->index, param->subindex + i),
                    .removes = removes};
            }
        }
    }
    return count;
}

static movifb_result store_table(const sim_storage *storage, uint8_t service)
{
    size_t count = list_table(storage, service, NULL);
    if (count == 0) {
        return MOVIFB_OK;
    }
    state_change *changes = calloc(count, sizeof *changes);
    list_table(storage, service, changes);
    return save_and_free(storage, changes, count);
}

static movifb_result store_all(void *user, const movifb_access *access)
{
    return store_table(user, access->service);
}

static movifb_result store(void *user, const movifb_access *access)
{
    const sim_storage *storage = user;
    if (access->index == INDEX_FACTORY_SETTING) {
        return access->value == 0 ? MOVIFB_OK : store_table(storage, MOVIFB_FACTORY_RESET);
    }
    uint8_t type = movifb_params_find(storage->params, access->index, access->subindex)->type;
    bool is_run = access->data != NULL && type != MOVIFB_STRING;
    unsigned count = is_run ? access->length / MOVIFB_TYPE_BYTES(type) : 1;
    state_change *changes = calloc(count, sizeof *changes);
    for (unsigned i = 0; changes != NULL && i < count; i++) {
        changes[i] = (state_change){.key = key_of(storage, access->index, access->subindex + i),
                                    .value = value_of_access(access, type, i)};
    }
    return save_and_free(storage, changes, count);
}

void storage_init(sim_storage *storage, sim_state *state, const movifb_params *params,
                  uint8_t address)
{
    *storage = (sim_storage){.callbacks = {.user = storage,
                                           .load = load,
                                           .store = store,
                                           .load_data = load_data,
                                           .store_all = store_all},
                             .state = state,
                             .params = params,
                             .address = address};
}

/* Returns NULL, or why the table refuses it. */
static const char *put_into_effect(const sim_storage *storage, const movifb_param *param,
                                   unsigned element, const char *literal)
{
    sim_value value;
    const char *problem = literal_parse(&value, param->type, literal);
    if (problem != NULL) {
        return problem;
    }
    movifb_access access = {.index = param->index,
                            .subindex = (uint8_t)(param->subindex + element),
                            .service = MOVIFB_WRITE_VOLATILE};
    movifb_result result = value_to_access(&value, &access);
    if (result == MOVIFB_OK) {
        result = movifb_params_access(storage->params, &access);
    }
    return result == MOVIFB_OK
               ? NULL
               : keypad_refusal(key_of(storage, access.index, access.subindex), result);
}

static bool verify_value(const sim_storage *storage, const movifb_param *param, unsigned element)
{
    param_key key = key_of(storage, param->index, param->subindex + element);
    const char *literal = state_get(storage->state, key);
    if (literal == NULL) {
        return true;
    }
    if (!(param->flags & MOVIFB_STORED) || param->index == INDEX_FACTORY_SETTING) {
        state_complain(storage->state, key,
                       "not a stored parameter; the line is kept, and has no effect");
        return true;
    }
    const char *problem = put_into_effect(storage, param, element, literal);
    if (problem != NULL) {
        state_complain(storage->state, key, problem);
    }
    return problem == NULL;
}

bool storage_verify(const sim_storage *storage)
{
    const movifb_params *params = storage->params;
    for (size_t i = 0; i < params->count; i++) {
        for (unsigned element = 0; element < values_in(&params->entries[i]); element++) {
            if (!verify_value(storage, &params->entries[i], element)) {
                return false;
            }
        }
    }
    return true;
}
