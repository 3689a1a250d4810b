#include "rtu_times.h"

#include "rtu_frames.h"

#define CHARACTER_BIT_US        UINT32_C(11000000) /* 11 bits, times the microseconds of a second */
#define FIXED_TIMES_FROM        UINT32_C(19201)
#define FIXED_HALF_CHARACTER_US UINT32_C(250)

uint32_t movifb_rtu_characters_us(const movifb_modbus_line *line, size_t count)
{
    uint32_t bounded = count < RTU_MOST_BYTES ? (uint32_t)count : (uint32_t)RTU_MOST_BYTES;
    return line->bits_per_second != 0 ? bounded * CHARACTER_BIT_US / line->bits_per_second : 0;
}

uint32_t movifb_rtu_silence_us(const movifb_modbus_line *line, uint32_t half_characters)
{
    uint32_t rate = line->bits_per_second;
    if (rate == 0 || rate >= FIXED_TIMES_FROM) {
        return rate != 0 ? half_characters * FIXED_HALF_CHARACTER_US : 0;
    }
    return (half_characters * (CHARACTER_BIT_US / 2) + rate - 1) / rate;
}

uint32_t movifb_rtu_frame_end_us(const movifb_modbus_line *line)
{
    uint32_t least_us = movifb_rtu_silence_us(line, RTU_FRAME_SILENCE);
    return line->framing != NULL && rtu_chunk_silence_us(line) > least_us
               ? rtu_chunk_silence_us(line)
               : least_us;
}
