/* The keys and numbers that the command line, the console and the state file share. */
#ifndef MOVIFB_SIM_PARSE_H
#define MOVIFB_SIM_PARSE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct param_key {
    uint16_t index;
    uint8_t subindex;
    bool is_drive; /* no parameter, but the state file's line for a drive in the gateway's map */
} param_key;

enum {
    MAP_INDEX = 65280 /* of the gateway's map, in the state file */
};

static inline param_key key_of_drive(uint8_t address)
{
    return (param_key){.index = MAP_INDEX, .subindex = address, .is_drive = true};
}

/* Cuts white space off both ends, in place. */
char *trim(char *chars);

/* The whole text is one decimal number, or a hexadecimal one after 0x, within the limits. */
bool parse_number(const char *chars, int64_t minimum, int64_t maximum, int64_t *number);

/* Letter case, spaces and punctuation make no difference. */
bool is_same_name(const char *one, const char *other);

/* Finds the parameter with this name. `key` has the subindex, if one was given. Returns NULL, or
 * why not. */
typedef const char *name_finder(const char *name, bool has_subindex, param_key *key);

/* From now on a name may stand for an index. */
void parse_take_names(name_finder *finder);

/* These cut their text, and return NULL or what is wrong. `*value` is the trimmed rest. */
const char *parse_key(char *chars, param_key *key);
const char *parse_assignment(char *chars, param_key *key, const char **value);

/* INDEX[.SUB] or "drive ADDRESS", valid until the next call. */
const char *key_text(param_key key);

#endif
