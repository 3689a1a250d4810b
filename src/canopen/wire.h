/* Constants of CiA 301. */
#ifndef MOVIFB_SRC_CANOPEN_WIRE_H
#define MOVIFB_SRC_CANOPEN_WIRE_H

#include <string.h>

#include "movifb/canopen/sdo.h"

#include "../core/bytes.h"

enum {
    NODE_ID_MASK = 0x7F,
    UNCONFIGURED = 0xFF, /* in place of a node id */
    LSS_REPLY = 0x7E4,
    LSS_REQUEST = 0x7E5,
    CAN_ID_MASK = 0x7FF,
    GUARD_TOGGLE = 0x80,
    FRAME_BYTES = 8,
    FRAME_BITS = 64
};

/* An SDO's first byte: a command in the top three bits, and its flags. */
enum {
    SDO_COMMAND = 0xE0,
    REQUEST_DOWNLOAD_SEGMENT = 0x00,
    REQUEST_DOWNLOAD = 0x20,
    REQUEST_UPLOAD = 0x40,
    REQUEST_UPLOAD_SEGMENT = 0x60,
    REPLY_UPLOAD_SEGMENT = 0x00,
    REPLY_DOWNLOAD_SEGMENT = 0x20,
    REPLY_UPLOAD = 0x40,
    REPLY_DOWNLOAD = 0x60,
    SDO_ABORT = 0x80,
    SDO_HAS_SIZE = 0x01,
    SDO_EXPEDITED = 0x02,
    SDO_LAST = 0x01,
    SDO_TOGGLE = 0x10,
    SDO_HEADER_BYTES = 4, /* the first byte, the index and the subindex */
    EXPEDITED_BYTES = 4,
    SEGMENT_BYTES = 7
};

/* Block transfer. The side that sends the data uses one command, and the other side the other. */
enum {
    REQUEST_BLOCK_UPLOAD = 0xA0,
    REQUEST_BLOCK_DOWNLOAD = 0xC0,
    REPLY_BLOCK_DOWNLOAD = 0xA0,
    REPLY_BLOCK_UPLOAD = 0xC0,
    BLOCK_STEP = 0x03, /* from the side that receives; 0 is the initiate */
    BLOCK_END = 0x01,
    BLOCK_ACKNOWLEDGE = 0x02,
    BLOCK_START = 0x03,
    BLOCK_HAS_SIZE = 0x02,
    BLOCK_HAS_CRC = 0x04,
    BLOCK_LAST = 0x80, /* beside a segment's number */
    MAX_BLOCK_SEGMENTS = 127
};

static inline uint8_t expedited_length(uint8_t first)
{
    return (uint8_t)(EXPEDITED_BYTES - (first >> 2 & 3));
}

static inline uint8_t expedited_flags(unsigned length)
{
    return (uint8_t)((EXPEDITED_BYTES - length) << 2 | SDO_EXPEDITED | SDO_HAS_SIZE);
}

static inline uint8_t segment_length(uint8_t first)
{
    return (uint8_t)(SEGMENT_BYTES - (first >> 1 & 7));
}

static inline uint8_t segment_flags(unsigned length, bool is_last)
{
    return (uint8_t)((SEGMENT_BYTES - length) << 1 | is_last);
}

/* Of the last segment, in a block transfer's end. */
static inline unsigned block_unused_bytes(uint8_t first)
{
    return first >> 2 & 7;
}

static inline unsigned block_end_flags(unsigned unused_bytes)
{
    return unused_bytes << 2 | BLOCK_END;
}

static inline bool is_data_frame(const movifb_can_frame *frame, unsigned length)
{
    return !frame->extended && !frame->remote && frame->length == length;
}

/* As put_le16() and put_le32(), which gcc -Os leaves as a store for each byte. */

static inline void store_le16(uint8_t *bytes, uint16_t value)
{
    if (host_is_little_endian()) {
        memcpy(bytes, &value, sizeof value);
    } else {
        put_le16(bytes, value);
    }
}

static inline void store_le32(uint8_t *bytes, uint32_t value)
{
    if (host_is_little_endian()) {
        memcpy(bytes, &value, sizeof value);
    } else {
        put_le32(bytes, value);
    }
}

/* Little-endian numbers of 0 to 4 bytes. */
uint32_t movifb_canopen_get(const uint8_t *bytes, unsigned count);
void movifb_canopen_put(uint8_t *bytes, unsigned count, uint32_t value);

/* The CRC of block transfer. It starts at 0. */
uint16_t movifb_canopen_crc(uint16_t crc, const uint8_t *bytes, size_t count);

/* Bits count from bit 0 of byte 0. It runs upwards, one at a time. */
void movifb_canopen_copy_bits(uint8_t *to, unsigned to_bit, const uint8_t *from, unsigned from_bit,
                              unsigned count);

#endif
