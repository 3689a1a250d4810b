#include "movifb/profibus_dp/fdl.h"
#include "movifb/profibus_dp/telegrams.h"

#include "../core/blocks.h"
#include "../core/bytes.h"

enum {
    DIAG_ALWAYS_SET = 0x0400,
    DIAG_OVERFLOW = 0x80
};

enum {
    KIND_MASK = 0xC0,
    LOW_SIX_BITS = 0x3F,
    CHANNEL_BLOCK_BYTES = 3,
    DIRECTION_SHIFT = 6,
    MAX_DIRECTION = 3,
    WIDTH_SHIFT = 5,
    MAX_WIDTH = 7,
    ERROR_MASK = 0x1F
};

movifb_result movifb_dp_decode_diag(movifb_dp_diag *diag, const uint8_t *bytes, size_t length)
{
    if (length < MOVIFB_DP_DIAG_BYTES || length > MOVIFB_FDL_MAX_DATA_BYTES) {
        return MOVIFB_ERR_MALFORMED;
    }
    diag->flags = get_le16(bytes) & (uint16_t)~DIAG_ALWAYS_SET;
    diag->overflow = (bytes[2] & DIAG_OVERFLOW) != 0;
    diag->owner = bytes[3];
    diag->ident = get_be16(bytes + 4);
    diag->blocks = bytes + MOVIFB_DP_DIAG_BYTES;
    diag->blocks_length = (uint8_t)(length - MOVIFB_DP_DIAG_BYTES);
    return MOVIFB_OK;
}

size_t movifb_dp_encode_diag(uint8_t *bytes, const movifb_dp_diag *diag)
{
    put_le16(bytes, diag->flags | DIAG_ALWAYS_SET);
    bytes[2] = diag->overflow ? DIAG_OVERFLOW : 0;
    bytes[3] = diag->owner;
    put_be16(bytes + 4, diag->ident);
    movifb_copy_long(bytes + MOVIFB_DP_DIAG_BYTES, diag->blocks, diag->blocks_length);
    return (size_t)MOVIFB_DP_DIAG_BYTES + diag->blocks_length;
}

size_t movifb_dp_decode_block(movifb_dp_block *block, const uint8_t *bytes, size_t length)
{
    if (length == 0) {
        return 0;
    }
    *block = (movifb_dp_block){.kind = bytes[0] & KIND_MASK};
    size_t used =
        block->kind == MOVIFB_DP_CHANNEL_BLOCK ? CHANNEL_BLOCK_BYTES : bytes[0] & LOW_SIX_BITS;
    if (block->kind == KIND_MASK || used == 0 || used > length) {
        return 0;
    }
    if (block->kind == MOVIFB_DP_CHANNEL_BLOCK) {
        block->module = bytes[0] & LOW_SIX_BITS;
        block->direction = bytes[1] >> DIRECTION_SHIFT;
        block->channel = bytes[1] & LOW_SIX_BITS;
        block->width = bytes[2] >> WIDTH_SHIFT;
        block->error = bytes[2] & ERROR_MASK;
    } else {
        block->data = bytes + 1;
        block->length = (uint8_t)(used - 1);
    }
    return used;
}

static size_t encode_channel(uint8_t *bytes, const movifb_dp_block *block)
{
    if ((block->module | block->channel) > LOW_SIX_BITS || block->direction > MAX_DIRECTION ||
        block->width > MAX_WIDTH || block->error > ERROR_MASK) {
        return 0;
    }
    bytes[0] = MOVIFB_DP_CHANNEL_BLOCK | block->module;
    bytes[1] = (uint8_t)(block->direction << DIRECTION_SHIFT | block->channel);
    bytes[2] = (uint8_t)(block->width << WIDTH_SHIFT | block->error);
    return CHANNEL_BLOCK_BYTES;
}

size_t movifb_dp_encode_block(uint8_t *bytes, const movifb_dp_block *block)
{
    if (block->kind == MOVIFB_DP_CHANNEL_BLOCK) {
        return encode_channel(bytes, block);
    }
    if ((block->kind & ~MOVIFB_DP_IDENTIFIER_BLOCK) != 0 || block->length >= LOW_SIX_BITS) {
        return 0;
    }
    bytes[0] = (uint8_t)(block->kind | (block->length + 1));
    movifb_copy(bytes + 1, block->data, block->length);
    return (size_t)block->length + 1;
}
