#include "state_check.h"

#include <string.h>

#include "catalogue.h"
#include "device.h"

enum {
    MOST_WARNINGS = 20
};

static bool lacks_drive(const sim_options *options, param_key key)
{
    return options->device->is_gateway && key.subindex != 0 &&
           (options->sbus != NULL ||
            memchr(options->drives, key.subindex, options->drive_count) == NULL);
}

/* Leaves the cause empty for a key that is in use. */
static void find_cause(text *cause, const sim_options *options, param_key key)
{
    if (key.index >= MAP_INDEX) {
        return; /* from there on, the simulator stores what is no parameter */
    }
    if (catalogue_find(key) == NULL) {
        const catalogue_entry *meant = catalogue_with_number(key.index);
        text_add(cause, "no parameter has this %s", key.subindex != 0 ? "key" : "index");
        if (meant != NULL && meant->param.index != key.index) {
            text_add(cause, " (%s has the index %u)", meant->number, meant->param.index);
        }
    } else if (lacks_drive(options, key)) {
        text_add(cause, "no virtual drive has the SBus address %u", key.subindex);
    }
}

void state_check(const sim_state *state, const sim_options *options)
{
    size_t unused = 0;
    for (size_t i = 0; i < state->content.count; i++) {
        const state_line *line = &state->content.lines[i];
        text cause = {0};
        if (line->literal != NULL) {
            find_cause(&cause, options, line->key);
        }
        if (cause.length != 0 && ++unused <= MOST_WARNINGS) {
            text_add(&cause, "; the line is kept, and has no effect");
            state_complain(state, line->key, cause.chars);
        }
    }
    if (unused > MOST_WARNINGS) {
        log_event("state file %s: %zu more lines have no effect", state->given_path,
                  unused - MOST_WARNINGS);
    }
}
