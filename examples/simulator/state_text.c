#include "state_text.h"

#include <ctype.h>
#include <iconv.h>
#include <movifb/movilink/sbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "literal.h"

enum {
    DRIVES_ROW = UINT16_MAX + 1 /* among the keys that have been seen, after every index */
};

static const char drive_word[] = "drive";
static const char utf8_mark[] = "\xEF\xBB\xBF";

/* By the byte order mark, or else by the zero half of the first character. */
static const char *wide_encoding(const unsigned char *bytes, size_t count)
{
    if (count < 2) {
        return NULL;
    }
    if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] != 0 && bytes[1] == 0)) {
        return "UTF-16LE";
    }
    return (bytes[0] == 0xFE && bytes[1] == 0xFF) || (bytes[0] == 0 && bytes[1] != 0) ? "UTF-16BE"
                                                                                      : NULL;
}

static bool convert(const char *encoding, char *from, size_t from_count, char *to, size_t *to_count)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return false;
    }
    size_t room = *to_count;
    bool converted = iconv(converter, &from, &from_count, &to, &room) != (size_t)-1;
    iconv_close(converter);
    *to_count -= room;
    return converted;
}

static char *decode(const char *bytes, size_t count, text *problem)
{
    /* The original is copied behind the room for its conversion, which needs at most 3 for 2. */
    size_t length = 2 * count;
    char *chars = calloc(length + count + 1, 1);
    if (chars == NULL) {
        text_add(problem, "there is no memory for it");
        return NULL;
    }
    const char *encoding = wide_encoding((const unsigned char *)bytes, count);
    bool decoded = true;
    if (encoding != NULL) {
        decoded = convert(encoding, memcpy(chars + length, bytes, count), count, chars, &length);
    } else {
        length = count;
        memcpy(chars, bytes, count);
    }
    chars[length] = '\0';
    if (decoded && strlen(chars) == length) {
        return chars;
    }
    size_t line = 1;
    for (const char *at = strchr(chars, '\n'); at != NULL; at = strchr(at + 1, '\n')) {
        line++;
    }
    text_add(problem, "line %zu: this is not UTF-8 or UTF-16 text", line);
    free(chars);
    return NULL;
}

/* Cuts off the next line, which ends with LF, CRLF or CR. */
static char *next_line(char **rest)
{
    char *line = *rest;
    char *end = line + strcspn(line, "\r\n");
    *rest = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
    *end = '\0';
    return line;
}

/* The first of these marks outside quotes, or the end. */
static size_t span_to(const char *chars, const char *marks)
{
    const char *at = chars;
    while (*at != '\0' && strchr(marks, *at) == NULL) {
        at = *at == '"' ? literal_skip_string(at) : at + 1;
    }
    return (size_t)(at - chars);
}

static size_t span_to_comment(const char *chars)
{
    return span_to(chars, "#;");
}

/* Word processors and web pages leave them. */
static void replace_no_break_spaces(char *chars)
{
    for (char *at = chars + span_to(chars, "\xC2"); *at != '\0';
         at += 1 + span_to(at + 1, "\xC2")) {
        if (at[1] == '\xA0') {
            at[0] = at[1] = ' ';
        }
    }
}

static const char *read_format(state_text *state, char *chars)
{
    char *equals = strchr(chars, '=');
    int64_t format = 0;
    if (equals != NULL) {
        *equals = '\0';
    }
    if (equals == NULL || strcasecmp(trim(chars), "format") != 0) {
        return "a state file begins with 'format = 1'";
    }
    if (!parse_number(trim(equals + 1), 1, INT64_MAX, &format)) {
        return "the format must be a whole number without quotes, as in 'format = 1'";
    }
    if (format > FORMAT_OF_ALL_TYPES) {
        return "this format is newer than format 2, which this version reads";
    }
    state->format = (int)format;
    return NULL;
}

static bool same_key(param_key one, param_key other)
{
    return one.index == other.index && one.subindex == other.subindex &&
           one.is_drive == other.is_drive;
}

