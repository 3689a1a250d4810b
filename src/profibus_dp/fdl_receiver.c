/* From bytes to frames, however the bytes are cut. */
#include "fdl_receiver.h"

#include "../core/blocks.h"
#include "fdl_layout.h"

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

static unsigned look_at_destination(movifb_fdl_receiver *receiver, uint8_t byte)
{
    unsigned address = byte & FDL_ADDRESS_MASK;
    receiver->missing = (uint8_t)(receiver->length + FDL_TRAILER_BYTES);
    return address == receiver->own_address || address == MOVIFB_FDL_BROADCAST ||
                   !receiver->skips_others
               ? AWAIT_BODY
               : AWAIT_END_OF_SKIPPED;
}

/* Goes as far through the header as the bytes reach, and returns the first one that is left. */
static const uint8_t *take_header(movifb_fdl_receiver *receiver, const uint8_t *at,
                                  const uint8_t *end)
{
    unsigned step = receiver->step;
    if (step == AWAIT_DELIMITER) {
        step = take_delimiter(receiver, *at++);
    }
    if (step == AWAIT_LENGTH && at != end) {
        receiver->length = *at++;
        step = is_sd2_length(receiver->length) ? AWAIT_LENGTH_AGAIN : AWAIT_IDLE_LINE;
    }
    if (step == AWAIT_LENGTH_AGAIN && at != end) {
        step = *at++ == receiver->length ? AWAIT_DELIMITER_AGAIN : AWAIT_IDLE_LINE;
    }
    if (step == AWAIT_DELIMITER_AGAIN && at != end) {
        step = *at++ == MOVIFB_FDL_SD2 ? AWAIT_DESTINATION : AWAIT_IDLE_LINE;
    }
    if (step == AWAIT_DESTINATION && at != end) {
        step = look_at_destination(receiver, *at);
    }
    receiver->step = (uint8_t)step;
    return at;
}

/* False if a SAP is missing, or is a segment address. */
static bool describe_body(movifb_fdl_frame *frame, const uint8_t *body, const uint8_t *trailer)
{
    const uint8_t *data = body + FDL_ADDRESS_BYTES;
    bool has_plain_saps = true;
    frame->control = body[FDL_FC];
    if (body[FDL_DA] & FDL_HAS_SAP) {
        frame->dsap = *data++;
        has_plain_saps = frame->dsap <= HIGHEST_SAP;
    }
    if (body[FDL_SA] & FDL_HAS_SAP) {
        frame->ssap = *data++;
        has_plain_saps = has_plain_saps && frame->ssap <= HIGHEST_SAP;
    }
    frame->data = data;
    frame->length = (uint8_t)(trailer - data);
    return has_plain_saps && data <= trailer;
}

static unsigned end_frame(const movifb_fdl_receiver *receiver, movifb_fdl_frame *frame)
{
    const uint8_t *body = receiver->body;
    const uint8_t *trailer = body + receiver->length;
    frame->type = receiver->type;
    frame->destination = body[FDL_DA] & FDL_ADDRESS_MASK;
    frame->source = body[FDL_SA] & FDL_ADDRESS_MASK;
    frame->dsap = frame->ssap = MOVIFB_FDL_NO_SAP;
    if (receiver->length == 0) {
        frame->control = frame->length = 0;
        frame->data = body;
        return AWAIT_DELIMITER;
    }
    /* The running sum took in the trailer too. */
    uint8_t body_sum = (uint8_t)(receiver->sum - trailer[0] - trailer[1]);
    if (trailer[0] != body_sum || trailer[1] != FDL_END_DELIMITER) {
        return AWAIT_IDLE_LINE;
    }
    if (!describe_body(frame, body, trailer)) {
        frame->type = MOVIFB_FDL_NONE;
    }
    return AWAIT_DELIMITER;
}

/* Keeps or skips what belongs to this frame, and returns the first byte that is left. */
static const uint8_t *take_rest(movifb_fdl_receiver *receiver, movifb_fdl_frame *frame,
                                const uint8_t *at, const uint8_t *end)
{
    size_t missing = receiver->missing;
    size_t part = missing < (size_t)(end - at) ? missing : (size_t)(end - at);
    receiver->missing = (uint8_t)(missing - part);
    if (receiver->step == AWAIT_BODY) {
        uint8_t *gap = receiver->body + receiver->length + FDL_TRAILER_BYTES - missing;
        receiver->sum = (uint8_t)(receiver->sum + movifb_copy_and_sum(gap, at, (uint8_t)part));
        if (part == missing) {
            receiver->step = (uint8_t)end_frame(receiver, frame);
        }
    } else if (part == missing) {
        receiver->step = at[part - 1] == FDL_END_DELIMITER ? AWAIT_DELIMITER : AWAIT_IDLE_LINE;
    }
    return at + part;
}

size_t movifb_fdl_receive(movifb_fdl_receiver *receiver, movifb_fdl_frame *frame,
                          const uint8_t *bytes, size_t count)
{
    frame->type = MOVIFB_FDL_NONE;
    if (count == 0 || receiver->step == AWAIT_IDLE_LINE) {
        return count;
    }
    const uint8_t *at = bytes;
    if (receiver->step < AWAIT_BODY) {
        at = take_header(receiver, at, bytes + count);
    }
    if (receiver->step == AWAIT_BODY || receiver->step == AWAIT_END_OF_SKIPPED) {
        at = take_rest(receiver, frame, at, bytes + count);
    }
    if (receiver->step == AWAIT_IDLE_LINE) {
        frame->type = MOVIFB_FDL_DAMAGED;
    }
    return (size_t)(at - bytes);
}

bool movifb_fdl_report(movifb_fdl_receiver *receiver, movifb_fdl_line event)
{
    bool is_idle = event == MOVIFB_FDL_IDLE;
    bool is_new_damage = is_idle ? is_mid_frame(receiver) : receiver->step != AWAIT_IDLE_LINE;
    receiver->step = is_idle ? AWAIT_DELIMITER : AWAIT_IDLE_LINE;
    return is_new_damage;
}
