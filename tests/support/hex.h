/* Bytes as text, so that tests read like a bus trace. Spaces between bytes mean nothing, and
 * "AB*3" stands for "AB AB AB". */
#ifndef MOVIFB_TEST_HEX_H
#define MOVIFB_TEST_HEX_H

#include "unit.h"

#include "movifb/core/port.h"

typedef struct hex_bytes {
    uint8_t bytes[1024];
    size_t count;
} hex_bytes;

hex_bytes hex(const char *text);

/* A CAN frame from "601: 40 00 10". "701: R1" is a remote frame of length 1, and an identifier of
 * eight digits is an extended one. */
movifb_can_frame hex_frame(const char *text);

/* In what is expected, "xx" matches any byte. */
#define assert_hex(bytes, count, expected)   assert_hex_at(HERE, bytes, count, expected)
#define assert_words(words, count, expected) assert_words_at(HERE, words, count, expected)

void assert_hex_at(place where, const uint8_t *bytes, size_t count, const char *expected);
void assert_words_at(place where, const uint16_t *words, size_t count, const char *expected);
void assert_frame_at(place where, const movifb_can_frame *frame, const char *expected);

/* Fails unless both texts are the same. */
void assert_text_at(place where, const char *actual, const char *expected);

#endif
