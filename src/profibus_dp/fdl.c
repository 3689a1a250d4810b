#include "movifb/profibus_dp/fdl.h"

enum {
    END_DELIMITER = 0x16,
    HAS_SAP = 0x80,
    ADDRESS_MASK = 0x7F,
    HIGHEST_SAP = 63,
    ADDRESS_BYTES = 3, /* DA, SA and FC */
    TRAILER_BYTES = 2, /* FCS and the end delimiter */
    TOKEN_BYTES = 2,
    SD2_HEADER_BYTES = 3, /* LE, LE and the delimiter again */
    SD3_LENGTH = ADDRESS_BYTES + 8,
    MAX_LENGTH = 249
};

/* Copies at least one byte, forwards. One pass for both jobs keeps the reply time short. */
static unsigned copy_and_add(uint8_t *to, const uint8_t *from, size_t count, unsigned sum)
{
    const uint8_t *end = from + count;
    do {
        uint8_t byte = *from++;
        *to++ = byte;
        sum += byte;
    } while (from != end);
    return sum;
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
    if (frame->length != 0) {
        sum = copy_and_add(at, frame->data, frame->length, sum);
    }
    body[length] = (uint8_t)sum;
    body[length + 1] = END_DELIMITER;
    return (size_t)(body - bytes) + length + TRAILER_BYTES;
}

/* Each of the next three returns the type of the frame that its bytes have ended, if any. */
static uint8_t take_delimiter(movifb_fdl_receiver *receiver, uint8_t byte)
{
    receiver->filled = receiver->sum = receiver->header_left = 0;
    if (byte == MOVIFB_FDL_SD2) {
        receiver->header_left = SD2_HEADER_BYTES;
    } else if (byte == MOVIFB_FDL_SD1) {
        receiver->length = ADDRESS_BYTES + TRAILER_BYTES;
    } else if (byte == MOVIFB_FDL_SD3) {
        receiver->length = SD3_LENGTH + TRAILER_BYTES;
    } else if (byte == MOVIFB_FDL_SD4) {
        receiver->length = TOKEN_BYTES;
    } else {
        return byte == MOVIFB_FDL_SC ? MOVIFB_FDL_SC : MOVIFB_FDL_DAMAGED;
    }
    receiver->type = byte;
    return MOVIFB_FDL_NONE;
}

static uint8_t take_header(movifb_fdl_receiver *receiver, uint8_t byte)
{
    uint8_t left = --receiver->header_left;
    bool is_sound = byte == MOVIFB_FDL_SD2;
    if (left == 2) {
        receiver->length = (uint8_t)(byte + TRAILER_BYTES);
        is_sound = carries(MOVIFB_FDL_SD2, byte);
    } else if (left == 1) {
        is_sound = receiver->length == byte + TRAILER_BYTES;
    }
    return is_sound ? MOVIFB_FDL_NONE : MOVIFB_FDL_DAMAGED;
}

static uint8_t end_frame(const movifb_fdl_receiver *receiver)
{
    const uint8_t *trailer = receiver->body + receiver->length - TRAILER_BYTES;
    /* The running sum took in the trailer too. */
    bool is_sound =
        trailer[1] == END_DELIMITER && receiver->sum == (uint8_t)(2 * trailer[0] + END_DELIMITER);
    return is_sound || receiver->type == MOVIFB_FDL_SD4 ? receiver->type
                                                        : (uint8_t)MOVIFB_FDL_DAMAGED;
}

static bool take_sap(movifb_fdl_frame *frame, uint8_t *sap)
{
    if (frame->length == 0) {
        return false;
    }
    frame->length--;
    *sap = *frame->data++;
    return *sap <= HIGHEST_SAP;
}

static bool describe(movifb_fdl_frame *frame, const movifb_fdl_receiver *receiver)
{
    const uint8_t *body = receiver->body;
    frame->destination = body[0] & ADDRESS_MASK;
    frame->source = body[1] & ADDRESS_MASK;
    frame->dsap = frame->ssap = MOVIFB_FDL_NO_SAP;
    frame->data = body + ADDRESS_BYTES;
    if (frame->type >= MOVIFB_FDL_SD4) {
        frame->control = frame->length = 0;
        return true;
    }
    frame->control = body[2];
    frame->length = (uint8_t)(receiver->length - ADDRESS_BYTES - TRAILER_BYTES);
    return (!(body[0] & HAS_SAP) || take_sap(frame, &frame->dsap)) &&
           (!(body[1] & HAS_SAP) || take_sap(frame, &frame->ssap));
}

size_t movifb_fdl_receive(movifb_fdl_receiver *receiver, movifb_fdl_frame *frame,
                          const uint8_t *bytes, size_t count)
{
    uint8_t found = MOVIFB_FDL_NONE;
    size_t taken = receiver->type == MOVIFB_FDL_DAMAGED ? count : 0;
    while (taken < count && found == MOVIFB_FDL_NONE) {
        if (receiver->type == MOVIFB_FDL_NONE) {
            found = take_delimiter(receiver, bytes[taken++]);
        } else if (receiver->header_left != 0) {
            found = take_header(receiver, bytes[taken++]);
        } else {
            size_t part = (size_t)(receiver->length - receiver->filled);
            bool ends = part <= count - taken;
            part = ends ? part : count - taken;
            receiver->sum = (uint8_t)copy_and_add(receiver->body + receiver->filled, bytes + taken,
                                                  part, receiver->sum);
            receiver->filled = (uint8_t)(receiver->filled + part);
            taken += part;
            found = ends ? end_frame(receiver) : (uint8_t)MOVIFB_FDL_NONE;
        }
    }
    frame->type = found;
    if (found == MOVIFB_FDL_DAMAGED) {
        receiver->type = MOVIFB_FDL_DAMAGED;
    } else if (found != MOVIFB_FDL_NONE) {
        receiver->type = MOVIFB_FDL_NONE;
        frame->type = describe(frame, receiver) ? found : (uint8_t)MOVIFB_FDL_NONE;
    }
    return taken;
}

bool movifb_fdl_report(movifb_fdl_receiver *receiver, movifb_fdl_line event)
{
    uint8_t before = receiver->type;
    receiver->type = event == MOVIFB_FDL_IDLE ? MOVIFB_FDL_NONE : MOVIFB_FDL_DAMAGED;
    return before != MOVIFB_FDL_DAMAGED && before != receiver->type;
}
