#include <movifb/movilink/words.h>
#include <string.h>

#include "views.h"

enum {
    INDEX_STATUS = 8310,
    INDEX_WORD_COUNT = 8451,
    INDEX_NODE_ID = 8454
};

static void show_bus(sim_view *view, const movifb_ufo11a *gateway)
{
    const movifb_canopen_node *node = &gateway->node;
    view_fact(&view->bus, "Node id", "%u", view_peek(&gateway->parameters, INDEX_NODE_ID));
    view_fact(&view->bus, "Process words", "%u", view_peek(&gateway->parameters, INDEX_WORD_COUNT));
    view_canopen_node(view, node);
    movifb_ufo11a_leds lit = movifb_ufo11a_get_leds(gateway);
    const view_led leds[] = {
        {"COMM", "green", lit.comm},        {"GUARD", "green", lit.guard},
        {"STATE", "green", lit.state},      {"BUS-F", "red", lit.bus_fault},
        {"SYS-F", "red", lit.system_fault}, {"USER", "green", lit.user},
    };
    memcpy(view->leds, leds, sizeof leds);
}

static void add_gateway(sim_view *view, const movifb_ufo11a *gateway)
{
    view_unit *unit = view_add_unit(view, "Gateway", 0);
    unit->is_virtual = true;
    unit->keypad = &gateway->parameters;
    unit->card_params = gateway->parameters.params;
    unit->fault = movifb_sew_fault_of((uint16_t)view_peek(unit->keypad, INDEX_STATUS));
    if (unit->fault != 0) {
        unit->state = "Fault";
        unit->health = HEALTH_FAULT;
    } else {
        unit->state = gateway->is_in_autosetup ? "Autosetup" : "Ready";
        unit->health = gateway->is_in_autosetup ? HEALTH_WARNING : HEALTH_GOOD;
    }
}

/* A real drive cannot list its parameters by name, so it is offered those of the virtual one. */
static const movifb_params *params_of_real_drive(void)
{
    static movifb_param table[MOVIDRIVE_PARAMS];
    static const movifb_params params = {.entries = table, .count = MOVIDRIVE_PARAMS};
    movidrive_fill_table(table, true);
    return &params;
}

static view_unit *add_drive(sim_view *view, sbus_line *sbus, uint8_t address, size_t word_count)
{
    view_unit *unit = view_add_unit(view, "Drive", address);
    sbus_station *station = sbus_station_at(sbus, address);
    if (station != NULL) {
        view_movidrive(unit, &station->unit, word_count);
        unit->is_offline = station->is_offline;
        unit->keypad = station->is_offline ? NULL : &station->unit.drive;
    } else {
        unit->drive_params = params_of_real_drive();
    }
    return unit;
}

/* Without a virtual drive that answers, it shows what the master gets in its place. */
static void show_inputs(view_unit *unit, const movifb_ufo11a_route_v2 *route,
                        const uint16_t *inputs)
{
    unit->inputs.count = 0;
    for (size_t i = 0; i < route->input_words; i++) {
        if (i + 1 == route->status_place) {
            view_sew_status(unit, inputs[i]);
        } else {
            view_add_word(&unit->inputs, NULL, inputs[i]);
        }
    }
}

static void add_mapped_drive(sim_view *view, sbus_line *sbus, const movifb_ufo11a_route_v2 *route,
                             const uint16_t *inputs)
{
    view_unit *unit = add_drive(view, sbus, route->address, MOVIFB_SBUS_WORDS);
    bool has_status = route->status_place != 0;
    bool is_missing = has_status ? movifb_sew_fault_of(inputs[route->status_place - 1]) ==
                                       MOVIFB_SEW_FAULT_SBUS_TIMEOUT
                                 : sbus_misses(sbus, route->address);
    if (!has_status && is_missing) {
        unit->inputs.count = 0;
        view_sew_status(
            unit, movifb_sew_status_word(0, MOVIFB_SEW_STATE_24V, MOVIFB_SEW_FAULT_SBUS_TIMEOUT));
    } else if (!has_status && !unit->is_virtual) {
        unit->state = "No status word";
    }
    if (!unit->is_virtual || is_missing) {
        show_inputs(unit, route, inputs);
    }
    unit->outputs.count = unit->is_virtual ? route->output_words : 0;
    unit->inputs.count = route->input_words;
}

static const movifb_ufo11a_route_v2 *route_to(const movifb_ufo11a_map_v2 *map, uint8_t address)
{
    for (size_t i = 0; i < map->count; i++) {
        if (map->routes[i].address == address) {
            return &map->routes[i];
        }
    }
    return NULL;
}

void view_ufo11a(sim_view *view, const movifb_ufo11a *gateway, sbus_line *sbus)
{
    const movifb_drive *bus_side = &gateway->parameters;
    view_fact(&view->identity, "Vendor", "SEW-EURODRIVE");
    view_fact(&view->identity, "Product", "UFO11A");
    view_fact(&view->identity, "Firmware", "%u", view_peek(bus_side, MOVIFB_SEW_INDEX_FIRMWARE));
    view_fact(&view->identity, "Drives in the map", "%u", gateway->map_v2.count);
    show_bus(view, gateway);
    view->formats = sew_formats;
    add_gateway(view, gateway);
    uint16_t inputs[MOVIFB_UFO11A_WORDS] = {0};
    bus_side->get_inputs(bus_side->user, inputs, MOVIFB_UFO11A_WORDS);
    for (uint8_t address = 1; address <= MOVIFB_SBUS_MAX_ADDRESS; address++) {
        const movifb_ufo11a_route_v2 *route = route_to(&gateway->map_v2, address);
        if (route != NULL) {
            add_mapped_drive(view, sbus, route, inputs + route->input_word);
        } else if (sbus_station_at(sbus, address) != NULL) {
            view_unit *unit = add_drive(view, sbus, address, 0);
            unit->state = "Not in the map";
            unit->health = HEALTH_WARNING;
        }
    }
}
