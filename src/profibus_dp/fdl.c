#include "wire.h"

enum {
    END_DELIMITER = 0x16,
    HAS_SAP = 0x80,
    ADDRESS_MASK = 0x7F,
    HIGHEST_SAP = 63,
    ADDRESS_BYTES = 3, /* DA, SA and FC */
    SAP_BYTES = 2,
    TRAILER_BYTES = 2, /* FCS and the end delimiter */
    TOKEN_BYTES = 2,
    SD2_HEADER_BYTES = 3, /* LE, LE and the delimiter again */
    SD3_LENGTH = ADDRESS_BYTES + 8,
    MAX_LENGTH = 249
};

/* Copies forwards, and adds the bytes to `sum`. The reply has a deadline, so it does
 * both in one pass, four bytes at a time. */
static unsigned copy_and_add(unsigned sum, uint8_t *to, const uint8_t *from, size_t count)
{
    for (; count % 4 != 0; count--) {
        sum += *to++ = *from++;
    }
    if (count != 0) {
        const uint8_t *end = from + count;
        do {
            sum += *to++ = *from++;
            sum += *to++ = *from++;
            sum += *to++ = *from++;
            sum += *to++ = *from++;
        } while (from != end);
    }
    return sum;
}

/* Puts the data at `at`, and the trailer after them. Returns the frame's end. */
static uint8_t *end_body(uint8_t *at, const uint8_t *data, size_t length, unsigned sum_so_far)
{
    at[length] = (uint8_t)copy_and_add(sum_so_far, at, data, length);
    at[length + 1] = END_DELIMITER;
    return at + length + TRAILER_BYTES;
}

static bool carries(uint8_t type, unsigned length)
{
    if (type == MOVIFB_FDL_SD2) {
        return length > ADDRESS_BYTES && length <= MAX_LENGTH;
    }
    return (type == MOVIFB_FDL_SD1 && length == ADDRESS_BYTES) ||
           (type == MOVIFB_FDL_SD3 && length == SD3_LENGTH);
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
        return 1 + TOKEN_BYTES;
    }
    unsigned length = (unsigned)ADDRESS_BYTES + (frame->dsap != MOVIFB_FDL_NO_SAP) +
                      (frame->ssap != MOVIFB_FDL_NO_SAP) + frame->length;
    if (!carries(type, length)) {
        return 0;
    }
    uint8_t *body = bytes + 1;
    if (type == MOVIFB_FDL_SD2) {
        bytes[1] = bytes[2] = (uint8_t)length;
        bytes[3] = type;
        body += SD2_HEADER_BYTES;
    }
    body[0] = frame->destination;
    body[1] = frame->source;
    body[2] = frame->control;
    uint8_t *at = body + ADDRESS_BYTES;
    unsigned sum = 0;
    if (frame->dsap != MOVIFB_FDL_NO_SAP) {
        body[0] |= HAS_SAP;
        sum += *at++ = frame->dsap;
    }
    if (frame->ssap != MOVIFB_FDL_NO_SAP) {
        body[1] |= HAS_SAP;
        sum += *at++ = frame->ssap;
    }
    sum += (unsigned)body[0] + body[1] + body[2];
    return (size_t)(end_body(at, frame->data, frame->length, sum) - bytes);
}

size_t movifb_fdl_encode_reply(uint8_t *bytes, const movifb_fdl_frame *request, unsigned control,
                               const uint8_t *data, size_t length)
{
    uint8_t *at = bytes + 1;
    unsigned sap_flag = 0;
    unsigned sum = control + request->source + request->destination;
    if (length != 0) {
        sap_flag = request->dsap != MOVIFB_FDL_NO_SAP ? HAS_SAP : 0;
        bytes[0] = bytes[3] = MOVIFB_FDL_SD2;
        bytes[1] = bytes[2] = (uint8_t)(length + ADDRESS_BYTES + (sap_flag != 0 ? SAP_BYTES : 0U));
        at += SD2_HEADER_BYTES;
    } else if (control == MOVIFB_FDL_DL) {
        bytes[0] = MOVIFB_FDL_SC;
        return 1;
    } else {
        bytes[0] = MOVIFB_FDL_SD1;
    }
    /* The two flags cancel out in the sum. */
    *at++ = (uint8_t)(request->source | sap_flag);
    *at++ = (uint8_t)(request->destination | sap_flag);
    *at++ = (uint8_t)control;
    if (sap_flag != 0) {
        sum += *at++ = request->ssap;
        sum += *at++ = request->dsap;
    }
    return (size_t)(end_body(at, data, length, sum) - bytes);
}

/* Each of the next two is false if a byte is damaged. `length` counts the body up to the trailer,
 * in whose place a token has its addresses. */
