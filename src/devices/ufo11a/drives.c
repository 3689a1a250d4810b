#include "drives.h"

#include "../../canopen/outputs.h"
#include "../../canopen/rpdos.h"
#include "../../core/drive_calls.h"
#include "../../movilink/stand_in.h"
#include "maps.h"

const movifb_drive *movifb_ufo11a_drive_at(const movifb_ufo11a *gateway, uint8_t address)
{
    const movifb_ufo11a_config *config = gateway->config;
    return halts_sbus(gateway->fault) ? NULL : config->drive_at(config->drives, address);
}

/* A drive on the SBus answers with as many words as it was sent. */
static size_t words_to_send(const movifb_ufo11a_route_v2 *route)
{
    return route->output_words > route->input_words ? route->output_words : route->input_words;
}

void movifb_ufo11a_set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)count;
    const movifb_ufo11a *gateway = user;
    for (unsigned i = 0; i < gateway->map_v2.count; i++) {
        const movifb_ufo11a_route_v2 *route = &gateway->map_v2.routes[i];
        const movifb_drive *drive = movifb_ufo11a_drive_at(gateway, route->address);
        bool is_away = ((gateway->missing_routes | gateway->returned_routes) >> i & 1) != 0;
        uint16_t outputs[MOVIFB_SBUS_WORDS] = {0};
        for (unsigned j = 0; !is_away && j < route->output_words; j++) {
            outputs[j] = words[route->output_word + j];
        }
        if (drive != NULL) {
            drive->set_outputs(drive->user, outputs, words_to_send(route));
        }
    }
}

/* Fills in one drive's words, which are zero on entry, and returns its status word. */
static uint16_t read_drive(const movifb_drive *drive, const movifb_ufo11a_route_v2 *route,
                           uint16_t *words)
{
    uint16_t stand_in = STATUS_MISSING;
    if (drive != NULL) {
        stand_in = route->status_place != STATUS_FIRST ? stand_in_status_of(drive) : 0;
        drive->get_inputs(drive->user, words, route->input_words);
    }
    if (stand_in == 0) {
        return route->status_place != NO_STATUS ? words[route->status_place - 1]
                                                : (uint16_t)MOVIFB_SEW_STATUS_READY;
    }
    for (unsigned i = 0; i < route->input_words; i++) {
        words[i] = i + 1 == route->status_place ? stand_in : 0;
    }
    return stand_in;
}

void movifb_ufo11a_get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)count;
    movifb_ufo11a *gateway = user;
    unsigned missing = 0;
    for (unsigned i = 0; i < gateway->map_v2.count; i++) {
        const movifb_ufo11a_route_v2 *route = &gateway->map_v2.routes[i];
        gateway->statuses[i] = read_drive(movifb_ufo11a_drive_at(gateway, route->address), route,
                                          words + route->input_word);
        if (movifb_sew_fault_of(gateway->statuses[i]) == MOVIFB_SEW_FAULT_SBUS_TIMEOUT) {
            missing |= 1U << i;
        }
    }
    gateway->returned_routes |= (uint8_t)(gateway->missing_routes & ~missing);
    gateway->missing_routes = (uint8_t)missing;
}

void movifb_ufo11a_readmit_drives(movifb_ufo11a *gateway)
{
    for (unsigned i = 0; i < gateway->map_v2.count; i++) {
        const movifb_ufo11a_route_v2 *route = &gateway->map_v2.routes[i];
        for (unsigned j = 0; (gateway->returned_routes >> i & 1) && j < route->output_words; j++) {
            unsigned word = route->output_word + j;
            unsigned index = gateway->node.image.outputs.index + word;
            gateway->values.words[word] = 0;
            movifb_rpdos_supersede(&gateway->node.rpdos, MOVIFB_PDO_ENTRY(index, 0, 16), 0);
        }
    }
    if (gateway->returned_routes != 0) {
        gateway->returned_routes = 0;
        movifb_ufo11a_set_outputs(gateway, gateway->values.words, MOVIFB_UFO11A_WORDS);
    }
}