/* One bit for each key, since a search for each line would be slow in a large file. */
static bool mark_seen(uint8_t *seen, param_key key)
{
    uint8_t *byte = &seen[(size_t)(key.is_drive ? DRIVES_ROW : key.index) * 32 + key.subindex / 8];
    uint8_t bit = (uint8_t)(1U << key.subindex % 8);
    bool was_seen = (*byte & bit) != 0;
    *byte |= bit;
    return was_seen;
}

/* What follows the equals sign is for the gateway to judge. */
static const char *parse_drive(char *chars, param_key *key, const char **route)
{
    char *equals = strchr(chars, '=');
    int64_t address = 0;
    if (equals == NULL) {
        return "expected a line such as 'drive 2 = outputs 1-3, inputs 4-6, status 4'";
    }
    *equals = '\0';
    *route = trim(equals + 1);
    if (!parse_number(trim(chars + strlen(drive_word)), 1, MOVIFB_SBUS_MAX_ADDRESS, &address)) {
        return "a drive's SBus address must be a number from 1 to 63";
    }
    *key = key_of_drive((uint8_t)address);
    return NULL;
}

static const char *read_value(state_line *line, char *chars, uint8_t *seen)
{
    const char *literal = NULL;
    line->has_name = isalpha((unsigned char)*chars);
    bool is_drive = strncasecmp(chars, drive_word, strlen(drive_word)) == 0;
    const char *cause = is_drive ? parse_drive(chars, &line->key, &literal)
                                 : parse_assignment(chars, &line->key, &literal);
    if (cause == NULL && !is_drive) {
        cause = literal_check(literal);
    }
    if (cause != NULL) {
        return cause;
    }
    if (mark_seen(seen, line->key)) {
        return is_drive ? "this drive is given twice" : "this parameter is given twice";
    }
    line->literal = strdup(literal);
    return line->literal == NULL ? "there is no memory for it" : NULL;
}

static const char *read_line(state_text *state, char *chars, uint8_t *seen)
{
    state_line *line = &state->lines[state->count++];
    line->chars = strdup(chars);
    if (line->chars == NULL) {
        return "there is no memory for it";
    }
    chars[span_to_comment(chars)] = '\0';
    replace_no_break_spaces(chars);
    chars = trim(chars);
    if (*chars == '\0') {
        return NULL;
    }
    if (state->format_line == NULL) {
        state->format_line = line;
        return read_format(state, chars);
    }
    return read_value(line, chars, seen);
}

static bool read_lines(state_text *state, char *chars, text *problem)
{
    size_t most_lines = 1;
    for (const char *at = chars; *at != '\0'; at++) {
        most_lines += *at == '\n' || *at == '\r';
    }
    state->lines = calloc(most_lines, sizeof *state->lines);
    uint8_t *seen = calloc(DRIVES_ROW + 1, 32);
    const char *cause = state->lines == NULL || seen == NULL ? "there is no memory for it" : NULL;
    while (cause == NULL && *chars != '\0') {
        cause = read_line(state, next_line(&chars), seen);
    }
    free(seen);
    if (cause == NULL && state->format_line == NULL) {
        cause = "a state file begins with 'format = 1'";
    }
    if (cause != NULL) {
        text_add(problem, "line %zu: %s", state->count != 0 ? state->count : 1, cause);
    }
    return cause == NULL;
}

bool state_text_parse(state_text *state, const char *bytes, size_t count, text *problem)
{
    *state = (state_text){0};
    if (count > MAX_STATE_BYTES) {
        text_add(problem, "it is larger than 1 MiB");
        return false;
    }
    char *chars = decode(bytes, count, problem);
    if (chars == NULL) {
        return false;
    }
    size_t mark = strncmp(chars, utf8_mark, strlen(utf8_mark)) == 0 ? strlen(utf8_mark) : 0;
    bool parsed = read_lines(state, chars + mark, problem);
    free(chars);
    if (!parsed) {
        state_text_free(state);
    }
    return parsed;
}

