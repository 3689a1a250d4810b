#include "json.h"
#include "parse.h"

static const char *unit_symbol(uint8_t quantity)
{
    static const char *const symbols[] = {
        [MOVIFB_SECONDS] = "s", [MOVIFB_RPM] = "rpm",   [MOVIFB_CELSIUS] = "\u00B0C",
        [MOVIFB_VOLTS] = "V",   [MOVIFB_AMPERES] = "A", [MOVIFB_PERCENT] = "%",
        [MOVIFB_HERTZ] = "Hz"};
    return quantity < MOVIFB_COUNT(symbols) ? symbols[quantity] : NULL;
}

static bool has_texts(const movifb_param *param)
{
    return param->details != NULL && param->details->text_count != 0;
}

static const char *format_of(const view_format *formats, const movifb_param *param)
{
    static const char *const by_type[] = {[MOVIFB_BOOL] = "bool",
                                          [MOVIFB_FLOAT] = "float",
                                          [MOVIFB_STRING] = "string",
                                          [MOVIFB_I64] = "wide",
                                          [MOVIFB_U64] = "wide"};
    if (param->details != NULL && param->details->command != 0) {
        return "command";
    }
    if (has_texts(param)) {
        return param->details->names_bits ? "bits" : "enumeration";
    }
    for (const view_format *format = formats; format != NULL && format->name != NULL; format++) {
        if (param->index >= format->first && param->index <= format->last) {
            return format->name;
        }
    }
    return by_type[param->type] != NULL ? by_type[param->type] : "decimal";
}

static void add_texts(cJSON *item, const movifb_details *details)
{
    cJSON *list = cJSON_AddArrayToObject(item, "texts");
    for (size_t i = 0; i < details->text_count; i++) {
        cJSON *entry = json_append(list);
        cJSON_AddNumberToObject(entry, details->names_bits ? "bit" : "value",
                                details->texts[i].value);
        json_add_text(entry, "text", details->texts[i].text);
    }
}

/* It asks a table of this entry alone, since the drive itself may be across the SBus. */
static void add_declared(cJSON *item, const char *name, const movifb_param *param,
                         movifb_access access)
{
    const movifb_params table = {.entries = param, .count = 1, .types = &movifb_all_types};
    access.index = param->index;
    movifb_params_access(&table, &access);
    const sim_value value = value_of_access(&access, param->type, 0);
    json_add_value(item, name, &value);
}

/* No access gives the limits of 64 bits. */
static void add_wide_limits(cJSON *item, const movifb_param *param)
{
    movifb_wide_range range =
        param->details != NULL ? param->details->wide : (movifb_wide_range){0};
    if (range.minimum == 0 && range.maximum == 0) {
        range.minimum = is_signed(param->type) ? INT64_MIN : 0;
        range.maximum = is_signed(param->type) ? INT64_MAX : (int64_t)UINT64_MAX;
    }
    json_add_value(item, "minimum",
                   &(sim_value){.type = param->type, .bits = (uint64_t)range.minimum});
    json_add_value(item, "maximum",
                   &(sim_value){.type = param->type, .bits = (uint64_t)range.maximum});
    json_add_value(item, "default",
                   &(sim_value){.type = param->type, .bits = (uint64_t)range.initial});
}

static void add_limits(cJSON *item, const movifb_param *param, uint8_t subindex)
{
    if (param->type == MOVIFB_STRING) {
        cJSON_AddNumberToObject(item, "max_length", param->details->count - 1);
        json_add_text(item, "default",
                      param->details->initial != NULL ? param->details->initial : "");
    } else if (is_64_bits(param->type)) {
        add_wide_limits(item, param);
    } else {
        add_declared(item, "minimum", param,
                     (movifb_access){.subindex = subindex, .service = MOVIFB_READ_MINIMUM});
        add_declared(item, "maximum", param,
                     (movifb_access){.subindex = subindex, .service = MOVIFB_READ_MAXIMUM});
        add_declared(item, "default", param,
                     (movifb_access){.subindex = subindex, .service = MOVIFB_READ_DEFAULT});
    }
}

/* A card may keep to the bus what its table calls writable. */
static bool is_writable(const view_unit *unit, const movifb_param *param)
{
    movifb_access trial = {.index = param->index,
                           .subindex = param->subindex,
                           .service = MOVIFB_TRY_WRITE,
                           .value = (uint32_t)param->initial};
    return (param->flags & MOVIFB_WRITABLE) &&
           (unit->keypad == NULL ||
            movifb_drive_access(unit->keypad, &trial) != MOVIFB_ERR_READ_ONLY);
}

static void add_names(cJSON *item, const view_unit *unit, const movifb_param *param,
                      uint8_t subindex)
{
    if (values_in(param) == 1) {
        param_key key = {.index = param->index,
                         .subindex = unit->address != 0 ? unit->address : subindex};
        json_add_text(item, "key", key_text(key));
        json_add_text(item, "name", param->name);
        return;
    }
    text key = {0};
    text name = {0};
    text_add(&key, "%u.%u", param->index, subindex);
    text_add(&name, "%s [%u]", param->name, subindex);
    json_add_text(item, "key", key.chars);
    json_add_text(item, "name", name.chars);
}

static void add_parameter(cJSON *item, const sim_view *view, const view_unit *unit,
                          const movifb_param *param, uint8_t subindex)
{
    movifb_access access = {.index = param->index, .subindex = subindex, .service = MOVIFB_READ};
    bool writable = is_writable(unit, param);
    add_names(item, unit, param, subindex);
    if (unit->keypad != NULL && movifb_drive_access(unit->keypad, &access) == MOVIFB_OK) {
        const sim_value value = value_of_access(&access, param->type, 0);
        json_add_value(item, "value", &value);
    } else {
        cJSON_AddNullToObject(item, "value");
    }
    json_add_text(item, "unit", unit_symbol(param->quantity));
    cJSON_AddNumberToObject(item, "exponent", param->exponent);
    json_add_text(item, "format", format_of(view->formats, param));
    if (has_texts(param)) {
        add_texts(item, param->details);
    }
    cJSON_AddBoolToObject(item, "writable", writable);
    if (writable) {
        add_limits(item, param, subindex);
    }
}

static uint32_t rank_at(const movifb_params *params, size_t position)
{
    if (params == NULL || position == params->count) {
        return UINT32_MAX;
    }
    return (uint32_t)params->entries[position].index << 8 | params->entries[position].subindex;
}

/* Merges the two sorted tables. */
void json_add_parameters(cJSON *reply, const sim_view *view, const view_unit *unit)
{
    cJSON *list = cJSON_AddArrayToObject(reply, "parameters");
    size_t in_card = 0;
    size_t in_drive = 0;
    for (;;) {
        uint32_t card_rank = rank_at(unit->card_params, in_card);
        uint32_t drive_rank = rank_at(unit->drive_params, in_drive);
        if (card_rank == UINT32_MAX && drive_rank == UINT32_MAX) {
            return;
        }
        const movifb_param *param = card_rank <= drive_rank
                                        ? &unit->card_params->entries[in_card]
                                        : &unit->drive_params->entries[in_drive];
        for (unsigned i = 0; i < values_in(param); i++) {
            add_parameter(json_append(list), view, unit, param, (uint8_t)(param->subindex + i));
        }
        in_card += card_rank <= drive_rank;
        in_drive += drive_rank <= card_rank;
    }
}
