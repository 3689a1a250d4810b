/* From bytes to frames, however the bytes are cut. */
#include "fdl_receiver.h"

#include "../core/blocks.h"

enum {
    HIGHEST_SAP = 63
};

/* Each step returns the next one. */

static unsigned take_delimiter(movifb_fdl_receiver *receiver, uint8_t byte)
{
    receiver->type = byte;
    receiver->sum = 0;
    if (byte == MOVIFB_FDL_SD2) {
        return AWAIT_LENGTH;
    }
    if (byte == MOVIFB_FDL_SD1 || byte == MOVIFB_FDL_SD3) {
        receiver->length = byte == MOVIFB_FDL_SD1 ? FDL_ADDRESS_BYTES : FDL_SD3_LENGTH;
        return AWAIT_DESTINATION;
    }
    if (byte == MOVIFB_FDL_SD4 || byte == MOVIFB_FDL_SC) {
        /* They have no body. A token's addresses take the trailer's place. */
        receiver->length = 0;
        receiver->missing = byte == MOVIFB_FDL_SD4 ? FDL_TOKEN_BYTES : 0;
        return AWAIT_BODY;
    }
    return AWAIT_IDLE_LINE;
}

static bool is_skipped(const movifb_fdl_receiver *receiver, uint8_t destination)
{
    unsigned address = destination & FDL_ADDRESS_MASK;
    return address != receiver->own_address && address != MOVIFB_FDL_BROADCAST &&
           receiver->skips_others;
}

/* Only a frame that ends just where its block does is skipped unread. Any other may have been cut
 * and have run into the next, whose data could then pass for a request: its checksum must tell. */
static unsigned look_at_destination(movifb_fdl_receiver *receiver, const uint8_t **at,
                                    const uint8_t *end)
{
    size_t rest = (size_t)receiver->length + FDL_TRAILER_BYTES;
    if ((size_t)(end - *at) == rest && is_skipped(receiver, **at)) {
        *at = end;
        return end[-1] == FDL_END_DELIMITER ? AWAIT_DELIMITER : AWAIT_IDLE_LINE;
    }
    receiver->missing = (uint8_t)rest;
    return AWAIT_BODY;
}

/* Goes as far through the header as the bytes reach, and moves *at past what it took. */
static unsigned take_header(movifb_fdl_receiver *receiver, unsigned step, const uint8_t **at,
                            const uint8_t *end)
{
    if (step == AWAIT_DELIMITER) {
        step = take_delimiter(receiver, *(*at)++);
    }
    if (step == AWAIT_LENGTH && *at != end) {
        receiver->length = *(*at)++;
        step = is_sd2_length(receiver->length) ? AWAIT_LENGTH_AGAIN : AWAIT_IDLE_LINE;
    }
    if (step == AWAIT_LENGTH_AGAIN && *at != end) {
        step = *(*at)++ == receiver->length ? AWAIT_DELIMITER_AGAIN : AWAIT_IDLE_LINE;
    }
    if (step == AWAIT_DELIMITER_AGAIN && *at != end) {
        step = *(*at)++ == MOVIFB_FDL_SD2 ? AWAIT_DESTINATION : AWAIT_IDLE_LINE;
    }
    if (step == AWAIT_DESTINATION && *at != end) {
        step = look_at_destination(receiver, at, end);
    }
    return step;
}

/* False if a SAP is missing, or is a segment address. */
static bool take_sap(movifb_fdl_frame *frame, uint8_t *sap)
{
    if (frame->length == 0 || *frame->data > HIGHEST_SAP) {
        return false;
    }
    *sap = *frame->data++;
    frame->length--;
    return true;
}

