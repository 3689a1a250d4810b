/* A station's non-volatile values. With --state they are in a file; without it they last for this
 * run. */
#ifndef MOVIFB_SIM_STATE_H
#define MOVIFB_SIM_STATE_H

#include <limits.h>
#include <sys/types.h>

#include "state_text.h"

/* Zeroed, it has no values and no file. */
typedef struct sim_state {
    state_text content;
    const char *given_path; /* NULL without a file */
    char path[PATH_MAX];    /* with links followed, so that they survive a replacement */
    char new_path[PATH_MAX + 8];
    int locked_fd;
    mode_t mode;
} sim_state;

/* Reads the file, or creates it. Logs why not, and leaves a file that it refuses untouched. `file`
 * must stay valid. */
bool state_open(sim_state *state, const char *file);

/* Makes all the changes durable, or none, and then logs why. A file that has them all already
 * is left alone. */
bool state_save(sim_state *state, const state_change *changes, size_t count);

/* The value's literal, valid until the next save; or NULL. */
const char *state_get(const sim_state *state, param_key key);

/* Logs that the file's value for this key cannot be used. */
void state_complain(const sim_state *state, param_key key, const char *cause);

#endif