const state_line *state_text_find(const state_text *state, param_key key)
{
    for (size_t i = 0; i < state->count; i++) {
        if (state->lines[i].literal != NULL && same_key(state->lines[i].key, key)) {
            return &state->lines[i];
        }
    }
    return NULL;
}

static bool line_holds(const state_line *line, const sim_value *wanted)
{
    sim_value value;
    if (line->key.is_drive) {
        return strcmp(line->literal, wanted->chars) == 0;
    }
    return literal_parse(&value, wanted->type, line->literal) == NULL &&
           value_equals(&value, wanted);
}

bool state_text_has(const state_text *state, const state_change *change)
{
    const state_line *line = state_text_find(state, change->key);
    return change->removes ? line == NULL : line != NULL && line_holds(line, &change->value);
}

static const state_change *change_for(const state_line *line, const state_change *changes,
                                      size_t change_count)
{
    for (size_t i = 0; line->literal != NULL && i < change_count; i++) {
        if (same_key(changes[i].key, line->key)) {
            return changes[i].removes || !line_holds(line, &changes[i].value) ? &changes[i] : NULL;
        }
    }
    return NULL;
}

static int format_after(const state_text *state, const state_change *changes, size_t change_count)
{
    bool fits = state->format <= FORMAT_OF_32_BITS;
    for (size_t i = 0; fits && i < state->count; i++) {
        const state_line *line = &state->lines[i];
        fits = line->literal == NULL || (literal_is_32_bits(line->literal) && !line->has_name) ||
               change_for(line, changes, change_count) != NULL;
    }
    for (size_t i = 0; fits && i < change_count; i++) {
        text literal = {0};
        text_add_literal(&literal, &changes[i].value);
        fits = changes[i].removes || literal_is_32_bits(literal.chars);
    }
    return fits ? FORMAT_OF_32_BITS : FORMAT_OF_ALL_TYPES;
}

/* With the comment of the line that it replaces. */
static void end_line(FILE *out, const char *replaced)
{
    const char *comment = replaced + span_to_comment(replaced);
    (void)fprintf(out, "%s%s\n", *comment != '\0' ? " " : "", comment);
}

static void print_format(FILE *out, int format, const char *replaced)
{
    (void)fprintf(out, "format = %d", format);
    end_line(out, replaced);
}

static void print_change(FILE *out, const state_change *change, const char *replaced)
{
    if (!change->removes) {
        text literal = {0};
        if (change->key.is_drive) {
            text_add_value(&literal, &change->value);
        } else {
            text_add_literal(&literal, &change->value);
        }
        (void)fprintf(out, "%s = %s", key_text(change->key), literal.chars);
        end_line(out, replaced);
    }
}

char *state_text_edit(const state_text *state, const state_change *changes, size_t change_count,
                      size_t *length)
{
    char *chars = NULL;
    FILE *out = open_memstream(&chars, length);
    if (out == NULL) {
        return NULL;
    }
    int format = format_after(state, changes, change_count);
    if (state->count == 0) {
        print_format(out, format, "");
    }
    for (size_t i = 0; i < state->count; i++) {
        const state_line *line = &state->lines[i];
        const state_change *change = change_for(line, changes, change_count);
        if (change != NULL) {
            print_change(out, change, line->chars);
        } else if (line == state->format_line && format != state->format) {
            print_format(out, format, line->chars);
        } else {
            (void)fprintf(out, "%s\n", line->chars);
        }
    }
    for (size_t i = 0; i < change_count; i++) {
        if (state_text_find(state, changes[i].key) == NULL) {
            print_change(out, &changes[i], "");
        }
    }
    bool failed = ferror(out) != 0;
    if (fclose(out) != 0 || failed) {
        free(chars);
        return NULL;
    }
    return chars;
}

void state_text_free(state_text *state)
{
    for (size_t i = 0; i < state->count; i++) {
        free(state->lines[i].chars);
        free(state->lines[i].literal);
    }
    free(state->lines);
    *state = (state_text){0};
}
