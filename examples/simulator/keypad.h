/* Writes of what people give on the command line, the console and the page. */
#ifndef MOVIFB_SIM_KEYPAD_H
#define MOVIFB_SIM_KEYPAD_H

#include <movifb/core/drive.h>

#include "parse.h"
#include "value.h"

/* MOVIFB_NUMBER if the drive cannot say at once. */
uint8_t keypad_type(const movifb_drive *drive, param_key key);

/* Whether the text is a word, and the parameter has values that are named. */
bool keypad_is_choice(param_key key, const char *chars);

/* Takes a literal, a string without quotes, or an enumeration's text. Returns NULL, or why not. */
const char *keypad_parse(const movifb_drive *drive, param_key key, const char *chars,
                         sim_value *value);

/* Starts a write. The job is used only if the value's sign fits. */
movifb_result keypad_write(const movifb_drive *drive, movifb_job *job, param_key key,
                           const sim_value *value, movifb_service service);

/* Why such a write has failed, with the limit if there is one. Valid until the next call. */
const char *keypad_refusal(param_key key, movifb_result result);

#endif