static unsigned end_frame(const movifb_fdl_receiver *receiver, movifb_fdl_frame *frame)
{
    const uint8_t *body = receiver->body;
    unsigned length = receiver->length;
    unsigned destination = body[FDL_DA];
    unsigned source = body[FDL_SA];
    frame->type = receiver->type;
    frame->destination = destination & FDL_ADDRESS_MASK;
    frame->source = source & FDL_ADDRESS_MASK;
    frame->dsap = frame->ssap = MOVIFB_FDL_NO_SAP;
    frame->data = body + FDL_ADDRESS_BYTES;
    if (length == 0) {
        frame->control = frame->length = 0;
        return AWAIT_DELIMITER;
    }
    /* The running sum took in the trailer too. */
    const uint8_t *trailer = body + length;
    if (trailer[1] != FDL_END_DELIMITER ||
        trailer[0] != (uint8_t)(receiver->sum - trailer[0] - FDL_END_DELIMITER)) {
        return AWAIT_IDLE_LINE;
    }
    frame->control = body[FDL_FC];
    frame->length = (uint8_t)(length - FDL_ADDRESS_BYTES);
    if (((destination & FDL_HAS_SAP) && !take_sap(frame, &frame->dsap)) ||
        ((source & FDL_HAS_SAP) && !take_sap(frame, &frame->ssap))) {
        frame->type = MOVIFB_FDL_NONE;
    }
    return AWAIT_DELIMITER;
}

static unsigned take_body(movifb_fdl_receiver *receiver, const uint8_t **at, const uint8_t *end)
{
    uint8_t *gap = next_body_byte(receiver);
    size_t available = (size_t)(end - *at);
    size_t part = available < receiver->missing ? available : receiver->missing;
    receiver->missing = (uint8_t)(receiver->missing - part);
    uint8_t sum = movifb_copy_and_sum(gap, *at, part);
    receiver->sum = (uint8_t)(receiver->sum + sum);
    *at += part;
    return receiver->missing != 0 ? AWAIT_BODY : HAS_FRAME;
}

/* Goes through as many steps as the bytes reach. */
static unsigned take_in_steps(movifb_fdl_receiver *receiver, const uint8_t **at, const uint8_t *end)
{
    unsigned step = take_header(receiver, receiver->step, at, end);
    return step == AWAIT_BODY ? take_body(receiver, at, end) : step;
}

static bool begins_with_whole_sd2(const uint8_t *bytes, size_t count)
{
    return count > FDL_SD2_HEADER_BYTES && bytes[FDL_SD] == MOVIFB_FDL_SD2 &&
           bytes[FDL_SD_AGAIN] == MOVIFB_FDL_SD2 && bytes[FDL_LE] == bytes[FDL_LE_AGAIN] &&
           is_sd2_length(bytes[FDL_LE]) &&
           count >= (size_t)FDL_SD2_HEADER_BYTES + bytes[FDL_LE] + FDL_TRAILER_BYTES;
}

/* A port with DMA hands over whole frames, which need no steps. */
static unsigned take_whole_sd2(movifb_fdl_receiver *receiver, const uint8_t **at)
{
    const uint8_t *body = *at + FDL_SD2_HEADER_BYTES;
    size_t length = (*at)[FDL_LE];
    receiver->type = MOVIFB_FDL_SD2;
    receiver->length = (uint8_t)length;
    receiver->sum = movifb_copy_and_sum(receiver->body, body, length + FDL_TRAILER_BYTES);
    *at = body + length + FDL_TRAILER_BYTES;
    return HAS_FRAME;
}

size_t movifb_fdl_receive(movifb_fdl_receiver *receiver, movifb_fdl_frame *frame,
                          const uint8_t *bytes, size_t count)
{
    const uint8_t *at = bytes;
    unsigned step = receiver->step;
    frame->type = MOVIFB_FDL_NONE;
    if (step == AWAIT_DELIMITER && begins_with_whole_sd2(bytes, count) &&
        !is_skipped(receiver, bytes[FDL_SD2_HEADER_BYTES + FDL_DA])) {
        step = take_whole_sd2(receiver, &at);
    } else if (step != AWAIT_IDLE_LINE && count != 0) {
        step = take_in_steps(receiver, &at, bytes + count);
    } else {
        return count;
    }
    if (step == HAS_FRAME) {
        step = end_frame(receiver, frame);
    }
    if (step == AWAIT_IDLE_LINE) {
        frame->type = MOVIFB_FDL_DAMAGED;
    }
    receiver->step = (uint8_t)step;
    return (size_t)(at - bytes);
}

bool movifb_fdl_report(movifb_fdl_receiver *receiver, movifb_fdl_line event)
{
    bool is_idle = event == MOVIFB_FDL_IDLE;
    bool is_new_damage = is_idle ? is_mid_frame(receiver) : receiver->step != AWAIT_IDLE_LINE;
    receiver->step = is_idle ? AWAIT_DELIMITER : AWAIT_IDLE_LINE;
    receiver->missing = 0;
    return is_new_damage;
}
