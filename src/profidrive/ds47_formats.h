/* The layout of DS47's parts. */
#ifndef MOVIFB_SRC_PROFIDRIVE_DS47_FORMATS_H
#define MOVIFB_SRC_PROFIDRIVE_DS47_FORMATS_H

#include "movifb/profidrive/ds47_codec.h"

/* Offsets in a header, an address and a value block. */
enum {
    HEADER_REFERENCE,
    HEADER_ID,
    HEADER_AXIS,
    HEADER_COUNT
};

enum {
    ADDRESS_ATTRIBUTE = 0,
    ADDRESS_ELEMENTS = 1,
    ADDRESS_NUMBER = 2,
    ADDRESS_SUBINDEX = 4
};

enum {
    BLOCK_FORMAT,
    BLOCK_COUNT,
    BLOCK_HEADER_BYTES
};

/* The formats that are neither public nor a movifb_type. */
enum {
    FORMAT_OCTETS = 0x0A,
    FORMAT_I64 = 0x37,
    FORMAT_U64 = 0x38
};

/* The bytes of one value, or 0 if the format has none or is unknown. */
unsigned movifb_ds47_value_bytes(uint8_t format);

static inline uint32_t get_value(const uint8_t *bytes, unsigned size)
{
    uint32_t value = 0;
    for (; size != 0; size--) {
        value = value << 8 | *bytes++;
    }
    return value;
}

static inline void put_value(uint8_t *bytes, unsigned size, uint32_t value)
{
    for (; size != 0; size--, value >>= 8) {
        bytes[size - 1] = (uint8_t)value;
    }
}

static inline size_t block_bytes(unsigned size, unsigned count)
{
    return BLOCK_HEADER_BYTES + (((size_t)size * count + 1) & ~(size_t)1);
}

#endif
