#include "literal.h"

#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "parse.h"

#define BARE ", without separators, quotes or a unit"

static bool parse_signed(const char *chars, int64_t minimum, int64_t maximum, uint64_t *bits)
{
    int64_t number = 0;
    bool is_number = parse_number(chars, minimum, maximum, &number);
    *bits = (uint64_t)number;
    return is_number;
}

static bool parse_unsigned(const char *chars, uint64_t *bits)
{
    char *end = NULL;
    errno = 0;
    *bits = strtoull(chars, &end, strncasecmp(chars, "0x", 2) == 0 ? 16 : 10);
    return end != chars && *end == '\0' && errno == 0 && strchr(chars, '-') == NULL;
}

/* Decimal only: 0x3FC00000 could mean a number or its bits. */
static bool parse_float(const char *chars, uint64_t *bits)
{
    char *end = NULL;
    float real = strtof(chars, &end);
    uint32_t word = 0;
    memcpy(&word, &real, sizeof word);
    *bits = word;
    return end != chars && *end == '\0' && strpbrk(chars, "xX") == NULL && isfinite(real);
}

const char *literal_skip_string(const char *quote)
{
    const char *at = quote + 1;
    while (*at != '\0' && *at != '"') {
        at += at[0] == '\\' && at[1] != '\0' ? 2 : 1;
    }
    return *at == '"' ? at + 1 : at;
}

static const char *unquote(const char *literal, char *chars)
{
    if (*literal != '"') {
        return "the value must be a text in double quotes";
    }
    const char *at = literal + 1;
    for (size_t length = 0; *at != '"'; at++) {
        if (*at == '\0') {
            return "the text lacks its closing quote";
        }
        if (*at == '\\') {
            at++;
            if (*at != '\\' && *at != '"') {
                return "within quotes, a backslash is written \\\\";
            }
        }
        if (length == MAX_STRING_CHARS) {
            return "the text is too long";
        }
        chars[length++] = *at;
    }
    return at[1] == '\0' ? NULL : "nothing may follow the text; a quote within it is written \\\"";
}

static const char *check_printable(const char *chars)
{
    while (*chars >= ' ' && *chars <= '~') {
        chars++;
    }
    return *chars == '\0' ? NULL : "the text may hold only printable ASCII";
}

const char *literal_parse_bare_string(sim_value *value, const char *chars)
{
    *value = (sim_value){.type = MOVIFB_STRING};
    if (strlen(chars) > MAX_STRING_CHARS) {
        return "the text is too long";
    }
    memcpy(value->chars, chars, strlen(chars));
    return check_printable(chars);
}

const char *literal_parse(sim_value *value, uint8_t type, const char *literal)
{
    *value = (sim_value){.type = type};
    switch (type) {
    case MOVIFB_STRING: {
        const char *problem = unquote(literal, value->chars);
        return problem != NULL ? problem : check_printable(value->chars);
    }
    case MOVIFB_FLOAT:
        return parse_float(literal, &value->bits)
                   ? NULL
                   : "the value must be a finite number with a point before any decimals" BARE;
    case MOVIFB_I64:
        return parse_signed(literal, INT64_MIN, INT64_MAX, &value->bits)
                   ? NULL
                   : "the value must be a signed whole number of at most 64 bits" BARE;
    case MOVIFB_U64:
        return parse_unsigned(literal, &value->bits)
                   ? NULL
                   : "the value must be an unsigned whole number of at most 64 bits" BARE;
    default:
        return parse_signed(literal, INT32_MIN, UINT32_MAX, &value->bits)
                   ? NULL
                   : "the value must be a whole number of at most 32 bits" BARE;
    }
}

const char *literal_check(const char *literal)
{
    sim_value value;
    if (*literal == '"') {
        return unquote(literal, value.chars);
    }
    return parse_unsigned(literal, &value.bits) || parse_float(literal, &value.bits)
               ? NULL
               : "the value must be a whole number or a finite one with a decimal point, without "
                 "separators or a unit; or a text in double quotes";
}

bool literal_is_32_bits(const char *literal)
{
    uint64_t bits = 0;
    return parse_signed(literal, INT32_MIN, UINT32_MAX, &bits);
}

/* With the fewest digits that read back as the same float. */
static void add_float(text *line, uint32_t bits)
{
    float real = 0;
    memcpy(&real, &bits, sizeof real);
    char chars[32];
    for (int digits = FLT_DIG; digits <= FLT_DECIMAL_DIG; digits++) {
        (void)snprintf(chars, sizeof chars, "%.*g", digits, (double)real);
        if (strtof(chars, NULL) == real) {
            break;
        }
    }
    text_add(line, "%s", chars);
}

void text_add_value(text *line, const sim_value *value)
{
    if (value->type == MOVIFB_STRING) {
        text_add(line, "%s", value->chars);
    } else if (value->type == MOVIFB_FLOAT) {
        add_float(line, (uint32_t)value->bits);
    } else if (is_signed(value->type)) {
        text_add(line, "%" PRId64, (int64_t)value->bits);
    } else {
        text_add(line, "%" PRIu64, value->bits);
    }
}

void text_add_literal(text *line, const sim_value *value)
{
    if (value->type == MOVIFB_STRING) {
        text_add(line, "\"");
        for (const char *at = value->chars; *at != '\0'; at++) {
            text_add(line, "%s%c", *at == '"' || *at == '\\' ? "\\" : "", *at);
        }
        text_add(line, "\"");
        return;
    }
    const char *start = line->chars + line->length;
    text_add_value(line, value);
    if (value->type == MOVIFB_FLOAT && strpbrk(start, ".e") == NULL) {
        text_add(line, ".0");
    }
}
