#include "parse.h"

#include <ctype.h>
#include <errno.h>
#include <movifb/posix/loop.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

char *trim(char *chars)
{
    while (isspace((unsigned char)*chars)) {
        chars++;
    }
    size_t length = strlen(chars);
    while (length > 0 && isspace((unsigned char)chars[length - 1])) {
        length--;
    }
    chars[length] = '\0';
    return chars;
}

bool parse_number(const char *chars, int64_t minimum, int64_t maximum, int64_t *number)
{
    char *end = NULL;
    errno = 0;
    *number = strtoll(chars, &end, strncasecmp(chars, "0x", 2) == 0 ? 16 : 10);
    return end != chars && *end == '\0' && errno == 0 && *number >= minimum && *number <= maximum;
}

const char *parse_key(char *chars, param_key *key)
{
    int64_t index = 0;
    int64_t subindex = 0;
    char *dot = strchr(chars, '.');
    if (dot != NULL) {
        *dot = '\0';
    }
    if (!parse_number(trim(chars), 0, UINT16_MAX, &index)) {
        return "the index must be a number from 0 to 65535";
    }
    if (dot != NULL && !parse_number(trim(dot + 1), 0, UINT8_MAX, &subindex)) {
        return "the subindex must be a number from 0 to 255";
    }
    *key = (param_key){.index = (uint16_t)index, .subindex = (uint8_t)subindex};
    return NULL;
}

const char *parse_value(const char *chars, int64_t *value)
{
    return parse_number(chars, INT32_MIN, UINT32_MAX, value)
               ? NULL
               : "the value must be a whole number of at most 32 bits, without separators, "
                 "quotes or a unit";
}

const char *parse_assignment(char *chars, param_key *key, int64_t *value)
{
    char *equals = strchr(chars, '=');
    if (equals == NULL) {
        return "expected INDEX[.SUB] = VALUE";
    }
    *equals = '\0';
    const char *problem = parse_key(chars, key);
    return problem != NULL ? problem : parse_value(trim(equals + 1), value);
}

static bool is_signed(uint8_t type)
{
    return type <= MOVIFB_I32; /* MOVILINK's plain numbers are signed too */
}

int64_t number_of(uint32_t value, uint8_t type)
{
    return is_signed(type) ? (int64_t)(int32_t)value : (int64_t)value;
}

movifb_result check_sign(int64_t number, uint8_t type)
{
    if (type == MOVIFB_NUMBER || number == number_of((uint32_t)number, type)) {
        return MOVIFB_OK;
    }
    return number < 0 ? MOVIFB_ERR_TOO_SMALL : MOVIFB_ERR_TOO_LARGE;
}

movifb_result write_number(const movifb_drive *drive, movifb_job *job, param_key key,
                           int64_t number, movifb_service service)
{
    movifb_access probe = {.index = key.index, .subindex = key.subindex, .service = MOVIFB_READ};
    movifb_drive_access(drive, &probe);
    movifb_result result = check_sign(number, probe.type);
    if (result != MOVIFB_OK) {
        return result;
    }
    movifb_access access = {.index = key.index,
                            .subindex = key.subindex,
                            .service = (uint8_t)service,
                            .value = (uint32_t)number};
    return movifb_job_start(job, drive, &access, movifb_posix_now_us(NULL));
}

const char *key_text(param_key key)
{
    static char chars[sizeof "65535.255"];
    int length = snprintf(chars, sizeof chars, "%u.%u", key.index, key.subindex);
    if (key.subindex == 0) {
        chars[length - 2] = '\0';
    }
    return chars;
}
