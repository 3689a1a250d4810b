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

static const char *format_of(const view_format *formats, uint16_t index)
{
    for (const view_format *format = formats; format->name != NULL; format++) {
        if (index >= format->first && index <= format->last) {
            return format->name;
        }
    }
    return "decimal";
}

static void add_limits(cJSON *item, const movifb_param *param)
{
    int64_t minimum = number_of((uint32_t)param->minimum, param->type);
    int64_t maximum = number_of((uint32_t)param->maximum, param->type);
    if (minimum == 0 && maximum == 0) {
        int64_t range = INT64_C(1) << 8 * MOVIFB_TYPE_BYTES(param->type);
        minimum = param->type <= MOVIFB_I32 ? -range / 2 : 0;
        maximum = minimum + range - 1;
    }
    cJSON_AddNumberToObject(item, "minimum", (double)minimum);
    cJSON_AddNumberToObject(item, "maximum", (double)maximum);
    cJSON_AddNumberToObject(item, "default",
                            (double)number_of((uint32_t)param->initial, param->type));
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

static void add_parameter(cJSON *item, const sim_view *view, const view_unit *unit,
                          const movifb_param *param)
{
    movifb_access access = {
        .index = param->index, .subindex = param->subindex, .service = MOVIFB_READ};
    param_key key = {.index = param->index,
                     .subindex = unit->address != 0 ? unit->address : param->subindex};
    bool is_read = unit->keypad != NULL && movifb_drive_access(unit->keypad, &access) == MOVIFB_OK;
    bool writable = is_writable(unit, param);
    json_add_text(item, "key", key_text(key));
    json_add_text(item, "name", param->name);
    cJSON_AddItemToObject(item, "value",
                          is_read ? cJSON_CreateNumber((double)number_of(access.value, param->type))
                                  : cJSON_CreateNull());
    json_add_text(item, "unit", unit_symbol(param->quantity));
    cJSON_AddNumberToObject(item, "exponent", param->exponent);
    json_add_text(item, "format", format_of(view->formats, param->index));
    cJSON_AddBoolToObject(item, "writable", writable);
    if (writable) {
        add_limits(item, param);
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
        add_parameter(json_append(list), view, unit,
                      card_rank <= drive_rank ? &unit->card_params->entries[in_card]
                                              : &unit->drive_params->entries[in_drive]);
        in_card += card_rank <= drive_rank;
        in_drive += drive_rank <= card_rank;
    }
}
