#include "hex.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct pattern {
    hex_bytes fixed;
    bool is_any[sizeof(hex_bytes)];
} pattern;

static pattern parse(const char *text)
{
    pattern parsed = {0};
    for (text += strspn(text, " "); *text != '\0'; text += strspn(text, " ")) {
        const char digits[] = {text[0], text[1], '\0'};
        bool is_any = strcmp(digits, "xx") == 0;
        if (!is_any && !(isxdigit((uint8_t)digits[0]) && isxdigit((uint8_t)digits[1]))) {
            fail_msg("not hex: \"%s\"", text);
            break;
        }
        text += 2;
        unsigned long repeats = 1;
        if (*text == '*') {
            char *end = NULL;
            repeats = strtoul(text + 1, &end, 10);
            text = end;
        }
        assert_true(parsed.fixed.count + repeats <= sizeof parsed.fixed.bytes);
        while (repeats-- > 0) {
            parsed.is_any[parsed.fixed.count] = is_any;
            parsed.fixed.bytes[parsed.fixed.count++] = (uint8_t)strtoul(digits, NULL, 16);
        }
    }
    return parsed;
}

hex_bytes hex(const char *text)
{
    return parse(text).fixed;
}

movifb_can_frame hex_frame(const char *text)
{
    char *rest = NULL;
    movifb_can_frame frame = {.id = (uint32_t)strtoul(text, &rest, 16)};
    assert_int_equal(*rest, ':');
    frame.extended = rest - text == 8;
    const char *remote = strchr(rest, 'R');
    if (remote != NULL) {
        frame.remote = true;
        frame.length = (uint8_t)strtoul(remote + 1, NULL, 10);
        return frame;
    }
    hex_bytes data = hex(rest + 1);
    assert_true(data.count <= sizeof frame.data);
    memcpy(frame.data, data.bytes, data.count);
    frame.length = (uint8_t)data.count;
    return frame;
}

static bool matches(const uint8_t *bytes, size_t count, const char *expected)
{
    pattern wanted = parse(expected);
    bool is_same = count == wanted.fixed.count;
    for (size_t i = 0; is_same && i < count; i++) {
        is_same = wanted.is_any[i] || bytes[i] == wanted.fixed.bytes[i];
    }
    return is_same;
}

static void fail_with_bytes(place where, const char *prefix, const uint8_t *bytes, size_t count,
                            const char *expected)
{
    char text[3 * sizeof(hex_bytes)];
    size_t length = (size_t)snprintf(text, sizeof text, "got %s", prefix);
    for (size_t i = 0; i < count && length + 4 < sizeof text; i++) {
        length += (size_t)snprintf(text + length, sizeof text - length, " %02X", bytes[i]);
    }
    assert_text_at(where, text, expected);
}

void assert_text_at(place where, const char *actual, const char *expected)
{
    _assert_string_equal(actual, expected, where.file, where.line);
}

void assert_hex_at(place where, const uint8_t *bytes, size_t count, const char *expected)
{
    if (!matches(bytes, count, expected)) {
        fail_with_bytes(where, "bytes", bytes, count, expected);
    }
}

void assert_words_at(place where, const uint16_t *words, size_t count, const char *expected)
{
    hex_bytes wire = {.count = 2 * count};
    assert_true(wire.count <= sizeof wire.bytes);
    for (size_t i = 0; i < count; i++) {
        wire.bytes[2 * i] = (uint8_t)(words[i] >> 8);
        wire.bytes[2 * i + 1] = (uint8_t)words[i];
    }
    assert_hex_at(where, wire.bytes, wire.count, expected);
}

void assert_frame_at(place where, const movifb_can_frame *frame, const char *expected)
{
    char *rest = NULL;
    bool is_same = frame->id == strtoul(expected, &rest, 16) && *rest == ':' &&
                   frame->extended == (rest - expected == 8) &&
                   frame->remote == (strchr(rest, 'R') != NULL);
    if (!is_same || !(frame->remote ? frame->length == hex_frame(expected).length
                                    : matches(frame->data, frame->length, rest + 1))) {
        char id[16];
        (void)snprintf(id, sizeof id, "%03lX:%s", (unsigned long)frame->id,
                       frame->remote ? " R" : "");
        fail_with_bytes(where, id, frame->data, frame->length, expected);
    }
}
