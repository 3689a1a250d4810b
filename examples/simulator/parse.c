#include "parse.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static name_finder *find_name;

void parse_take_names(name_finder *finder)
{
    find_name = finder;
}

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

static const char *skip_punctuation(const char *chars)
{
    return chars + strspn(chars, " \t,_-");
}

bool is_same_name(const char *one, const char *other)
{
    for (;; one++, other++) {
        one = skip_punctuation(one);
        other = skip_punctuation(other);
        if (*one == '\0' || tolower((unsigned char)*one) != tolower((unsigned char)*other)) {
            return *one == *other;
        }
    }
}

const char *parse_key(char *chars, param_key *key)
{
    int64_t index = 0;
    int64_t subindex = 0;
    char *dot = strchr(chars, '.');
    if (dot != NULL) {
        *dot = '\0';
    }
    chars = trim(chars);
    bool is_name = find_name != NULL && isalpha((unsigned char)*chars);
    if (!is_name && !parse_number(chars, 0, UINT16_MAX, &index)) {
        return "the index must be a number from 0 to 65535";
    }
    if (dot != NULL && !parse_number(trim(dot + 1), 0, UINT8_MAX, &subindex)) {
        return "the subindex must be a number from 0 to 255";
    }
    *key = (param_key){.index = (uint16_t)index, .subindex = (uint8_t)subindex};
    return is_name ? find_name(chars, dot != NULL, key) : NULL;
}

const char *parse_assignment(char *chars, param_key *key, const char **value)
{
    char *equals = strchr(chars, '=');
    if (equals == NULL) {
        return "expected INDEX[.SUB] = VALUE";
    }
    *equals = '\0';
    *value = trim(equals + 1);
    return parse_key(chars, key);
}

const char *key_text(param_key key)
{
    static char chars[sizeof "65535.255"];
    if (key.is_drive) {
        (void)snprintf(chars, sizeof chars, "drive %u", key.subindex);
        return chars;
    }
    int length = snprintf(chars, sizeof chars, "%u.%u", key.index, key.subindex);
    if (key.subindex == 0) {
        chars[length - 2] = '\0';
    }
    return chars;
}
