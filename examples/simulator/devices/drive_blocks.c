#include "drive_blocks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "literal.h"

enum {
    FIRST_BLOCK_INDEX = 65290,
    BYTES_PER_LINE = 32,
    MOST_LINES = 32
};

static param_key key_of(uint8_t block, size_t line)
{
    return (param_key){.index = (uint16_t)(FIRST_BLOCK_INDEX + block), .subindex = (uint8_t)line};
}

/* Appends a line's bytes. False if it is no hex string, or they do not fit. */
static bool read_line(const char *literal, uint8_t *bytes, size_t room, size_t *length)
{
    sim_value value;
    if (literal_parse(&value, MOVIFB_STRING, literal) != NULL) {
        return false;
    }
    size_t digits = strlen(value.chars);
    if (digits == 0 || digits % 2 != 0 || strspn(value.chars, "0123456789ABCDEFabcdef") != digits ||
        digits / 2 > room - *length) {
        return false;
    }
    for (const char *at = value.chars; *at != '\0'; at += 2) {
        bytes[(*length)++] = (uint8_t)strtoul((const char[]){at[0], at[1], '\0'}, NULL, 16);
    }
    return true;
}

static size_t get(void *user, uint8_t block, void *bytes, size_t room)
{
    const sim_state *state = user;
    size_t length = 0;
    for (size_t line = 0; line < MOST_LINES; line++) {
        const char *literal = state_get(state, key_of(block, line));
        if (literal != NULL && !read_line(literal, bytes, room, &length)) {
            state_complain(state, key_of(block, line),
                           "this is not what the node has saved, so it takes the defaults");
            return room + 1;
        }
    }
    return length;
}

static movifb_result put(void *user, uint8_t block, const void *bytes, size_t length)
{
    state_change changes[MOST_LINES];
    if (length > (size_t)MOST_LINES * BYTES_PER_LINE) {
        return MOVIFB_ERR_TOO_WIDE;
    }
    for (size_t line = 0; line < MOST_LINES; line++) {
        changes[line] = (state_change){.key = key_of(block, line),
                                       .value.type = MOVIFB_STRING,
                                       .removes = line * BYTES_PER_LINE >= length};
    }
    for (size_t i = 0; i < length; i++) {
        char *digits = &changes[i / BYTES_PER_LINE].value.chars[2 * (i % BYTES_PER_LINE)];
        (void)snprintf(digits, sizeof "00", "%02X", ((const uint8_t *)bytes)[i]);
    }
    return state_save(user, changes, MOST_LINES) ? MOVIFB_OK : MOVIFB_ERR_NOT_STORED;
}

movifb_canopen_storage blocks_in_state(sim_state *state)
{
    return (movifb_canopen_storage){.user = state, .get = get, .put = put};
}
