#include <string.h>

#include "../core/bytes.h"
#include "wire.h"

/* By kind; for a request, then for a reply. */
static const uint8_t commands[][2] = {
    [MOVIFB_SDO_DOWNLOAD] = {REQUEST_DOWNLOAD, REPLY_DOWNLOAD},
    [MOVIFB_SDO_DOWNLOAD_SEGMENT] = {REQUEST_DOWNLOAD_SEGMENT, REPLY_DOWNLOAD_SEGMENT},
    [MOVIFB_SDO_UPLOAD] = {REQUEST_UPLOAD, REPLY_UPLOAD},
    [MOVIFB_SDO_UPLOAD_SEGMENT] = {REQUEST_UPLOAD_SEGMENT, REPLY_UPLOAD_SEGMENT},
    [MOVIFB_SDO_ABORT] = {SDO_ABORT, SDO_ABORT},
};

static bool is_segment(const movifb_sdo *message)
{
    return message->kind == MOVIFB_SDO_DOWNLOAD_SEGMENT ||
           message->kind == MOVIFB_SDO_UPLOAD_SEGMENT;
}

static bool carries_data(const movifb_sdo *message)
{
    return message->kind != MOVIFB_SDO_ABORT &&
           message->is_reply == (message->kind >= MOVIFB_SDO_UPLOAD);
}

static void decode_start(movifb_sdo *message, const uint8_t *bytes)
{
    message->index = get_le16(bytes + 1);
    message->subindex = bytes[3];
    message->is_expedited = carries_data(message) && (bytes[0] & SDO_EXPEDITED);
    message->has_size = carries_data(message) && (bytes[0] & SDO_HAS_SIZE);
    if (message->is_expedited) {
        message->length = message->has_size ? expedited_length(bytes[0]) : (uint8_t)EXPEDITED_BYTES;
        memcpy(message->data, bytes + 4, message->length);
    } else if (message->has_size || message->kind == MOVIFB_SDO_ABORT) {
        message->number = get_le32(bytes + 4);
    }
}

movifb_result movifb_canopen_decode_sdo(movifb_sdo *message, const movifb_can_frame *frame)
{
    const uint8_t *bytes = frame->data;
    uint32_t base = frame->id & ~(uint32_t)NODE_ID_MASK;
    if (!is_data_frame(frame, FRAME_BYTES) || frame->id == base ||
        (base != MOVIFB_CANOPEN_SDO_REQUEST && base != MOVIFB_CANOPEN_SDO_REPLY) ||
        (bytes[0] & SDO_COMMAND) > SDO_ABORT) {
        return MOVIFB_ERR_MALFORMED;
    }
    *message = (movifb_sdo){.is_reply = base == MOVIFB_CANOPEN_SDO_REPLY,
                            .node_id = frame->id & NODE_ID_MASK};
    while (commands[message->kind][message->is_reply] != (bytes[0] & SDO_COMMAND)) {
        message->kind++;
    }
    if (!is_segment(message)) {
        decode_start(message, bytes);
        return MOVIFB_OK;
    }
    message->toggle = (bytes[0] & SDO_TOGGLE) != 0;
    if (carries_data(message)) {
        message->is_last = (bytes[0] & SDO_LAST) != 0;
        message->length = segment_length(bytes[0]);
        memcpy(message->data, bytes + 1, message->length);
    }
    return MOVIFB_OK;
}

static bool encode_start(uint8_t *bytes, const movifb_sdo *message)
{
    put_le16(bytes + 1, message->index);
    bytes[3] = message->subindex;
    if (carries_data(message) && message->is_expedited) {
        if (message->length == 0 || message->length > EXPEDITED_BYTES) {
            return false;
        }
        bytes[0] = (uint8_t)(bytes[0] | (message->has_size ? expedited_flags(message->length)
                                                           : (uint8_t)SDO_EXPEDITED));
        memcpy(bytes + 4, message->data, message->length);
    } else if (carries_data(message) && message->has_size) {
        bytes[0] |= SDO_HAS_SIZE;
        put_le32(bytes + 4, message->number);
    } else if (message->kind == MOVIFB_SDO_ABORT) {
        put_le32(bytes + 4, message->number);
    }
    return true;
}

movifb_result movifb_canopen_encode_sdo(movifb_can_frame *frame, const movifb_sdo *message)
{
    if (message->kind > MOVIFB_SDO_ABORT || message->length > SEGMENT_BYTES ||
        message->node_id == 0 || message->node_id > NODE_ID_MASK) {
        return MOVIFB_ERR_MALFORMED;
    }
    uint32_t base = message->is_reply ? MOVIFB_CANOPEN_SDO_REPLY : MOVIFB_CANOPEN_SDO_REQUEST;
    uint8_t *bytes = frame->data;
    *frame = (movifb_can_frame){.id = base + message->node_id,
                                .length = FRAME_BYTES,
                                .data = {commands[message->kind][message->is_reply]}};
    if (!is_segment(message)) {
        return encode_start(bytes, message) ? MOVIFB_OK : MOVIFB_ERR_MALFORMED;
    }
    bytes[0] = (uint8_t)(bytes[0] | (message->toggle ? SDO_TOGGLE : 0));
    if (carries_data(message)) {
        bytes[0] |= segment_flags(message->length, message->is_last);
        memcpy(bytes + 1, message->data, message->length);
    }
    return MOVIFB_OK;
}
