#include "blocks.h"
#include "table.h"
#include "typed.h"
#include "values.h"

static bool is_zero(const void *bytes, size_t length)
{
    static const movifb_wide_range zeros;
    return movifb_equal(bytes, &zeros, length);
}

/* Numbers that nothing would read are a mistake, which would leave a parameter unguarded. */
static bool has_misplaced_numbers(const movifb_param *param)
{
    const movifb_details *details = param->details;
    bool uses_own = param->type != MOVIFB_FLOAT && !is_wide_type(param->type);
    bool uses_wide = movifb_type_bytes(param->type) == MAX_VALUE_BYTES;
    if (!uses_own && (param->minimum | param->maximum | param->initial) != 0) {
        return true;
    }
    return details != NULL &&
           ((param->type != MOVIFB_FLOAT && !is_zero(&details->real, sizeof details->real)) ||
            (!uses_wide && !is_zero(&details->wide, sizeof details->wide)) ||
            (details->initial != NULL && details->count == 0));
}

static bool fits_type(const movifb_param *param, uint64_t bits)
{
    if (param->type == MOVIFB_FLOAT) {
        return (bits & (FLOAT_SIGN - 1)) <= FLOAT_LARGEST;
    }
    return param->type == MOVIFB_BOOL ? bits <= 1 : movifb_value_extend(param->type, bits) == bits;
}

static bool is_good_text(const movifb_param *param, const movifb_text *text)
{
    if (param->details->names_bits) {
        return !is_signed_type(param->type) && param->type != MOVIFB_BOOL && text->value >= 0 &&
               text->value < 8 * (int32_t)movifb_type_bytes(param->type);
    }
    return fits_type(param, movifb_value_widen(param->type, (uint32_t)text->value));
}

static bool has_good_texts(const movifb_param *param)
{
    const movifb_details *details = param->details;
    if (details->texts == NULL || details->text_count == 0) {
        return details->texts == NULL && details->text_count == 0 && !details->names_bits;
    }
    bool are_good = is_integer_type(param->type) || param->type == MOVIFB_BOOL;
    for (size_t i = 0; are_good && i < details->text_count; i++) {
        are_good = details->texts[i].text != NULL && is_good_text(param, &details->texts[i]);
    }
    return are_good;
}

static bool has_good_count(const movifb_param *param)
{
    unsigned count = param->details != NULL ? param->details->count : 0;
    return param->type == MOVIFB_STRING ? count >= 2 && count <= MAX_STRING_CHARS + 1
                                        : count <= MAX_ARRAY_ELEMENTS;
}

static bool has_index_to_itself(const movifb_params *params, const movifb_param *param)
{
    bool is_last = param + 1 == params->entries + params->count;
    return param->subindex == 0 && (is_last || param[1].index != param->index);
}

/* Two entries may share a whole field. A part of one means that a write would spill over. */
static bool overlaps_another(const movifb_params *params, const movifb_param *param)
{
    size_t end = param->offset + movifb_param_field_bytes(param);
    for (size_t i = 0; has_field(param) && i < params->count; i++) {
        const movifb_param *other = &params->entries[i];
        size_t other_end = other->offset + movifb_param_field_bytes(other);
        if (has_field(other) && other->offset < end && param->offset < other_end &&
            (other->offset != param->offset || other_end != end)) {
            return true;
        }
    }
    return false;
}

static table_flaw check_command(const movifb_params *params, const movifb_param *param)
{
    unsigned flags = param->flags & (MOVIFB_SETTING | MOVIFB_MAPPABLE);
    if (!is_for_whole_table(param->details->command) || flags != MOVIFB_WRITABLE ||
        is_array(param) || param->type > MOVIFB_U32) {
        return FLAW_COMMAND;
    }
    return params->storage != NULL && params->storage->store_all == NULL ? FLAW_NO_STORE_ALL
                                                                         : NO_FLAW;
}

static table_flaw check_details(const movifb_params *params, const movifb_param *param)
{
    if (param->details->count != 0 && !has_index_to_itself(params, param)) {
        return FLAW_SHARED_INDEX;
    }
    if (!has_good_texts(param)) {
        return FLAW_TEXTS;
    }
    return is_command(param) ? check_command(params, param) : NO_FLAW;
}

static table_flaw check_values(const movifb_param *param)
{
    if (param->type != MOVIFB_STRING && (!fits_type(param, movifb_value_limit(param, false)) ||
                                         !fits_type(param, movifb_value_limit(param, true)))) {
        return FLAW_WIDE_LIMIT;
    }
    bool uses_default = (param->flags & (MOVIFB_WRITABLE | MOVIFB_CONSTANT)) != 0;
    for (unsigned element = 0; uses_default && element < movifb_param_values(param); element++) {
        param_value value = movifb_value_default(param, element);
        if (movifb_value_check(param, &value) != MOVIFB_OK) {
            return FLAW_DEFAULT;
        }
    }
    return NO_FLAW;
}

static bool can_be_stored(const movifb_storage *storage, const movifb_param *param)
{
    bool needs_data = is_setting(param) && (is_array(param) || is_wide_type(param->type));
    return !needs_data || storage == NULL || (storage->load != NULL && storage->load_data != NULL);
}

table_flaw movifb_typed_check(const movifb_params *params, const movifb_param *param)
{
    if (param->type == MOVIFB_NUMBER ||
        (param->type > MOVIFB_FLOAT && !is_wide_type(param->type))) {
        return FLAW_UNKNOWN_TYPE;
    }
    if (!has_good_count(param)) {
        return FLAW_COUNT;
    }
    if (has_misplaced_numbers(param)) {
        return FLAW_MISPLACED_NUMBERS;
    }
    if (!can_be_stored(params->storage, param)) {
        return FLAW_NO_LOAD_DATA;
    }
    table_flaw flaw = param->details != NULL ? check_details(params, param) : NO_FLAW;
    if (flaw == NO_FLAW) {
        flaw = check_values(param);
    }
    return flaw == NO_FLAW && overlaps_another(params, param) ? FLAW_OVERLAP : flaw;
}
