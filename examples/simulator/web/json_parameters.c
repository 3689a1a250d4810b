#include "catalogue.h"
#include "json.h"

static bool has_bit_names(const movifb_param *param)
{
    return param->details != NULL && param->details->text_count != 0 && param->details->names_bits;
}

static const char *format_of(const catalogue_entry *entry)
{
    static const char *const by_type[] = {[MOVIFB_BOOL] = "bool",
                                          [MOVIFB_FLOAT] = "float",
                                          [MOVIFB_STRING] = "string",
                                          [MOVIFB_I64] = "wide",
                                          [MOVIFB_U64] = "wide"};
    const movifb_param *param = &entry->param;
    if (param->details != NULL && param->details->command != 0) {
        return "command";
    }
    if (param->details != NULL && param->details->text_count != 0) {
        return param->details->names_bits ? "bits" : "enumeration";
    }
    if (entry->format != NULL) {
        return entry->format->name;
    }
    return by_type[param->type] != NULL ? by_type[param->type] : "decimal";
}

static void add_texts(cJSON *item, const catalogue_entry *entry)
{
    bool names_bits = has_bit_names(&entry->param);
    const movifb_text *texts = NULL;
    size_t count = catalogue_choices(entry, &texts);
    count = names_bits ? entry->param.details->text_count : count;
    cJSON *list = count != 0 ? cJSON_AddArrayToObject(item, "texts") : NULL;
    if (entry->format != NULL && entry->format->has_only_texts) {
        cJSON_AddTrueToObject(item, "only_texts");
    }
    for (size_t i = 0; i < count; i++) {
        cJSON *named = json_append(list);
        cJSON_AddNumberToObject(named, names_bits ? "bit" : "value", texts[i].value);
        json_add_text(named, "text", texts[i].text);
    }
}

static void add_limit(cJSON *item, const char *name, const catalogue_place *place,
                      movifb_service service)
{
    const sim_value value = catalogue_limit(&place->entry->param, place->subindex, service);
    json_add_value(item, name, &value);
}

static void add_limits(cJSON *item, const catalogue_place *place)
{
    const movifb_param *param = &place->entry->param;
    if (param->type == MOVIFB_STRING) {
        cJSON_AddNumberToObject(item, "max_length", param->details->count - 1);
        json_add_text(item, "default",
                      param->details->initial != NULL ? param->details->initial : "");
    } else {
        add_limit(item, "minimum", place, MOVIFB_READ_MINIMUM);
        add_limit(item, "maximum", place, MOVIFB_READ_MAXIMUM);
        add_limit(item, "default", place, MOVIFB_READ_DEFAULT);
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

static void add_names(cJSON *item, const catalogue_place *place)
{
    const catalogue_entry *entry = place->entry;
    json_add_text(item, "number", *entry->number != '\0' ? entry->number : NULL);
    if (values_in(&entry->param) == 1) {
        json_add_text(item, "key", key_text(place->key));
        json_add_text(item, "name", entry->param.name);
        return;
    }
    text key = {0};
    text name = {0};
    text_add(&key, "%u.%u", entry->param.index, place->subindex);
    text_add(&name, "%s [%u]", entry->param.name, place->subindex);
    json_add_text(item, "key", key.chars);
    json_add_text(item, "name", name.chars);
}

static void add_parameter(cJSON *item, const view_unit *unit, const catalogue_place *place)
{
    const catalogue_entry *entry = place->entry;
    bool writable = is_writable(unit, &entry->param);
    sim_value value;
    add_names(item, place);
    if (catalogue_read(place, unit, &value)) {
        json_add_value(item, "value", &value);
    } else {
        cJSON_AddNullToObject(item, "value");
    }
    json_add_text(item, "unit", catalogue_unit(entry));
    cJSON_AddNumberToObject(item, "exponent", entry->param.exponent);
    json_add_text(item, "format", format_of(entry));
    add_texts(item, entry);
    cJSON_AddBoolToObject(item, "writable", writable);
    if (writable) {
        add_limits(item, place);
    }
}

void json_add_parameters(cJSON *reply, const view_unit *unit)
{
    cJSON *list = cJSON_AddArrayToObject(reply, "parameters");
    for (catalogue_place place = {0}; catalogue_next(&place, unit);) {
        add_parameter(json_append(list), unit, &place);
    }
}
