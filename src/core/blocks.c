#include "blocks.h"

#include <string.h>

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

void movifb_copy_long(uint8_t *to, const uint8_t *from, size_t length)
{
    const uint8_t *end = from + length;
    for (size_t odd = length % sizeof(uint32_t); odd != 0; odd--) {
        *to++ = *from++;
    }
    while (from != end) {
        uint32_t four;
        memcpy(&four, from, sizeof four);
        memcpy(to, &four, sizeof four);
        from += sizeof four;
        to += sizeof four;
    }
}

uint8_t movifb_copy_and_sum(uint8_t *to, const uint8_t *from, uint8_t length)
{
    const uint8_t *end = from + length;
    /* Each half adds up its own bytes. 255 of them cannot carry from one half into the other. */
    uint32_t sums = 0;
    for (size_t odd = length % sizeof sums; odd != 0; odd--) {
        sums += *to++ = *from++;
    }
    while (from != end) {
        uint32_t four;
        memcpy(&four, from, sizeof four);
        memcpy(to, &four, sizeof four);
        sums += (four & EVERY_OTHER_BYTE) + (four >> 8 & EVERY_OTHER_BYTE);
        from += sizeof four;
        to += sizeof four;
    }
    return (uint8_t)(sums + (sums >> 16));
}
