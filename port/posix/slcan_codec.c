#include <ctype.h>
#include <stdio.h>

#include "movifb/posix/can.h"

enum {
    STANDARD_DIGITS = 3,
    EXTENDED_DIGITS = 8,
    MAX_STANDARD_ID = 0x7FF,
    MAX_EXTENDED_ID = 0x1FFFFFFF
};

static bool read_hex(const char *digits, size_t count, uint32_t *value)
{
    *value = 0;
    for (size_t i = 0; i < count; i++) {
        int digit = toupper((unsigned char)digits[i]);
        if (!isxdigit(digit)) {
            return false;
        }
        *value = *value << 4 | (uint32_t)(digit <= '9' ? digit - '0' : digit - 'A' + 10);
    }
    return true;
}

movifb_result movifb_slcan_decode(movifb_can_frame *frame, const char *line, size_t length)
{
    int kind = length != 0 ? line[0] : 0;
    *frame = (movifb_can_frame){.extended = kind == 'T' || kind == 'R',
                                .remote = kind == 'r' || kind == 'R'};
    size_t digits = frame->extended ? EXTENDED_DIGITS : STANDARD_DIGITS;
    size_t header = 1 + digits + 1;
    uint32_t number = 0;
    if ((kind != 't' && !frame->extended && !frame->remote) || length < header ||
        !read_hex(line + 1, digits, &frame->id) ||
        frame->id > (frame->extended ? MAX_EXTENDED_ID : MAX_STANDARD_ID) ||
        !read_hex(line + 1 + digits, 1, &number) || number > sizeof frame->data ||
        length != header + (frame->remote ? 0 : 2 * number)) {
        return MOVIFB_ERR_MALFORMED;
    }
    frame->length = (uint8_t)number;
    for (size_t i = 0; !frame->remote && i < frame->length; i++) {
        if (!read_hex(line + header + 2 * i, 2, &number)) {
            return MOVIFB_ERR_MALFORMED;
        }
        frame->data[i] = (uint8_t)number;
    }
    return MOVIFB_OK;
}

size_t movifb_slcan_encode(char *line, const movifb_can_frame *frame)
{
    unsigned count =
        frame->length < sizeof frame->data ? frame->length : (unsigned)sizeof frame->data;
    unsigned id = frame->id & (frame->extended ? MAX_EXTENDED_ID : MAX_STANDARD_ID);
    const char *kinds = frame->extended ? "TR" : "tr";
    int digits = frame->extended ? EXTENDED_DIGITS : STANDARD_DIGITS;
    int length = sprintf(line, "%c%0*X%u", kinds[frame->remote], digits, id, count);
    for (unsigned i = 0; !frame->remote && i < count; i++) {
        length += sprintf(line + length, "%02X", frame->data[i]);
    }
    return (size_t)length + (size_t)sprintf(line + length, "\r");
}
