#include "view.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

void view_fact(view_facts *facts, const char *name, const char *format, ...)
{
    assert(facts->count < VIEW_FACTS);
    struct view_fact *fact = &facts->items[facts->count++];
    fact->name = name;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(fact->value, sizeof fact->value, format, arguments);
    va_end(arguments);
}

view_unit *view_add_unit(sim_view *view, const char *name, uint8_t address)
{
    assert(view->unit_count < VIEW_UNITS);
    view_unit *unit = &view->units[view->unit_count++];
    unit->name = name;
    unit->address = address;
    return unit;
}

view_word *view_add_word(view_words *words, const char *name, uint16_t value)
{
    assert(words->count < VIEW_WORDS);
    view_word *word = &words->items[words->count++];
    *word = (view_word){.name = name, .value = value};
    return word;
}

void view_reading(view_word *word, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(word->reading, sizeof word->reading, format, arguments);
    va_end(arguments);
}

void view_without_power(sim_view *view)
{
    view->bus_state = "No power";
    view->bus_health = HEALTH_IDLE;
    view->bus.count = 0;
    for (size_t i = 0; i < VIEW_LEDS; i++) {
        view->leds[i].state = MOVIFB_LED_OFF;
    }
    for (view_unit *unit = view->units; unit != view->units + view->unit_count; unit++) {
        *unit = (view_unit){.name = unit->name,
                            .state = "No power",
                            .address = unit->address,
                            .is_virtual = unit->is_virtual,
                            .has_motor = unit->has_motor,
                            .card_params = unit->card_params,
                            .drive_params = unit->drive_params};
    }
}

uint32_t view_peek(const movifb_drive *drive, uint16_t index)
{
    movifb_access access = {.index = index, .service = MOVIFB_READ};
    return movifb_drive_access(drive, &access) == MOVIFB_OK ? access.value : 0;
}
