/* Between the objects' units and the axis's, and the limits and windows that the modes share.
 * But for positions, what does not fit becomes the largest value that does. */
#ifndef MOVIFB_SRC_CIA402_QUANTITIES_H
#define MOVIFB_SRC_CIA402_QUANTITIES_H

#include "movifb/cia402/profile.h"

#define MRPM_PER_RPM INT32_C(1000)

enum {
    LEAST_CYCLE_EXPONENT = -6,
    GREATEST_CYCLE_EXPONENT = 1
};

static inline uint32_t distance(int32_t from, int32_t to)
{
    return from < to ? (uint32_t)to - (uint32_t)from : (uint32_t)from - (uint32_t)to;
}

/* Positions wrap, so a sum or a difference of two is taken in 32 bits. */
static inline int32_t wrap(uint32_t position)
{
    return position <= INT32_MAX ? (int32_t)position : -(int32_t)~position - 1;
}

static inline int32_t short_way(int32_t from, int32_t to)
{
    return wrap((uint32_t)to - (uint32_t)from);
}

static inline bool is_within(int32_t position, int32_t other, uint32_t window)
{
    return distance(0, short_way(position, other)) <= window;
}

static inline bool has_position_limits(const movifb_cia402_settings *settings)
{
    return settings->min_position < settings->max_position;
}

static inline int32_t clamp(int64_t value, int32_t least, int32_t greatest)
{
    return value < least ? least : value > greatest ? greatest : (int32_t)value;
}

static inline uint32_t divide_up(uint32_t dividend, uint32_t divisor)
{
    return dividend / divisor + (dividend % divisor != 0);
}

int32_t movifb_cia402_to_mrpm(const movifb_cia402 *profile, int64_t velocity);

/* Rounds up, since 0 would mean the drive's own ramp. */
uint32_t movifb_cia402_to_rpm_per_s(const movifb_cia402 *profile, uint32_t acceleration);

/* By 6084 or 6085. */
uint32_t movifb_cia402_deceleration(const movifb_cia402 *profile, bool is_quick);

/* By 60C2. */
uint32_t movifb_cia402_cycle_us(const movifb_cia402 *profile);

/* These two go by 607D and 6072, and note in `progress` whether they have cut the value. */
int32_t movifb_cia402_limit_position(movifb_cia402 *profile, int64_t position);
int16_t movifb_cia402_limit_torque(movifb_cia402 *profile, int32_t torque);

/* Whether something has been inside its window for this long. */
bool movifb_cia402_has_settled(const movifb_cia402 *profile, movifb_cia402_dwell *dwell,
                               bool is_inside, uint16_t time_ms);

/* Bit 10 for a speed, by 606D and 606E. */
unsigned movifb_cia402_speed_status(movifb_cia402 *profile, int32_t target_mrpm);

#endif
