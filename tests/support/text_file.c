#include "text_file.h"

#include <string.h>

#include "hex.h"

static void append(void *user, const char *chars, size_t count)
{
    text_file *file = user;
    assert_true(count < sizeof file->chars - file->length);
    memcpy(file->chars + file->length, chars, count);
    file->length += count;
}

const movifb_writer *text_file_open(text_file *file)
{
    *file = (text_file){.writer = {.user = file, .write = append}};
    return &file->writer;
}

void expect_lines_at(place where, const text_file *file, const char *lines)
{
    if (strstr(file->chars, lines) == NULL) {
        assert_text_at(where, file->chars, lines);
    }
}
