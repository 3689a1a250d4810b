/* A writer that collects a GSD or EDS file. */
#ifndef MOVIFB_TEST_TEXT_FILE_H
#define MOVIFB_TEST_TEXT_FILE_H

#include "unit.h"

#include "movifb/core/writer.h"

typedef struct text_file {
    movifb_writer writer;
    size_t length;
    char chars[8192];
} text_file;

/* Empties the file, and returns its writer. */
const movifb_writer *text_file_open(text_file *file);

/* Fails unless the file has these lines, whole and in a row. */
#define expect_lines(file, lines) expect_lines_at(HERE, file, "\n" lines "\n")
void expect_lines_at(place where, const text_file *file, const char *lines);

#endif
