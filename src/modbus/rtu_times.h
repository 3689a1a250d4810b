/* How long characters and silences last on a serial line. At a rate of 0, they take no time. */
#ifndef MOVIFB_SRC_MODBUS_RTU_TIMES_H
#define MOVIFB_SRC_MODBUS_RTU_TIMES_H

#include "movifb/modbus/line.h"

#include <stddef.h>

#define RTU_SLOWEST_RATE UINT32_C(300)

/* In half characters. */
enum {
    RTU_LONGEST_GAP = 3,
    RTU_FRAME_SILENCE = 7
};

uint32_t movifb_rtu_characters_us(const movifb_modbus_line *line, size_t count);
uint32_t movifb_rtu_silence_us(const movifb_modbus_line *line, uint32_t half_characters);

/* The silence that ends a frame, by the line's framing. */
uint32_t movifb_rtu_frame_end_us(const movifb_modbus_line *line);

/* When some characters were handed over, and how old the first of them was then. */
typedef struct rtu_arrival {
    uint32_t now_us, age_us;
} rtu_arrival;

/* The earliest that the character at this position can have come. */
static inline uint32_t rtu_arrived_us(const movifb_modbus_line *line, const rtu_arrival *first,
                                      size_t position)
{
    uint32_t later_us = movifb_rtu_characters_us(line, position);
    return first->now_us - (first->age_us > later_us ? first->age_us - later_us : 0);
}

#endif
