#include "blocks.h"

#include <stdint.h>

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
