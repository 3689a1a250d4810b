#include "catalogue.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static catalogue_entry *entries;
static size_t count;
static bool has_gateway, names_hold_numbers;

/* --- Filling */

static const view_format *format_of(const view_format *formats, uint16_t index)
{
    for (; formats != NULL && formats->name != NULL; formats++) {
        if (index >= formats->first && index <= formats->last) {
            return formats;
        }
    }
    return NULL;
}

/* SEW's names begin with the number, as in "P130 Ramp up". WEG's number is the index. */
static void add_entry(const sim_view *view, const view_unit *unit, const movifb_param *param)
{
    catalogue_entry *entry = &entries[count++];
    const char *name = param->name != NULL ? param->name : "";
    size_t digits = *name == 'P' ? strspn(name + 1, "0123456789") : 0;
    *entry = (catalogue_entry){.param = *param,
                               .is_behind_gateway = unit->address != 0,
                               .name = name,
                               .format = format_of(view->formats, param->index)};
    /* A gateway gives its drives' indexes meanings of its own. */
    if (has_gateway && unit->address == 0 && entry->format != NULL &&
        entry->format->texts != NULL) {
        entry->format = NULL;
    }
    if (digits != 0 && name[1 + digits] == ' ') {
        (void)snprintf(entry->number, sizeof entry->number, "%.*s", (int)digits + 1, name);
        entry->name += digits + 2;
        names_hold_numbers = true;
    } else if (view->numbers_are_indexes) {
        (void)snprintf(entry->number, sizeof entry->number, "P%04u", param->index);
    }
}

static size_t count_of(const movifb_params *params)
{
    return params != NULL ? params->count : 0;
}

static uint32_t rank_at(const movifb_params *params, size_t position)
{
    if (position == count_of(params)) {
        return UINT32_MAX;
    }
    return (uint32_t)params->entries[position].index << 8 | params->entries[position].subindex;
}

/* Merges the two sorted tables. */
static bool add_unit(const sim_view *view, const view_unit *unit)
{
    size_t most = count + count_of(unit->card_params) + count_of(unit->drive_params);
    catalogue_entry *grown = realloc(entries, (most + 1) * sizeof *entries);
    if (grown == NULL) {
        return false;
    }
    entries = grown;
    for (size_t in_card = 0, in_drive = 0;;) {
        uint32_t card_rank = rank_at(unit->card_params, in_card);
        uint32_t drive_rank = rank_at(unit->drive_params, in_drive);
        if (card_rank == UINT32_MAX && drive_rank == UINT32_MAX) {
            return true;
        }
        add_entry(view, unit,
                  card_rank <= drive_rank ? &unit->card_params->entries[in_card]
                                          : &unit->drive_params->entries[in_drive]);
        in_card += card_rank <= drive_rank;
        in_drive += drive_rank <= card_rank;
    }
}

/* --- Finding */

static bool is_behind_gateway(param_key key)
{
    return has_gateway && key.subindex != 0;
}

const catalogue_entry *catalogue_find(param_key key)
{
    unsigned subindex = is_behind_gateway(key) ? 0 : key.subindex;
    for (const catalogue_entry *entry = entries; entry != entries + count; entry++) {
        const movifb_param *param = &entry->param;
        if (entry->is_behind_gateway == is_behind_gateway(key) && param->index == key.index &&
            subindex >= param->subindex && subindex < param->subindex + values_in(param)) {
            return entry;
        }
    }
    return NULL;
}

/* Where no name holds a number, the index serves as one. */
static bool has_number(const catalogue_entry *entry, int64_t number)
{
    if (!names_hold_numbers) {
        return entry->param.index == number;
    }
    return *entry->number != '\0' && strtol(entry->number + 1, NULL, 10) == number;
}

const catalogue_entry *catalogue_with_number(int64_t number)
{
    for (const catalogue_entry *entry = entries; entry != entries + count; entry++) {
        if (has_number(entry, number)) {
            return entry;
        }
    }
    return NULL;
}

static bool is_called(const catalogue_entry *entry, const char *name)
{
    int64_t number = 0;
    if (toupper((unsigned char)*name) == 'P' && parse_number(name + 1, 0, UINT16_MAX, &number)) {
        return has_number(entry, number);
    }
    return is_same_name(entry->name, name) ||
           (entry->param.name != NULL && is_same_name(entry->param.name, name));
}