void movifb_ufo11a_tell_drives(const movifb_ufo11a *gateway, movifb_event event)
{
    for (unsigned i = 0; i < gateway->map_v2.count; i++) {
        const movifb_drive *drive =
            movifb_ufo11a_drive_at(gateway, gateway->map_v2.routes[i].address);
        if (drive != NULL) {
            tell_drive(drive, event);
        }
    }
}

void movifb_ufo11a_attach_drives(movifb_ufo11a *gateway)
{
    gateway->missing_routes = gateway->returned_routes = 0;
    movifb_ufo11a_set_outputs(gateway, gateway->values.words, MOVIFB_UFO11A_WORDS);
}

static void detach_drives(movifb_ufo11a *gateway)
{
    /* The gate says nothing twice, but these may be other drives than the last time. */
    if (gateway->node.outputs.gate.last_event == MOVIFB_EVENT_DETACHED) {
        movifb_ufo11a_set_outputs(gateway, gateway->values.words, MOVIFB_UFO11A_WORDS);
        movifb_ufo11a_tell_drives(gateway, MOVIFB_EVENT_DETACHED);
    }
    movifb_can_outputs_stop(&gateway->node.outputs, MOVIFB_EVENT_DETACHED);
}

static bool store_map(const movifb_ufo11a_config *config, const movifb_ufo11a_map_v2 *map,
                      bool may_lose_places)
{
    if (config->store_map_v2 != NULL) {
        return config->store_map_v2(config->user, map);
    }
    movifb_ufo11a_map downgraded;
    bool fits = movifb_ufo11a_downgrade_map(&downgraded, map) || may_lose_places;
    return config->store_map == NULL || (fits && config->store_map(config->user, &downgraded));
}

movifb_result movifb_ufo11a_take_map(movifb_ufo11a *gateway, const movifb_ufo11a_map_v2 *map,
                                     bool may_lose_places)
{
    if (gateway->is_in_autosetup) {
        return MOVIFB_ERR_BUSY;
    }
    if (!movifb_ufo11a_is_valid_map(map)) {
        return MOVIFB_ERR_MAPPING;
    }
    if (!store_map(gateway->config, map, may_lose_places)) {
        return MOVIFB_ERR_NOT_STORED;
    }
    bool differs =
        map->count != gateway->map_v2.count ||
        memcmp(map->routes, gateway->map_v2.routes, map->count * sizeof *map->routes) != 0;
    if (differs) {
        detach_drives(gateway);
    }
    gateway->map_v2 = *map;
    movifb_ufo11a_downgrade_map(&gateway->map, map);
    if (differs) {
        movifb_ufo11a_attach_drives(gateway);
    }
    return MOVIFB_OK;
}

movifb_result movifb_ufo11a_set_map_v2(movifb_ufo11a *gateway, const movifb_ufo11a_map_v2 *map)
{
    return movifb_ufo11a_take_map(gateway, map, false);
}

movifb_result movifb_ufo11a_set_map(movifb_ufo11a *gateway, const movifb_ufo11a_map *map)
{
    movifb_ufo11a_map_v2 upgraded;
    movifb_ufo11a_upgrade_map(&upgraded, map);
    return movifb_ufo11a_set_map_v2(gateway, &upgraded);
}

void movifb_ufo11a_set_fault(movifb_ufo11a *gateway, uint8_t number)
{
    bool was_halted = halts_sbus(gateway->fault);
    if (was_halted && number != 0) {
        return;
    }
    if (halts_sbus(number)) {
        detach_drives(gateway);
        gateway->is_in_autosetup = false;
    }
    if (was_halted) {
        /* What came during the halt is stale. No drive hears this, since the halt still lasts. */
        movifb_can_outputs_stop(&gateway->node.outputs, MOVIFB_EVENT_DETACHED);
    }
    gateway->fault = number;
    if (was_halted) {
        movifb_ufo11a_attach_drives(gateway);
    }
}
