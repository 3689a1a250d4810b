#include "blocks.h"

#include <string.h>

#include "bytes.h"

#define EVERY_OTHER_BYTE UINT32_C(0x00FF00FF)

void movifb_copy(void *to, const void *from, size_t length)
{
    uint8_t *target = to;
    const uint8_t *source = from;
    for (size_t i = 0; i < length; i++) {
        target[i] = source[i];
    }
}

bool movifb_equal(const void *one, const void *other, size_t length)
{
    const uint8_t *left = one;
    const uint8_t *right = other;
    for (size_t i = 0; i < length; i++) {
        if (left[i] != right[i]) {
            return false;
        }
    }
    return true;
}

void movifb_copy_long(void *to, const void *from, size_t length)
{
    uint8_t *target = to;
    const uint8_t *source = from;
    while (length % sizeof(uint32_t) != 0) {
        length--;
        target[length] = source[length];
    }
    if (length == 0) {
        return;
    }
    const uint8_t *end = source + length;
    do {
        uint32_t four;
        memcpy(&four, source, sizeof four);
        memcpy(target, &four, sizeof four);
        source += sizeof four;
        target += sizeof four;
    } while (source < end);
}

uint8_t movifb_copy_and_sum(uint8_t *to, const uint8_t *from, size_t length)
{
    /* Every other byte is added up apart from the rest, so that no carry reaches a neighbour. */
    uint32_t even = 0;
    while (length % sizeof even != 0) {
        length--;
        even += to[length] = from[length];
    }
    if (length == 0) {
        return (uint8_t)even;
    }
    uint32_t all = even;
    const uint8_t *end = from + length;
    do {
        uint32_t four;
        memcpy(&four, from, sizeof four);
        memcpy(to, &four, sizeof four);
        from += sizeof four;
        to += sizeof four;
        all += four;
        even += four & EVERY_OTHER_BYTE;
    } while (from < end);
    uint32_t halves = even + ((all - even) >> 8);
    return (uint8_t)(halves + (halves >> 16));
}

void movifb_reorder(uint8_t *bytes, size_t length, size_t size, bool wire_is_little_endian)
{
    if (wire_is_little_endian == host_is_little_endian()) {
        return;
    }
    for (size_t start = 0; start < length; start += size) {
        for (size_t low = start, high = start + size - 1; low < high; low++, high--) {
            uint8_t byte = bytes[low];
            bytes[low] = bytes[high];
            bytes[high] = byte;
        }
    }
}
