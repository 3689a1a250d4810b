#include "ufo11a_map.h"

enum {
    MAP_INDEX = 65280,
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

void map_complain(const sim_state *state)
{
    state_complain(
        state, key_at(0),
        "each of the drives needs a line AAWOOII, with an address and input words of its own");
}

map_presence map_load(const sim_state *state, movifb_ufo11a_map *map)
{
    int64_t count = 0;
    if (state_get(state, key_at(0)) == NULL) {
        return MAP_ABSENT;
    }
    if (!get_number(state, 0, MOVIFB_UFO11A_DRIVES, &count)) {
        state_complain(state, key_at(0), "the gateway takes 0 to 8 drives");
        return MAP_DAMAGED;
    }
    *map = (movifb_ufo11a_map){.count = (uint8_t)count};
    for (unsigned i = 0; i < map->count; i++) {
        int64_t number = 0;
        if (!get_number(state, i + 1, UINT32_MAX, &number) ||
            number / ADDRESS_UNIT > MOVIFB_SBUS_MAX_ADDRESS) {
            map_complain(state);
            return MAP_DAMAGED;
        }
        movifb_ufo11a_route *route = &map->routes[i];
        *route = (movifb_ufo11a_route){
            .address = (uint8_t)(number / ADDRESS_UNIT),
            .words = (uint8_t)(number % ADDRESS_UNIT / WORDS_UNIT),
            .output_word = (uint8_t)(number % WORDS_UNIT / OUTPUT_UNIT),
            .input_word = (uint8_t)(number % OUTPUT_UNIT),
        };
        map->is_expert |= route->words != MOVIFB_SBUS_WORDS ||
                          route->output_word != i * MOVIFB_SBUS_WORDS ||
                          route->input_word != route->output_word;
    }
    return MAP_PRESENT;
}

bool map_store(void *user, const movifb_ufo11a_map *map)
{
    state_change changes[1 + MOVIFB_UFO11A_DRIVES] = {
        {.key = key_at(0), .value = value_of_number(map->count)}};
    for (unsigned i = 0; i < MOVIFB_UFO11A_DRIVES; i++) {
        const movifb_ufo11a_route *route = &map->routes[i];
        changes[i + 1] = (state_change){
            .key = key_at(i + 1),
            .value = value_of_number(route->address * ADDRESS_UNIT + route->words * WORDS_UNIT +
                                     route->output_word * OUTPUT_UNIT + route->input_word),
            .removes = i >= map->count,
        };
    }
    return state_save(user, changes, MOVIFB_COUNT(changes));
}
