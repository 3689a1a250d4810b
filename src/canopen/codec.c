#include <string.h>

#include "../core/bytes.h"
#include "pdo.h"
#include "wire.h"

#define CRC_POLYNOMIAL 0x1021U

uint32_t movifb_canopen_get(const uint8_t *bytes, unsigned count)
{
    uint32_t value = 0;
    while (count != 0) {
        value = value << 8 | bytes[--count];
    }
    return value;
}

void movifb_canopen_put(uint8_t *bytes, unsigned count, uint32_t value)
{
    for (unsigned i = 0; i < count; i++, value >>= 8) {
        bytes[i] = (uint8_t)value;
    }
}

uint16_t movifb_canopen_crc(uint16_t crc, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        crc = (uint16_t)(crc ^ (unsigned)bytes[i] << 8);
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = (uint16_t)((unsigned)crc << 1 ^ (crc & 0x8000U ? CRC_POLYNOMIAL : 0U));
        }
    }
    return crc;
}

void movifb_canopen_copy_bits(uint8_t *to, unsigned to_bit, const uint8_t *from, unsigned from_bit,
                              unsigned count)
{
    for (; count != 0; count--, to_bit++, from_bit++) {
        unsigned bit = (unsigned)from[from_bit / 8] >> from_bit % 8 & 1;
        to[to_bit / 8] = (uint8_t)((to[to_bit / 8] & ~(1U << to_bit % 8)) | bit << to_bit % 8);
    }
}

movifb_result movifb_canopen_decode_nmt(movifb_nmt *message, const movifb_can_frame *frame)
{
    if (frame->id != MOVIFB_CANOPEN_NMT || !is_data_frame(frame, 2)) {
        return MOVIFB_ERR_MALFORMED;
    }
    *message = (movifb_nmt){.command = frame->data[0], .node_id = frame->data[1]};
    return MOVIFB_OK;
}

void movifb_canopen_encode_nmt(movifb_can_frame *frame, const movifb_nmt *message)
{
    *frame = (movifb_can_frame){
        .id = MOVIFB_CANOPEN_NMT, .length = 2, .data = {message->command, message->node_id}};
}

movifb_result movifb_canopen_decode_sync(uint8_t *counter, const movifb_can_frame *frame)
{
    if (!is_data_frame(frame, 0) && !is_data_frame(frame, 1)) {
        return MOVIFB_ERR_MALFORMED;
    }
    *counter = frame->length != 0 ? frame->data[0] : 0;
    return MOVIFB_OK;
}

void movifb_canopen_encode_sync(movifb_can_frame *frame, uint16_t id, uint8_t counter)
{
    *frame = (movifb_can_frame){.id = id, .length = counter != 0, .data = {counter}};
}

movifb_result movifb_canopen_decode_emcy(movifb_emcy *message, const movifb_can_frame *frame)
{
    if (!is_data_frame(frame, FRAME_BYTES)) {
        return MOVIFB_ERR_MALFORMED;
    }
    message->code = get_le16(frame->data);
    message->error_register = frame->data[2];
    memcpy(message->data, frame->data + 3, sizeof message->data);
    return MOVIFB_OK;
}

void movifb_canopen_encode_emcy(movifb_can_frame *frame, uint16_t id, const movifb_emcy *message)
{
    *frame = (movifb_can_frame){.id = id, .length = FRAME_BYTES};
    put_le16(frame->data, message->code);
    frame->data[2] = message->error_register;
    memcpy(frame->data + 3, message->data, sizeof message->data);
}

movifb_result movifb_canopen_decode_error_control(movifb_error_control *message,
                                                  const movifb_can_frame *frame)
{
    uint32_t node_id = frame->id - MOVIFB_CANOPEN_ERROR_CONTROL;
    if (frame->extended || node_id == 0 || node_id > NODE_ID_MASK || frame->length > 1 ||
        (frame->length == 0 && !frame->remote)) {
        return MOVIFB_ERR_MALFORMED;
    }
    uint8_t byte = frame->remote ? 0 : frame->data[0];
    *message = (movifb_error_control){.node_id = (uint8_t)node_id,
                                      .state = byte & (GUARD_TOGGLE - 1),
                                      .toggle = byte >= GUARD_TOGGLE,
                                      .is_request = frame->remote};
    return MOVIFB_OK;
}

void movifb_canopen_encode_error_control(movifb_can_frame *frame,
                                         const movifb_error_control *message)
{
    *frame = (movifb_can_frame){.id = (uint32_t)MOVIFB_CANOPEN_ERROR_CONTROL + message->node_id,
                                .length = 1,
                                .remote = message->is_request};
    if (!message->is_request) {
        frame->data[0] = message->toggle ? message->state | GUARD_TOGGLE : message->state;
    }
}

/* More than a frame holds if an entry is not 1 to 32 bits. */
static size_t mapped_bytes(const uint32_t *entries, size_t count)
{
    size_t total = 0;
    for (size_t i = 0; i < count && total <= FRAME_BITS; i++) {
        unsigned bits = entry_bits(entries[i]);
        total += bits != 0 && bits <= 32 ? bits : FRAME_BITS + 1U;
    }
    return (total + 7) / 8;
}

movifb_result movifb_canopen_decode_pdo(uint32_t *values, const uint32_t *entries, size_t count,
                                        const movifb_can_frame *frame)
{
    if (frame->extended || frame->remote || frame->length > FRAME_BYTES ||
        frame->length < mapped_bytes(entries, count)) {
        return MOVIFB_ERR_MALFORMED;
    }
    for (unsigned i = 0, at = 0; i < count; at += entry_bits(entries[i++])) {
        uint8_t bytes[sizeof *values] = {0};
        movifb_canopen_copy_bits(bytes, 0, frame->data, at, entry_bits(entries[i]));
        values[i] = get_le32(bytes);
    }
    return MOVIFB_OK;
}

movifb_result movifb_canopen_encode_pdo(movifb_can_frame *frame, uint16_t id,
                                        const uint32_t *values, const uint32_t *entries,
                                        size_t count)
{
    size_t length = mapped_bytes(entries, count);
    if (length > FRAME_BYTES) {
        return MOVIFB_ERR_MALFORMED;
    }
    *frame = (movifb_can_frame){.id = id, .length = (uint8_t)length};
    for (unsigned i = 0, at = 0; i < count; at += entry_bits(entries[i++])) {
        uint8_t bytes[sizeof *values];
        put_le32(bytes, values[i]);
        movifb_canopen_copy_bits(frame->data, at, bytes, 0, entry_bits(entries[i]));
    }
    return MOVIFB_OK;
}
