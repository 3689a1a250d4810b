#include "ufo11a_map.h"

#include "literal.h"
#include "ufo11a_route.h"

enum {
    /* A drive is the decimal number AAWOOII: address, words, first output, first input. */
    ADDRESS_UNIT = 100000,
    WORDS_UNIT = 10000,
    OUTPUT_UNIT = 100
};

static param_key key_at(unsigned subindex)
{
    return (param_key){.index = MAP_INDEX, .subindex = (uint8_t)subindex};
}

static bool get_number(const sim_state *state, unsigned subindex, int64_t maximum, int64_t *number)
{
    const char *literal = state_get(state, key_at(subindex));
    return literal != NULL && parse_number(literal, 0, maximum, number);
}

static bool is_as_autosetup(unsigned position, unsigned first_word, unsigned words)
{
    return words == MOVIFB_SBUS_WORDS && first_word == position * MOVIFB_SBUS_WORDS;
}

void map_complain(const sim_state *state)
{
    state_complain(
        state, key_at(0),
        "each of the drives needs a line AAWOOII, with an address and input words of its own");
}

static bool load_numbers(const sim_state *state, movifb_ufo11a_map *map)
{
    int64_t count = 0;
    if (!get_number(state, 0, MOVIFB_UFO11A_DRIVES, &count)) {
        state_complain(state, key_at(0), "the gateway takes 0 to 8 drives");
        return false;
    }
    *map = (movifb_ufo11a_map){.count = (uint8_t)count};
    for (unsigned i = 0; i < map->count; i++) {
        int64_t number = 0;
        if (!get_number(state, i + 1, UINT32_MAX, &number) ||
            number / ADDRESS_UNIT > MOVIFB_SBUS_MAX_ADDRESS) {
            map_complain(state);
            return false;
        }
        movifb_ufo11a_route *route = &map->routes[i];
        *route = (movifb_ufo11a_route){
            .address = (uint8_t)(number / ADDRESS_UNIT),
            .words = (uint8_t)(number % ADDRESS_UNIT / WORDS_UNIT),
            .output_word = (uint8_t)(number % WORDS_UNIT / OUTPUT_UNIT),
            .input_word = (uint8_t)(number % OUTPUT_UNIT),
        };
        map->is_expert |= !is_as_autosetup(i, route->output_word, route->words) ||
                          !is_as_autosetup(i, route->input_word, route->words);
    }
    return true;
}

/* Adds a drive to the map, or says why not. */
static void add_drive(movifb_ufo11a_map_v2 *map, uint8_t address, const char *line, text *problem)
{
    movifb_ufo11a_route_v2 route = {.address = address};
    const char *cause = map->count < MOVIFB_UFO11A_DRIVES ? route_parse(&route, line)
                                                          : "the gateway takes at most 8 drives";
    if (cause != NULL) {
        text_add(problem, "%s", cause);
        return;
    }
    for (const movifb_ufo11a_route_v2 *other = map->routes; other != map->routes + map->count;
         other++) {
        if (route.input_word < other->input_word + other->input_words &&
            other->input_word < route.input_word + route.input_words) {
            text_add(problem, "it shares an input word with drive %u", other->address);
            return;
        }
    }
    map->is_expert |= !is_as_autosetup(map->count, route.output_word, route.output_words) ||
                      !is_as_autosetup(map->count, route.input_word, route.input_words);
    map->routes[map->count++] = route;
}

static bool load_lines(const sim_state *state, movifb_ufo11a_map_v2 *map)
{
    *map = (movifb_ufo11a_map_v2){.format = MOVIFB_UFO11A_MAP_V2};
    for (uint8_t address = 1; address <= MOVIFB_SBUS_MAX_ADDRESS; address++) {
        const char *line = state_get(state, key_of_drive(address));
        text problem = {0};
        if (line != NULL) {
            add_drive(map, address, line, &problem);
        }
        if (problem.length != 0) {
            state_complain(state, key_of_drive(address), problem.chars);
            return false;
        }
    }
    return true;
}

bool map_load(const sim_state *state, stored_map *map, movifb_ufo11a_config *config)
{
    bool has_numbers = state_get(state, key_at(0)) != NULL;
    if (!load_lines(state, &map->of_lines)) {
        return false;
    }
    if (map->of_lines.count != 0) {
        if (has_numbers) {
            state_complain(state, key_at(0), "this map has no effect, since there are drive lines");
        }
        config->map_v2 = &map->of_lines;
        return true;
    }
    config->map = has_numbers ? &map->of_numbers : NULL;
    return !has_numbers || load_numbers(state, &map->of_numbers);
}

static bool keeps_numbers(const sim_state *state, const movifb_ufo11a_map_v2 *map)
{
    bool keeps = true;
    for (uint8_t address = 1; address <= MOVIFB_SBUS_MAX_ADDRESS; address++) {
        keeps &= state_get(state, key_of_drive(address)) == NULL;
    }
    for (unsigned i = 0; i < map->count; i++) {
        const movifb_ufo11a_route_v2 *route = &map->routes[i];
        keeps &= route->output_words == route->input_words && route->status_place == 1;
    }
    return keeps || map->count == 0; /* without a line, it would be no map at all */
}

bool map_store(void *user, const movifb_ufo11a_map_v2 *map)
{
    bool in_numbers = keeps_numbers(user, map);
    state_change changes[1 + MOVIFB_UFO11A_DRIVES + MOVIFB_SBUS_MAX_ADDRESS] = {
        {.key = key_at(0), .value = value_of_number(map->count), .removes = !in_numbers}};
    state_change *lines = changes + MOVIFB_UFO11A_DRIVES; /* by address */
    for (uint8_t address = 1; address <= MOVIFB_SBUS_MAX_ADDRESS; address++) {
        lines[address] = (state_change){.key = key_of_drive(address), .removes = true};
    }
    for (unsigned i = 0; i < MOVIFB_UFO11A_DRIVES; i++) {
        const movifb_ufo11a_route_v2 *route = &map->routes[i];
        changes[i + 1] = (state_change){
            .key = key_at(i + 1),
            .value =
                value_of_number(route->address * ADDRESS_UNIT + route->input_words * WORDS_UNIT +
                                route->output_word * OUTPUT_UNIT + route->input_word),
            .removes = i >= map->count || !in_numbers,
        };
        if (i < map->count && !in_numbers) {
            text line = {0};
            text_add_route(&line, route);
            literal_parse_bare_string(&lines[route->address].value, line.chars);
            lines[route->address].removes = false;
        }
    }
    return state_save(user, changes, MOVIFB_COUNT(changes));
}
