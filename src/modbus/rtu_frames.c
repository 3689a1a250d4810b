#include "rtu_frames.h"

#include "../core/blocks.h"
#include "wire.h"

#define CRC_POLYNOMIAL 0xA001U

uint16_t movifb_rtu_crc(const uint8_t *bytes, size_t count)
{
    unsigned crc = UINT16_MAX;
    for (size_t i = 0; i < count; i++) {
        crc ^= bytes[i];
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = crc & 1 ? crc >> 1 ^ CRC_POLYNOMIAL : crc >> 1;
        }
    }
    return (uint16_t)crc;
}

size_t movifb_rtu_take_frame(const rtu_input *input, unsigned start)
{
    const uint8_t *frame = input->frame + start;
    size_t length = input->framer->length - start;
    *input->framer = (movifb_modbus_framer){0};
    if (!is_for_slave(input, frame) || (frame[1] & EXCEPTION_FLAG)) {
        input->counters->foreign++;
        return 0;
    }
    movifb_copy(input->frame, frame, length);
    input->counters->requests++;
    return length;
}

size_t movifb_rtu_end(const rtu_input *input)
{
    movifb_modbus_framer *framer = input->framer;
    /* What is left behind a good frame is only its other reading. */
    bool is_explained =
        !framer->is_spoilt && start_of(framer, framer->later_count) == framer->length;
    for (unsigned i = 0; !framer->is_spoilt && i <= framer->later_count; i++) {
        unsigned start = start_of(framer, i);
        unsigned length = framer->length - start;
        if (length >= RTU_LEAST_BYTES && movifb_rtu_crc(input->frame + start, length) == 0 &&
            (!is_explained || is_for_slave(input, input->frame + start))) {
            return movifb_rtu_take_frame(input, start);
        }
    }
    input->counters->damaged = (uint16_t)(input->counters->damaged + !is_explained);
    *framer = (movifb_modbus_framer){0};
    return 0;
}
