/* Formatted text without the C library. */
#ifndef MOVIFB_SRC_CORE_PRINT_H
#define MOVIFB_SRC_CORE_PRINT_H

#include <stdbool.h>
#include <stdint.h>

#include "movifb/core/writer.h"

/* Writes `format`, with the next of `numbers` for each %u, %d and %1 to %8 (that many hexadecimal
 * digits), and `text` for %s. */
void movifb_print(const movifb_writer *writer, const char *format, const char *text,
                  const uint32_t *numbers);

#define PRINT(writer, format, ...)                                                                 \
    movifb_print(writer, format, NULL, (const uint32_t[]){__VA_ARGS__})

static inline void print_text(const movifb_writer *writer, const char *format, const char *text)
{
    movifb_print(writer, format, text, NULL);
}

/* Whether a text, which may be NULL, is short enough and is printable ASCII without a quote. */
bool movifb_is_plain_text(const char *text, size_t most_chars);

#endif
