/* One value of any type, on its way between an access and people or the state file. */
#ifndef MOVIFB_SIM_VALUE_H
#define MOVIFB_SIM_VALUE_H

#include <movifb/core/params.h>

enum {
    MAX_STRING_CHARS = 200
};

typedef struct sim_value {
    uint8_t type;                     /* a movifb_type */
    uint64_t bits;                    /* an integer in two's complement, or a float's IEEE 754 */
    char chars[MAX_STRING_CHARS + 1]; /* of a string */
} sim_value;

bool is_64_bits(uint8_t type);

/* MOVILINK's plain numbers are signed too. */
bool is_signed(uint8_t type);

/* An array's elements, or 1. */
unsigned values_in(const movifb_param *param);

sim_value value_of_number(int64_t number);
sim_value value_of_job(const movifb_job *job);

/* What was read, or the element at `position` of what is written. */
sim_value value_of_access(const movifb_access *access, uint8_t type, size_t position);

/* Makes the access carry the value, which must outlive it. Refuses a number whose 32 bits would
 * mean another one in its type. */
movifb_result value_to_access(const sim_value *value, movifb_access *access);

bool value_equals(const sim_value *one, const sim_value *other);

#endif
