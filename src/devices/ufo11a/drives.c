#include "drives.h"

#include "../../canopen/outputs.h"
#include "../../canopen/rpdos.h"
#include "../../core/drive_calls.h"
#include "movifb/movilink/words.h"

const movifb_drive *movifb_ufo11a_drive_at(const movifb_ufo11a *gateway, uint8_t address)
{
    const movifb_ufo11a_config *config = gateway->config;
    return halts_sbus(gateway->fault) ? NULL : config->drive_at(config->drives, address);
}

static uint32_t bits_of_words(unsigned first, unsigned count)
{
    return ((UINT32_C(1) << count) - 1) << first;
}

static bool is_valid_route(const movifb_ufo11a_route *route)
{
    return route->address != 0 && route->address <= MOVIFB_SBUS_MAX_ADDRESS && route->words != 0 &&
           route->words <= MOVIFB_SBUS_WORDS &&
           route->output_word + route->words <= MOVIFB_UFO11A_WORDS &&
           route->input_word + route->words <= MOVIFB_UFO11A_WORDS;
}

bool movifb_ufo11a_is_valid_map(const movifb_ufo11a_map *map)
{
    uint32_t taken_inputs = 0;
    if (map->count > MOVIFB_UFO11A_DRIVES) {
        return false;
    }
    for (const movifb_ufo11a_route *route = map->routes; route != map->routes + map->count;
         route++) {
        if (!is_valid_route(route) ||
            (taken_inputs & bits_of_words(route->input_word, route->words))) {
            return false;
        }
        taken_inputs |= bits_of_words(route->input_word, route->words);
        for (const movifb_ufo11a_route *earlier = map->routes; earlier != route; earlier++) {
            if (earlier->address == route->address) {
                return false;
            }
        }
    }
    return true;
}

void movifb_ufo11a_set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)count;
    static const uint16_t zeros[MOVIFB_SBUS_WORDS];
    const movifb_ufo11a *gateway = user;
    for (unsigned i = 0; i < gateway->map.count; i++) {
        const movifb_ufo11a_route *route = &gateway->map.routes[i];
        const movifb_drive *drive = movifb_ufo11a_drive_at(gateway, route->address);
        if (drive != NULL) {
            bool is_away = ((gateway->missing_routes | gateway->returned_routes) >> i & 1) != 0;
            drive->set_outputs(drive->user, is_away ? zeros : words + route->output_word,
                               route->words);
        }
    }
}

void movifb_ufo11a_get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)count;
    movifb_ufo11a *gateway = user;
    unsigned missing = 0;
    for (unsigned i = 0; i < gateway->map.count; i++) {
        const movifb_ufo11a_route *route = &gateway->map.routes[i];
        const movifb_drive *drive = movifb_ufo11a_drive_at(gateway, route->address);
        if (drive != NULL) {
            drive->get_inputs(drive->user, words + route->input_word, route->words);
        } else {
            words[route->input_word] =
                movifb_sew_status_word(0, MOVIFB_SEW_STATE_24V, MOVIFB_SEW_FAULT_SBUS_TIMEOUT);
        }
        if (movifb_sew_fault_of(words[route->input_word]) == MOVIFB_SEW_FAULT_SBUS_TIMEOUT) {
            missing |= 1U << i;
        }
    }
    gateway->returned_routes |= (uint8_t)(gateway->missing_routes & ~missing);
    gateway->missing_routes = (uint8_t)missing;
}

void movifb_ufo11a_readmit_drives(movifb_ufo11a *gateway)
{
    for (unsigned i = 0; i < gateway->map.count; i++) {
        const movifb_ufo11a_route *route = &gateway->map.routes[i];
        for (unsigned j = 0; (gateway->returned_routes >> i & 1) && j < route->words; j++) {
            uint16_t *word = &gateway->values.words[route->output_word + j];
            *word = 0;
            movifb_rpdos_supersede(&gateway->node.rpdos, word, 0);
        }
    }
    if (gateway->returned_routes != 0) {
        gateway->returned_routes = 0;
        movifb_ufo11a_set_outputs(gateway, gateway->values.words, MOVIFB_UFO11A_WORDS);
    }
}

void movifb_ufo11a_tell_drives(const movifb_ufo11a *gateway, movifb_event event)
{
    for (unsigned i = 0; i < gateway->map.count; i++) {
        const movifb_drive *drive = movifb_ufo11a_drive_at(gateway, gateway->map.routes[i].address);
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

movifb_result movifb_ufo11a_set_map(movifb_ufo11a *gateway, const movifb_ufo11a_map *map)
{
    const movifb_ufo11a_config *config = gateway->config;
    if (gateway->is_in_autosetup) {
        return MOVIFB_ERR_BUSY;
    }
    if (!movifb_ufo11a_is_valid_map(map)) {
        return MOVIFB_ERR_MAPPING;
    }
    if (config->store_map != NULL && !config->store_map(config->user, map)) {
        return MOVIFB_ERR_NOT_STORED;
    }
    bool differs = map->count != gateway->map.count ||
                   memcmp(map->routes, gateway->map.routes, map->count * sizeof *map->routes) != 0;
    if (differs) {
        detach_drives(gateway);
    }
    gateway->map = *map;
    if (differs) {
        movifb_ufo11a_attach_drives(gateway);
    }
    return MOVIFB_OK;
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
