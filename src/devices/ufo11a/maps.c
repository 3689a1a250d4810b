#include "maps.h"

static uint32_t bits_of_words(unsigned first, unsigned count)
{
    return ((UINT32_C(1) << count) - 1) << first;
}

static bool is_valid_run(unsigned first, unsigned count)
{
    return count != 0 && count <= MOVIFB_SBUS_WORDS && first + count <= MOVIFB_UFO11A_WORDS;
}

static bool is_valid_route(const movifb_ufo11a_route_v2 *route)
{
    return route->address != 0 && route->address <= MOVIFB_SBUS_MAX_ADDRESS &&
           is_valid_run(route->output_word, route->output_words) &&
           is_valid_run(route->input_word, route->input_words) &&
           route->status_place <= route->input_words;
}

bool movifb_ufo11a_is_valid_map(const movifb_ufo11a_map_v2 *map)
{
    uint32_t taken_inputs = 0;
    if (map->format != MOVIFB_UFO11A_MAP_V2 || map->count > MOVIFB_UFO11A_DRIVES) {
        return false;
    }
    for (const movifb_ufo11a_route_v2 *route = map->routes; route != map->routes + map->count;
         route++) {
        if (!is_valid_route(route) ||
            (taken_inputs & bits_of_words(route->input_word, route->input_words))) {
            return false;
        }
        taken_inputs |= bits_of_words(route->input_word, route->input_words);
        for (const movifb_ufo11a_route_v2 *earlier = map->routes; earlier != route; earlier++) {
            if (earlier->address == route->address) {
                return false;
            }
        }
    }
    return true;
}

void movifb_ufo11a_upgrade_map(movifb_ufo11a_map_v2 *upgraded, const movifb_ufo11a_map *map)
{
    upgraded->format = MOVIFB_UFO11A_MAP_V2;
    upgraded->count = map->count;
    upgraded->is_expert = map->is_expert;
    for (unsigned i = 0; i < MOVIFB_UFO11A_DRIVES; i++) {
        const movifb_ufo11a_route *route = &map->routes[i];
        upgraded->routes[i] =
            (movifb_ufo11a_route_v2){.address = route->address,
                                     .output_word = route->output_word,
                                     .output_words = route->words,
                                     .input_word = route->input_word,
                                     .input_words = route->words,
                                     .status_place = i < map->count ? STATUS_FIRST : NO_STATUS};
    }
}

bool movifb_ufo11a_downgrade_map(movifb_ufo11a_map *downgraded, const movifb_ufo11a_map_v2 *map)
{
    bool is_whole = true;
    downgraded->count = map->count;
    downgraded->is_expert = map->is_expert;
    for (unsigned i = 0; i < MOVIFB_UFO11A_DRIVES; i++) {
        const movifb_ufo11a_route_v2 *route = &map->routes[i];
        downgraded->routes[i] = (movifb_ufo11a_route){
            .address = route->address,
            .words =
                route->output_words < route->input_words ? route->output_words : route->input_words,
            .output_word = route->output_word,
            .input_word = route->input_word};
        is_whole &= i >= map->count || (route->output_words == route->input_words &&
                                        route->status_place == STATUS_FIRST);
    }
    return is_whole;
}
