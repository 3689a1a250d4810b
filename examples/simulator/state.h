/* Non-volatile values. With --state they are in a file; without it they last for this run. */
#ifndef MOVIFB_SIM_STATE_H
#define MOVIFB_SIM_STATE_H

#include "state_text.h"

/* Reads the file, or creates it. Logs why not, and leaves a file that it refuses untouched. */
bool state_open(const char *path);

/* Makes all the changes durable, or none, and then logs why. A file that has them all already
 * is left alone. */
bool state_save(const state_change *changes, size_t count);

/* The value's literal, valid until the next save; or NULL. */
const char *state_get(param_key key);

/* Logs that the file's value for this key cannot be used. */
void state_complain(param_key key, const char *cause);

#endif
