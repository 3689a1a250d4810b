/* The numbers that the command line, the console and the state file share. */
#ifndef MOVIFB_SIM_PARSE_H
#define MOVIFB_SIM_PARSE_H

#include <stdbool.h>
#include <stdint.h>

#include <movifb/core/drive.h>

typedef struct param_key {
    uint16_t index;
    uint8_t subindex;
} param_key;

/* Cuts white space off both ends, in place. */
char *trim(char *chars);

/* The whole text is one decimal number, or a hexadecimal one after 0x, within the limits. */
bool parse_number(const char *chars, int64_t minimum, int64_t maximum, int64_t *number);

/* These return NULL, or what is wrong. parse_key cuts its text. */
const char *parse_key(char *chars, param_key *key);
const char *parse_value(const char *chars, int64_t *value);
const char *parse_assignment(char *chars, param_key *key, int64_t *value);

/* A parameter's 32 bits as the number that its type means. */
int64_t number_of(uint32_t value, uint8_t type);

/* Refuses a number whose 32 bits would mean another one in a parameter of this type. */
movifb_result check_sign(int64_t number, uint8_t type);

/* Starts a write of a number that a person gave. The job is used only if its sign fits. */
movifb_result write_number(const movifb_drive *drive, movifb_job *job, param_key key,
                           int64_t number, movifb_service service);

/* INDEX[.SUB], valid until the next call. */
const char *key_text(param_key key);

#endif
