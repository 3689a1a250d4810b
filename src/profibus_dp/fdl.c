/* From a frame to its bytes. */
#include "../core/blocks.h"
#include "fdl_layout.h"

static bool carries(uint8_t type, unsigned length)
{
    return (type == MOVIFB_FDL_SD1 && length == FDL_ADDRESS_BYTES) ||
           (type == MOVIFB_FDL_SD2 && is_sd2_length(length)) ||
           (type == MOVIFB_FDL_SD3 && length == FDL_SD3_LENGTH);
}

static void put_body(uint8_t *body, const movifb_fdl_frame *frame)
{
    uint8_t *data = body + FDL_ADDRESS_BYTES;
    body[FDL_DA] = frame->destination;
    body[FDL_SA] = frame->source;
    body[FDL_FC] = frame->control;
    if (frame->dsap != MOVIFB_FDL_NO_SAP) {
        body[FDL_DA] |= FDL_HAS_SAP;
        *data++ = frame->dsap;
    }
    if (frame->ssap != MOVIFB_FDL_NO_SAP) {
        body[FDL_SA] |= FDL_HAS_SAP;
        *data++ = frame->ssap;
    }
    unsigned sum = movifb_copy_and_sum(data, frame->data, frame->length);
    for (const uint8_t *at = body; at != data; at++) {
        sum += *at;
    }
    put_trailer(data + frame->length, sum);
}

size_t movifb_fdl_encode(uint8_t *bytes, const movifb_fdl_frame *frame)
{
    uint8_t type = frame->type;
    bytes[0] = type;
    if (type == MOVIFB_FDL_SC) {
        return 1;
    }
    if (type == MOVIFB_FDL_SD4) {
        bytes[1] = frame->destination;
        bytes[2] = frame->source;
        return 1 + FDL_TOKEN_BYTES;
    }
    unsigned length = (unsigned)FDL_ADDRESS_BYTES + (frame->dsap != MOVIFB_FDL_NO_SAP) +
                      (frame->ssap != MOVIFB_FDL_NO_SAP) + frame->length;
    if (!carries(type, length)) {
        return 0;
    }
    size_t header_bytes = 1;
    if (type == MOVIFB_FDL_SD2) {
        put_sd2_header(bytes, length);
        header_bytes = FDL_SD2_HEADER_BYTES;
    }
    put_body(bytes + header_bytes, frame);
    return header_bytes + length + FDL_TRAILER_BYTES;
}
