#include <math.h>

#include "json.h"

cJSON *json_append(cJSON *array)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddItemToArray(array, object);
    return object;
}

void json_add_text(cJSON *object, const char *name, const char *chars)
{
    cJSON_AddItemToObject(object, name,
                          chars != NULL ? cJSON_CreateString(chars) : cJSON_CreateNull());
}

void json_add_health(cJSON *object, view_health health)
{
    static const char *const names[] = {"idle", "good", "warning", "fault"};
    json_add_text(object, "health", names[health]);
}

static void add_facts(cJSON *parent, const char *name, const view_facts *facts)
{
    cJSON *object = cJSON_AddObjectToObject(parent, name);
    for (size_t i = 0; i < facts->count; i++) {
        json_add_text(object, facts->items[i].name, facts->items[i].value);
    }
}

static void add_bits(cJSON *item, const view_word *word)
{
    cJSON *bits = cJSON_AddArrayToObject(item, "bits");
    for (unsigned i = 0; word->bit_names != NULL && i < WORD_BITS; i++) {
        if (word->bit_names[i] != NULL) {
            cJSON *bit = json_append(bits);
            cJSON_AddNumberToObject(bit, "bit", i);
            json_add_text(bit, "name", word->bit_names[i]);
            cJSON_AddBoolToObject(bit, "set", (word->value >> i) & 1);
        }
    }
}

static void add_words(cJSON *parent, const char *name, const view_words *words)
{
    cJSON *list = cJSON_AddArrayToObject(parent, name);
    for (const view_word *word = words->items; word != words->items + words->count; word++) {
        cJSON *item = json_append(list);
        json_add_text(item, "name", word->name);
        cJSON_AddNumberToObject(item, "value", word->value);
        json_add_text(item, "reading", word->reading);
        add_bits(item, word);
    }
}

static cJSON *speed_of(const view_unit *unit, double rpm)
{
    /* Adding 0 turns a negative zero into the plain one. */
    return unit->has_motor ? cJSON_CreateNumber(round(rpm * 10) / 10 + 0.0) : cJSON_CreateNull();
}

static void add_unit(cJSON *item, const view_unit *unit)
{
    json_add_text(item, "name", unit->name);
    cJSON_AddNumberToObject(item, "address", unit->address);
    json_add_text(item, "state", unit->state);
    json_add_health(item, unit->health);
    cJSON_AddNumberToObject(item, "fault", unit->fault);
    cJSON_AddBoolToObject(item, "virtual", unit->is_virtual);
    cJSON_AddBoolToObject(item, "offline", unit->is_offline);
    cJSON_AddBoolToObject(item, "local", unit->is_local);
    cJSON_AddItemToObject(item, "setpoint_rpm", speed_of(unit, unit->setpoint_rpm));
    cJSON_AddItemToObject(item, "speed_rpm", speed_of(unit, unit->speed_rpm));
    cJSON_AddItemToObject(item, "position",
                          unit->has_position ? cJSON_CreateNumber(unit->position)
                                             : cJSON_CreateNull());
    add_words(item, "outputs", &unit->outputs);
    add_words(item, "inputs", &unit->inputs);
}

static void add_leds(cJSON *state, const view_led *leds)
{
    static const char *const led_states[] = {"off", "on", "flashing", "blinking"};
    cJSON *list = cJSON_AddArrayToObject(state, "leds");
    for (size_t i = 0; i < VIEW_LEDS && leds[i].name != NULL; i++) {
        cJSON *item = json_append(list);
        json_add_text(item, "name", leds[i].name);
        json_add_text(item, "colour", leds[i].colour);
        json_add_text(item, "state", led_states[leds[i].state]);
    }
}

static void add_counters(cJSON *state, const view_counter *counters)
{
    cJSON *list = cJSON_AddArrayToObject(state, "counters");
    for (size_t i = 0; i < VIEW_FACTS && counters[i].name != NULL; i++) {
        cJSON *item = json_append(list);
        json_add_text(item, "name", counters[i].name);
        cJSON_AddNumberToObject(item, "value", counters[i].value);
        cJSON_AddBoolToObject(item, "error", counters[i].counts_errors);
    }
}

void json_add_view(cJSON *state, const sim_view *view)
{
    add_facts(state, "identity", &view->identity);
    cJSON *bus = cJSON_AddObjectToObject(state, "bus");
    json_add_text(bus, "state", view->bus_state);
    json_add_health(bus, view->bus_health);
    add_facts(bus, "details", &view->bus);
    add_leds(state, view->leds);
    add_counters(state, view->counters);
    cJSON *units = cJSON_AddArrayToObject(state, "units");
    for (size_t i = 0; i < view->unit_count; i++) {
        add_unit(json_append(units), &view->units[i]);
    }
}
