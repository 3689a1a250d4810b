/* The sizes of DS47's values. */
#ifndef MOVIFB_SRC_PROFIDRIVE_DS47_FORMATS_H
#define MOVIFB_SRC_PROFIDRIVE_DS47_FORMATS_H

#include "movifb/profidrive/ds47_codec.h"

enum {
    BLOCK_HEADER_BYTES = 2
};

/* The bytes of one value, or 0 if the format has none or is unknown. */
unsigned movifb_ds47_value_bytes(uint8_t format);

void movifb_ds47_put_value(uint8_t *bytes, unsigned size, uint32_t value);

static inline size_t block_bytes(unsigned size, unsigned count)
{
    return BLOCK_HEADER_BYTES + (((size_t)size * count + 1) & ~(size_t)1);
}

#endif
