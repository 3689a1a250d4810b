/* The state file's content: its lines, kept as people wrote them, and the values among them. */
#ifndef MOVIFB_SIM_STATE_TEXT_H
#define MOVIFB_SIM_STATE_TEXT_H

#include "log.h"
#include "parse.h"

enum {
    STATE_FORMAT = 1,
    MAX_STATE_BYTES = 1024 * 1024
};

typedef struct state_line {
    char *chars;
    bool has_value;
    param_key key;
    int64_t value;
} state_line;

typedef struct state_text {
    state_line *lines;
    size_t count;
} state_text;

/* A value to set, or to remove. */
typedef struct state_change {
    param_key key;
    int64_t value;
    bool removes;
} state_change;

/* Reads UTF-8 or UTF-16. On failure it leaves nothing to free, and says where and why. */
bool state_text_parse(state_text *state, const char *bytes, size_t count, text *problem);

const state_line *state_text_find(const state_text *state, param_key key);

/* The content after the changes, as UTF-8 for the caller to free; NULL without memory. */
char *state_text_edit(const state_text *state, const state_change *changes, size_t change_count,
                      size_t *length);

void state_text_free(state_text *state);

#endif
