/* The keys and numbers that the command line, the console and the state file share. */
#ifndef MOVIFB_SIM_PARSE_H
#define MOVIFB_SIM_PARSE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct param_key {
    uint16_t index;
    uint8_t subindex;
} param_key;

/* Cuts white space off both ends, in place. */
char *trim(char *chars);

/* The whole text is one decimal number, or a hexadecimal one after 0x, within the limits. */
bool parse_number(const char *chars, int64_t minimum, int64_t maximum, int64_t *number);

/* Letter case, spaces and punctuation make no difference. */
bool is_same_name(const char *one, const char *other);

/* These cut their text, and return NULL or what is wrong. `*value` is the trimmed rest. */
const char *parse_key(char *chars, param_key *key);
const char *parse_assignment(char *chars, param_key *key, const char **value);

/* INDEX[.SUB], valid until the next call. */
const char *key_text(param_key key);

#endif