static const char *look_up(const char *name, bool has_subindex, param_key *key)
{
    const char *problem = "no parameter has this name, and an index must be a number from 0 to "
                          "65535; the console's list shows them";
    for (const catalogue_entry *entry = entries; entry != entries + count; entry++) {
        if (!is_called(entry, name)) {
            continue;
        }
        if (entry->is_behind_gateway == is_behind_gateway(*key)) {
            key->index = entry->param.index;
            key->subindex = has_subindex ? key->subindex : entry->param.subindex;
            return NULL;
        }
        problem = entry->is_behind_gateway
                      ? "only the drives have this parameter: add an SBus address, as in P130.1"
                      : "only the gateway has this parameter: leave the SBus address out";
    }
    return problem;
}

bool catalogue_fill(const sim_view *view)
{
    has_gateway = view->unit_count > 1;
    parse_take_names(look_up);
    return add_unit(view, &view->units[0]) && (!has_gateway || add_unit(view, &view->units[1]));
}

/* --- Walking */

bool catalogue_next(catalogue_place *place, const view_unit *unit)
{
    const catalogue_entry *entry = place->entry;
    if (entry != NULL && place->subindex + 1U < entry->param.subindex + values_in(&entry->param)) {
        place->subindex++;
    } else {
        entry = entry != NULL ? entry + 1 : entries;
        while (entry != entries + count && entry->is_behind_gateway != (unit->address != 0)) {
            entry++;
        }
        if (entry == entries + count) {
            return false;
        }
        place->entry = entry;
        place->subindex = entry->param.subindex;
    }
    place->key = (param_key){.index = entry->param.index,
                             .subindex = unit->address != 0 ? unit->address : place->subindex};
    return true;
}

bool catalogue_read(const catalogue_place *place, const view_unit *unit, sim_value *value)
{
    movifb_access access = {
        .index = place->key.index, .subindex = place->subindex, .service = MOVIFB_READ};
    if (unit->keypad == NULL || movifb_drive_access(unit->keypad, &access) != MOVIFB_OK) {
        return false;
    }
    *value = value_of_access(&access, place->entry->param.type, 0);
    return true;
}

/* --- Describing */

/* No access gives the limits of 64 bits. */
static sim_value wide_limit(const movifb_param *param, movifb_service service)
{
    movifb_wide_range range =
        param->details != NULL ? param->details->wide : (movifb_wide_range){0};
    if (range.minimum == 0 && range.maximum == 0) {
        range.minimum = is_signed(param->type) ? INT64_MIN : 0;
        range.maximum = is_signed(param->type) ? INT64_MAX : (int64_t)UINT64_MAX;
    }
    int64_t limit = service == MOVIFB_READ_MINIMUM ? range.minimum : range.maximum;
    return (sim_value){.type = param->type,
                       .bits = (uint64_t)(service == MOVIFB_READ_DEFAULT ? range.initial : limit)};
}

/* It asks a table of this entry alone, since the drive itself may be across the SBus. */
sim_value catalogue_limit(const movifb_param *param, uint8_t subindex, movifb_service service)
{
    if (is_64_bits(param->type)) {
        return wide_limit(param, service);
    }
    const movifb_params table = {.entries = param, .count = 1, .types = &movifb_all_types};
    movifb_access access = {
        .index = param->index, .subindex = subindex, .service = (uint8_t)service};
    movifb_params_access(&table, &access);
    return value_of_access(&access, param->type, 0);
}

size_t catalogue_choices(const catalogue_entry *entry, const movifb_text **texts)
{
    const movifb_details *details = entry->param.details;
    if (details != NULL && details->text_count != 0) {
        *texts = details->texts;
        return details->names_bits ? 0 : details->text_count;
    }
    if (entry->format == NULL) {
        return 0;
    }
    *texts = entry->format->texts;
    return entry->format->text_count;
}

const char *catalogue_choice_name(const catalogue_entry *entry, int64_t value)
{
    const movifb_text *texts = NULL;
    for (size_t i = catalogue_choices(entry, &texts); i-- != 0;) {
        if (texts[i].value == value) {
            return texts[i].text;
        }
    }
    return NULL;
}

const char *catalogue_unit(const catalogue_entry *entry)
{
    static const char *const symbols[] = {
        [MOVIFB_SECONDS] = "s", [MOVIFB_RPM] = "rpm",   [MOVIFB_CELSIUS] = "\u00B0C",
        [MOVIFB_VOLTS] = "V",   [MOVIFB_AMPERES] = "A", [MOVIFB_PERCENT] = "%",
        [MOVIFB_HERTZ] = "Hz"};
    return entry->param.quantity < MOVIFB_COUNT(symbols) ? symbols[entry->param.quantity] : NULL;
}
