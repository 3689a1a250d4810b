#include "param_layout.h"

#include "../core/table.h"

#define DEFAULT_MOVED_ADDRESS UINT32_C(0xC000)

static uint32_t moved_address_of(const movifb_modbus_drive_config *config)
{
    return config->moved_params_address != 0 ? config->moved_params_address : DEFAULT_MOVED_ADDRESS;
}

static uint32_t offset_of(const movifb_param *param)
{
    return (uint32_t)param->index + param->subindex;
}

static unsigned registers_of(const movifb_param *param)
{
    return movifb_param_values(param) * value_registers(param);
}

static unsigned claim_of(const movifb_modbus_drive_config *config, const movifb_param *param)
{
    return !config->no_overlap && is_integer_type(param->type) && !is_array(param)
               ? 1
               : registers_of(param);
}

static bool is_moved(const movifb_modbus_drive_config *config, uint16_t index)
{
    const movifb_params *params = params_of(config);
    const movifb_param *end = params->entries + params->count;
    uint32_t free_offset = index;
    for (const movifb_param *param = movifb_params_first(params, index);
         param != end && (param->index == index || param->index < free_offset); param++) {
        if (offset_of(param) < free_offset) {
            return true;
        }
        if (param->index == index) {
            free_offset = offset_of(param) + claim_of(config, param);
        }
    }
    return false;
}

bool movifb_modbus_next_place(const movifb_modbus_drive_config *config, register_place *place)
{
    const movifb_params *params = params_of(config);
    const movifb_param *last = place->param;
    if (params == NULL ||
        (last != NULL ? (size_t)(last + 1 - params->entries) : 0) == params->count) {
        return false;
    }
    const movifb_param *param = place->param = last != NULL ? last + 1 : params->entries;
    place->moved_before += place->is_moved ? place->claimed : 0;
    if (last == NULL || last->index != param->index) {
        place->is_moved = is_moved(config, param->index);
    }
    if (place->is_moved) {
        place->address = moved_address_of(config) + place->moved_before;
        place->claimed = registers_of(param);
    } else {
        place->address = config->params_offset + offset_of(param);
        place->claimed = claim_of(config, param);
    }
    return true;
}

/* Only the last entry that begins at or before an offset can claim it. */
static const movifb_param *unmoved_at(const movifb_modbus_drive_config *config, uint16_t offset)
{
    const movifb_params *params = params_of(config);
    const movifb_param *above = movifb_params_seek(params, key_of(offset, UINT8_MAX) + 1);
    for (size_t i = above != NULL ? (size_t)(above - params->entries) : params->count; i > 0; i--) {
        const movifb_param *param = &params->entries[i - 1];
        if (offset_of(param) <= offset) {
            return offset - offset_of(param) < claim_of(config, param) &&
                           !is_moved(config, param->index)
                       ? param
                       : NULL;
        }
    }
    return NULL;
}

bool movifb_modbus_find_place(const movifb_modbus_drive_config *config, uint16_t address,
                              register_place *place)
{
    const movifb_params *params = params_of(config);
    const movifb_param *unmoved =
        params != NULL && address >= config->params_offset
            ? unmoved_at(config, (uint16_t)(address - config->params_offset))
            : NULL;
    if (unmoved != NULL) {
        *place = (register_place){.param = unmoved,
                                  .address = config->params_offset + offset_of(unmoved)};
        return true;
    }
    if (!place->is_moved || address < place->address) {
        *place = (register_place){0};
    } else if (address - place->address < place->claimed) {
        return true;
    }
    while (address >= moved_address_of(config) && movifb_modbus_next_place(config, place)) {
        if (place->is_moved && address - place->address < place->claimed) {
            return true;
        }
    }
    return false;
}

bool movifb_modbus_is_among_params(const movifb_modbus_drive_config *config, uint16_t address)
{
    const movifb_params *params = params_of(config);
    if (params == NULL || params->count == 0 || address < config->params_offset) {
        return false;
    }
    const movifb_param *last = &params->entries[params->count - 1];
    uint32_t offset = (uint32_t)address - config->params_offset;
    return offset >= offset_of(params->entries) && offset < offset_of(last) + registers_of(last);
}
