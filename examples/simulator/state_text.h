/* The state file's content: its lines, kept as people wrote them, and the values among them. */
#ifndef MOVIFB_SIM_STATE_TEXT_H
#define MOVIFB_SIM_STATE_TEXT_H

#include "log.h"
#include "parse.h"
#include "value.h"

enum {
    FORMAT_OF_32_BITS = 1,
    FORMAT_OF_ALL_TYPES = 2,
    MAX_STATE_BYTES = 1024 * 1024
};

typedef struct state_line {
    char *chars;
    char *literal; /* NULL on a line without a value */
    param_key key;
    bool has_name; /* in place of the index, which needs format 2 */
} state_line;

typedef struct state_text {
    state_line *lines;
    size_t count;
    const state_line *format_line;
    int format;
} state_text;

/* A value to set, or to remove. That of a drive is a string, which is written without quotes. */
typedef struct state_change {
    param_key key;
    sim_value value;
    bool removes;
} state_change;

/* Reads UTF-8 or UTF-16. On failure it leaves nothing to free, and says where and why. */
bool state_text_parse(state_text *state, const char *bytes, size_t count, text *problem);

const state_line *state_text_find(const state_text *state, param_key key);

/* Whether the content is already as the change would leave it. */
bool state_text_has(const state_text *state, const state_change *change);

/* The content after the changes, as UTF-8 for the caller to free; NULL without memory. Its format
 * rises only if a value needs that. */
char *state_text_edit(const state_text *state, const state_change *changes, size_t change_count,
                      size_t *length);

void state_text_free(state_text *state);

#endif
