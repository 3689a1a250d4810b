/* slcan's lines, and the simulator's state file. */
#include <movifb/posix/can.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "devices/ufo11a_route.h"
#include "harness.h"
#include "literal.h"
#include "state_text.h"

static void parse_slcan_line(span data)
{
    char *line = (char *)exact_copy(data);
    char twin[MOVIFB_SLCAN_LINE_BYTES];
    movifb_can_frame frame;
    if (accepts(movifb_slcan_decode(&frame, line, data.count) == MOVIFB_OK)) {
        REQUIRE(frame.length <= 8 && frame.id <= (frame.extended ? 0x1FFFFFFFU : 0x7FFU));
        REQUIRE(movifb_slcan_encode(twin, &frame) == data.count + 1);
        REQUIRE(twin[0] == line[0] && strncasecmp(twin, line, data.count) == 0);
    }
    free(line);
}

void fuzz_slcan(span input)
{
    while (input.count != 0) {
        const uint8_t *end = memchr(input.bytes, '\n', input.count);
        parse_slcan_line(take(&input, end != NULL ? (size_t)(end - input.bytes) : input.count));
        take(&input, 1);
    }
}

/* A file that was read must still open after a write, with that value and all the others. */
static void require_lossless_edit(const state_text *state, const sim_value *value)
{
    const state_change change = {.key = {.index = 8489}, .value = *value};
    state_text edited;
    text problem = {0};
    size_t length = 0;
    char *chars = state_text_edit(state, &change, 1, &length);
    REQUIRE(chars != NULL && state_text_parse(&edited, chars, length, &problem));
    const state_line *changed = state_text_find(&edited, change.key);
    REQUIRE(state_text_has(&edited, &change) && edited.format >= state->format);
    for (size_t i = 0; i < state->count; i++) {
        const state_line *line = &state->lines[i];
        const state_line *twin = state_text_find(&edited, line->key);
        REQUIRE(line->literal == NULL || twin == changed ||
                (twin != NULL && strcmp(twin->literal, line->literal) == 0));
    }
    for (size_t i = 0; i < edited.count; i++) {
        const char *literal = edited.lines[i].literal;
        REQUIRE(literal == NULL || literal_is_32_bits(literal) ||
                edited.format == FORMAT_OF_ALL_TYPES);
    }
    state_text_free(&edited);
    free(chars);
}

/* The last value is written back under another key, as each type that takes it. */
static void require_round_trips(const state_text *state)
{
    static const uint8_t types[] = {MOVIFB_FLOAT, MOVIFB_STRING, MOVIFB_I64, MOVIFB_U64};
    const char *literal = state->lines[state->count - 1].literal;
    for (size_t i = 0; literal != NULL && i < MOVIFB_COUNT(types); i++) {
        sim_value value;
        if (literal_parse(&value, types[i], literal) == NULL) {
            require_lossless_edit(state, &value);
        }
    }
}

/* A drive line that is taken lies within the buffers, and means the same once it is rewritten. */
static void require_sound_routes(const state_text *state)
{
    for (size_t i = 0; i < state->count; i++) {
        const state_line *line = &state->lines[i];
        movifb_ufo11a_route_v2 route = {0};
        movifb_ufo11a_route_v2 twin = {0};
        text written = {0};
        if (line->key.is_drive && route_parse(&route, line->literal) == NULL) {
            REQUIRE(route.output_word + route.output_words <= MOVIFB_UFO11A_WORDS &&
                    route.input_word + route.input_words <= MOVIFB_UFO11A_WORDS &&
                    route.status_place <= route.input_words);
            text_add_route(&written, &route);
            REQUIRE(route_parse(&twin, written.chars) == NULL &&
                    memcmp(&route, &twin, sizeof route) == 0);
        }
    }
}

void fuzz_state_file(span input)
{
    state_text state;
    text problem = {0};
    if (accepts(state_text_parse(&state, (const char *)input.bytes, input.count, &problem))) {
        const sim_value number = value_of_number(-7);
        require_lossless_edit(&state, &number);
        require_round_trips(&state);
        require_sound_routes(&state);
        state_text_free(&state);
    } else {
        REQUIRE(strncmp(problem.chars, "line ", 5) == 0 && state.lines == NULL);
    }
}
