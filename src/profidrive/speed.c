#include "movifb/profidrive/control.h"

#include "speed.h"

int32_t movifb_scale(int32_t value, int32_t factor, int32_t divisor, int32_t most)
{
    if (divisor <= 0) {
        return 0;
    }
    int64_t product = (int64_t)value * factor;
    int64_t scaled = (product + (product < 0 ? -(divisor / 2) : divisor / 2)) / divisor;
    if (scaled > most) {
        return most;
    }
    return scaled < -most - 1 ? -most - 1 : (int32_t)scaled;
}

int32_t movifb_speed_of_word(uint16_t word, uint16_t nominal_word, int32_t nominal_speed)
{
    return movifb_scale(signed_value(word), nominal_speed, nominal_word, INT32_MAX);
}

uint16_t movifb_word_of_speed(int32_t speed, uint16_t nominal_word, int32_t nominal_speed)
{
    return (uint16_t)movifb_scale(speed, nominal_word, nominal_speed, INT16_MAX);
}
