/* Byte order, without casts over wire bytes. */
#ifndef MOVIFB_SRC_CORE_BYTES_H
#define MOVIFB_SRC_CORE_BYTES_H

#include <stdbool.h>
#include <stdint.h>

/* A compiler makes a constant of this. */
static inline bool host_is_little_endian(void)
{
    const uint16_t one = 1;
    return *(const uint8_t *)&one == 1;
}

static inline bool is_printable(char character)
{
    return (unsigned char)character >= ' ' && (unsigned char)character <= '~';
}

static inline uint16_t get_be16(const uint8_t *bytes)
{
    return (uint16_t)((unsigned)bytes[0] << 8 | bytes[1]);
}

static inline uint32_t get_be32(const uint8_t *bytes)
{
    return (uint32_t)get_be16(bytes) << 16 | get_be16(bytes + 2);
}

static inline void put_be16(uint8_t *bytes, uint16_t value)
{
    bytes[0] = (uint8_t)(value >> 8);
    bytes[1] = (uint8_t)value;
}

static inline void put_be32(uint8_t *bytes, uint32_t value)
{
    put_be16(bytes, (uint16_t)(value >> 16));
    put_be16(bytes + 2, (uint16_t)value);
}

static inline uint16_t get_le16(const uint8_t *bytes)
{
    return (uint16_t)((unsigned)bytes[1] << 8 | bytes[0]);
}

static inline uint32_t get_le32(const uint8_t *bytes)
{
    return (uint32_t)get_le16(bytes + 2) << 16 | get_le16(bytes);
}

static inline void put_le16(uint8_t *bytes, uint16_t value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static inline void put_le32(uint8_t *bytes, uint32_t value)
{
    put_le16(bytes, (uint16_t)value);
    put_le16(bytes + 2, (uint16_t)(value >> 16));
}

/* Both run forwards, one word at a time, so they work in place or towards lower addresses. */
static inline void get_be_words(uint16_t *words, const uint8_t *bytes, unsigned count)
{
    for (const uint16_t *end = words + count; words != end; words++, bytes += 2) {
        *words = get_be16(bytes);
    }
}

static inline void put_be_words(uint8_t *bytes, const uint16_t *words, unsigned count)
{
    for (const uint16_t *end = words + count; words != end; words++, bytes += 2) {
        put_be16(bytes, *words);
    }
}

#endif
