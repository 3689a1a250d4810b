#ifndef MOVIFB_SRC_PROFIDRIVE_SPEED_H
#define MOVIFB_SRC_PROFIDRIVE_SPEED_H

#include <stdint.h>

/* A word's two's complement value, without relying on a narrowing conversion. */
static inline int32_t signed_value(uint16_t word)
{
    return (int32_t)(word ^ 0x8000U) - INT32_C(0x8000);
}

/* value * factor / divisor, rounded to nearest and kept within -most - 1 and most. */
int32_t movifb_scale(int32_t value, int32_t factor, int32_t divisor, int32_t most);

#endif
