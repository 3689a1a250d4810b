/* Framing by length. A frame for this slave is a request. Any other may be a request or a reply, so
 * both lengths are tried, and a place where either ends with a good CRC may begin the next frame.
 */
#include "../core/blocks.h"
#include "../core/bytes.h"
#include "rtu_frames.h"
#include "wire.h"

static unsigned identity_length(const uint8_t *frame, unsigned have)
{
    unsigned length = 1 + IDENTITY_HEADER_BYTES;
    if (have < length) {
        return UNTOLD;
    }
    for (unsigned left = frame[1 + IDENTITY_OBJECT_COUNT]; left != 0; left--) {
        if (have < length + OBJECT_HEADER_BYTES) {
            return UNTOLD;
        }
        length += (unsigned)OBJECT_HEADER_BYTES + frame[length + 1];
    }
    return length + RTU_CRC_BYTES;
}

static unsigned reply_length(const uint8_t *frame, unsigned have)
{
    switch (frame[1]) {
    case MOVIFB_MODBUS_READ_COILS:
    case MOVIFB_MODBUS_READ_DISCRETE_INPUTS:
    case MOVIFB_MODBUS_READ:
    case MOVIFB_MODBUS_READ_INPUT_REGISTERS:
    case MOVIFB_MODBUS_REPORT_ID:
    case MOVIFB_MODBUS_READ_WRITE:
        return counted(frame, have, 2);
    case MOVIFB_MODBUS_WRITE_COILS:
    case MOVIFB_MODBUS_WRITE:
        return 8;
    case MOVIFB_MODBUS_IDENTIFY:
        return identity_length(frame, have);
    default: /* the other replies are as long as their requests */
        return frame[1] & EXCEPTION_FLAG ? 5 : NO_LENGTH;
    }
}

/* Where a frame may begin, from the oldest to number `later_count`. */
static unsigned start_of(const movifb_modbus_framer *framer, unsigned number)
{
    return number != 0 ? framer->later_starts[number - 1] : 0U;
}

static bool is_between_frames(const movifb_modbus_framer *framer)
{
    return !framer->is_spoilt && start_of(framer, framer->later_count) == framer->length;
}

/* How the bytes from one start stand. */
typedef struct reading {
    bool is_whole;  /* they are a good frame */
    bool may_go_on; /* they may be the head of a longer one */
} reading;

/* A write tells its length twice. A reply, read as a write, hardly ever agrees with itself. */
static bool contradicts_itself(const uint8_t *request, unsigned have)
{
    uint8_t function = request[1];
    unsigned count_at = function == MOVIFB_MODBUS_READ_WRITE ? 10 : 6;
    if (have <= count_at) {
        return false;
    }
    uint32_t quantity = get_be16(request + count_at - 2);
    if (function == MOVIFB_MODBUS_WRITE_COILS) {
        return request[count_at] != (quantity + 7) / 8;
    }
    return (function == MOVIFB_MODBUS_WRITE || function == MOVIFB_MODBUS_READ_WRITE) &&
           request[count_at] != 2 * quantity;
}

static reading read_from(const rtu_input *input, unsigned number)
{
    unsigned start = start_of(input->framer, number);
    const uint8_t *frame = input->frame + start;
    unsigned have = input->framer->length - start;
    if (have < RTU_LEAST_BYTES) {
        return (reading){.may_go_on = true};
    }
    unsigned request = movifb_rtu_request_length(frame, have);
    bool is_own_exception = frame[0] == input->address && (frame[1] & EXCEPTION_FLAG);
    unsigned reply = is_for_slave(input->address, frame) && !is_own_exception
                         ? (unsigned)NO_LENGTH
                         : reply_length(frame, have);
    bool is_whole = (have == request || have == reply) && movifb_rtu_crc(frame, have) == 0;
    bool began_well = is_whole || number != input->framer->later_count;
    if (began_well && contradicts_itself(frame, have)) {
        request = NO_LENGTH;
    }
    return (reading){.is_whole = is_whole, .may_go_on = request > have || reply > have};
}

static size_t take_frame_from(const rtu_input *input, unsigned start)
{
    size_t length = input->framer->length - start;
    movifb_copy(input->frame, input->frame + start, length);
    return rtu_take_frame(input, length);
}

static void drop_oldest_start(const rtu_input *input)
{
    movifb_modbus_framer *framer = input->framer;
    uint8_t dropped = framer->later_starts[0];
    framer->length = (uint16_t)(framer->length - dropped);
    movifb_copy(input->frame, input->frame + dropped, framer->length);
    framer->later_count--;
    for (unsigned i = 0; i < framer->later_count; i++) {
        framer->later_starts[i] = (uint8_t)(framer->later_starts[i + 1] - dropped);
    }
}

/* Another station's frame is good from start `number` on, which rules the older starts out. */
static void pass_foreign_frame(const rtu_input *input, unsigned number, bool may_go_on)
{
    movifb_modbus_framer *framer = input->framer;
    bool is_second_reading = number != framer->later_count;
    framer->has_doubtful_request = false;
    for (; number != 0; number--) {
        drop_oldest_start(input);
    }
    input->counters->foreign = (uint16_t)(input->counters->foreign + !is_second_reading);
    if ((!may_go_on && framer->later_count == 0) || framer->length == RTU_MOST_BYTES) {
        *framer = (movifb_modbus_framer){0};
        return;
    }
    framer->later_starts[framer->later_count++] = (uint8_t)framer->length;
    if (!may_go_on) {
        drop_oldest_start(input);
    }
}

size_t movifb_rtu_add_byte(const rtu_input *input, uint8_t byte)
{
    movifb_modbus_framer *framer = input->framer;
    if (framer->later_count != 0 &&
        (framer->length == RTU_MOST_BYTES || framer->later_count == sizeof framer->later_starts)) {
        drop_oldest_start(input);
    }
    rtu_append(input, byte);
    bool may_lie_inside = false;
    for (unsigned i = 0; !framer->is_spoilt && i <= framer->later_count; i++) {
        unsigned start = start_of(framer, i);
        reading found = read_from(input, i);
        if (found.is_whole && !is_request_for_slave(input, input->frame + start)) {
            pass_foreign_frame(input, i, found.may_go_on);
            return 0;
        }
        /* Inside what may yet be another frame, only silence shows that it is a request. */
        if (found.is_whole && !may_lie_inside) {
            return take_frame_from(input, start);
        }
        framer->has_doubtful_request |= found.is_whole;
        may_lie_inside |= found.may_go_on;
    }
    if (framer->has_doubtful_request && !may_lie_inside) {
        framer->has_doubtful_request = false;
        return RTU_MISSED;
    }
    return 0;
}

size_t movifb_rtu_end(const rtu_input *input)
{
    movifb_modbus_framer *framer = input->framer;
    /* What is left behind a good frame is only its other reading. */
    bool is_explained = is_between_frames(framer);
    for (unsigned i = 0; !framer->is_spoilt && i <= framer->later_count; i++) {
        unsigned start = start_of(framer, i);
        if (movifb_rtu_is_frame(input->address, input->frame + start, framer->length - start) &&
            (!is_explained || is_for_slave(input->address, input->frame + start))) {
            return take_frame_from(input, start);
        }
    }
    size_t outcome = framer->has_doubtful_request ? RTU_MISSED : 0;
    input->counters->damaged = (uint16_t)(input->counters->damaged + !is_explained);
    *framer = (movifb_modbus_framer){0};
    return outcome;
}
