#include "flaws.h"

#include "integers.h"
#include "table.h"
#include "types.h"

static table_flaw check_integer(const movifb_param *param)
{
    if (movifb_integer_extend(param, (uint32_t)param->minimum) != (uint32_t)param->minimum ||
        movifb_integer_extend(param, (uint32_t)param->maximum) != (uint32_t)param->maximum) {
        return FLAW_WIDE_LIMIT;
    }
    bool has_bad_default = (param->flags & MOVIFB_WRITABLE) &&
                           movifb_integer_check(param, (uint32_t)param->initial) != MOVIFB_OK;
    return has_bad_default ? FLAW_DEFAULT : NO_FLAW;
}

static table_flaw check_entry(const movifb_params *params, const movifb_param *param)
{
    bool is_constant = (param->flags & MOVIFB_CONSTANT) != 0;
    if (is_constant && (param->flags & MOVIFB_WRITABLE)) {
        return FLAW_WRITABLE_CONSTANT;
    }
    if (has_field(param) && params->values == NULL) {
        return FLAW_NO_VALUES;
    }
    if (!is_constant && (param->flags & MOVIFB_NEEDS_INHIBIT) && params->is_inhibited == NULL) {
        return FLAW_NO_INHIBIT;
    }
    if (!is_plain(param)) {
        return params->types != NULL ? params->types->check(params, param) : FLAW_NO_TYPES;
    }
    return is_constant ? NO_FLAW : check_integer(param);
}

table_flaw movifb_params_check(const movifb_params *params, const movifb_param **culprit)
{
    *culprit = NULL;
    if (params == NULL) {
        return NO_FLAW;
    }
    if (params->entries == NULL) {
        return FLAW_NO_ENTRIES;
    }
    if (params->storage != NULL && params->storage->store == NULL) {
        return FLAW_NO_STORE;
    }
    uint32_t lowest_key = 0;
    table_flaw flaw = NO_FLAW;
    for (size_t i = 0; flaw == NO_FLAW && i < params->count; i++) {
        const movifb_param *param = *culprit = &params->entries[i];
        uint32_t key = key_of(param->index, param->subindex);
        flaw = key < lowest_key ? FLAW_UNSORTED : check_entry(params, param);
        lowest_key = key + 1;
    }
    return flaw;
}