static bool take_delimiter(movifb_fdl_receiver *receiver, unsigned byte)
{
    receiver->type = (uint8_t)byte;
    receiver->header_left = receiver->length = receiver->filled = receiver->sum = 0;
    if (byte == MOVIFB_FDL_SD2) {
        receiver->header_left = SD2_HEADER_BYTES;
    } else if (byte == MOVIFB_FDL_SD1) {
        receiver->length = ADDRESS_BYTES;
    } else if (byte == MOVIFB_FDL_SD3) {
        receiver->length = SD3_LENGTH;
    } else {
        return byte == MOVIFB_FDL_SD4 || byte == MOVIFB_FDL_SC;
    }
    return true;
}

static bool take_header(movifb_fdl_receiver *receiver, const uint8_t **at, const uint8_t *end)
{
    unsigned left = receiver->header_left;
    if (left == SD2_HEADER_BYTES && *at != end) {
        left--;
        receiver->length = *(*at)++;
        if (!carries(MOVIFB_FDL_SD2, receiver->length)) {
            return false;
        }
    }
    for (; left != 0 && *at != end; left--) {
        if (*(*at)++ != (left == 1 ? MOVIFB_FDL_SD2 : receiver->length)) {
            return false;
        }
    }
    receiver->header_left = (uint8_t)left;
    return true;
}

/* False if a SAP is missing, or is a segment address. */
static bool describe(movifb_fdl_frame *frame, const uint8_t *body, const uint8_t *trailer)
{
    const uint8_t *data = body + ADDRESS_BYTES;
    unsigned saps = 0;
    frame->control = body[2];
    if (body[0] & HAS_SAP) {
        saps = frame->dsap = *data++;
    }
    if (body[1] & HAS_SAP) {
        saps |= frame->ssap = *data++;
    }
    frame->data = data;
    frame->length = (uint8_t)(trailer - data);
    return saps <= HIGHEST_SAP && data <= trailer;
}

/* False if the frame is damaged. */
static bool end_frame(movifb_fdl_receiver *receiver, movifb_fdl_frame *frame)
{
    const uint8_t *body = receiver->body;
    const uint8_t *trailer = body + receiver->length;
    frame->type = receiver->type;
    receiver->type = MOVIFB_FDL_NONE;
    frame->destination = body[0] & ADDRESS_MASK;
    frame->source = body[1] & ADDRESS_MASK;
    frame->dsap = frame->ssap = MOVIFB_FDL_NO_SAP;
    if (trailer == body) {
        frame->control = frame->length = 0;
        frame->data = body;
        return true;
    }
    if (!describe(frame, body, trailer)) {
        frame->type = MOVIFB_FDL_NONE;
    }
    /* The running sum took in the trailer too. */
    return trailer[1] == END_DELIMITER &&
           receiver->sum == (uint8_t)(2 * trailer[0] + END_DELIMITER);
}

/* Takes at least one byte, and moves *at past what it took. False after damage. */
static bool take_bytes(movifb_fdl_receiver *receiver, movifb_fdl_frame *frame, const uint8_t **at,
                       const uint8_t *end)
{
    if (receiver->type == MOVIFB_FDL_NONE && !take_delimiter(receiver, *(*at)++)) {
        return false;
    }
    if (!take_header(receiver, at, end)) {
        return false;
    }
    /* An unfinished header has left no bytes for the body. */
    size_t filled = receiver->filled;
    size_t missing =
        receiver->type == MOVIFB_FDL_SC ? 0 : (size_t)TRAILER_BYTES + receiver->length - filled;
    size_t part = missing < (size_t)(end - *at) ? missing : (size_t)(end - *at);
    receiver->filled = (uint8_t)(filled + part);
    receiver->sum = (uint8_t)copy_and_add(receiver->sum, receiver->body + filled, *at, part);
    *at += part;
    return part != missing || end_frame(receiver, frame);
}

size_t movifb_fdl_receive(movifb_fdl_receiver *receiver, movifb_fdl_frame *frame,
                          const uint8_t *bytes, size_t count)
{
    const uint8_t *at = bytes;
    frame->type = MOVIFB_FDL_NONE;
    if (count == 0 || receiver->type == MOVIFB_FDL_DAMAGED) {
        return count;
    }
    if (!take_bytes(receiver, frame, &at, bytes + count)) {
        frame->type = receiver->type = MOVIFB_FDL_DAMAGED;
    }
    return (size_t)(at - bytes);
}

bool movifb_fdl_report(movifb_fdl_receiver *receiver, movifb_fdl_line event)
{
    uint8_t before = receiver->type;
    receiver->type = event == MOVIFB_FDL_IDLE ? MOVIFB_FDL_NONE : MOVIFB_FDL_DAMAGED;
    return before != MOVIFB_FDL_DAMAGED && before != receiver->type;
}
