/* A motor without inertia, on an axis. It is the same for every bus. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_COMMON_MOTOR_H
#define MOVIFB_EXAMPLES_FIRMWARE_COMMON_MOTOR_H

#include <movifb/core/axis.h>

extern movifb_axis motor_axis;

movifb_result motor_init(void);

/* One cycle of the control loop. It may run in any one task or interrupt. */
void motor_control(void);

/* Takes the control loop's news, before the bus's poll and in its context. These boards have no
 * output stage, so it also prints each change, as in "online 750 rpm". Returns the microseconds
 * until the next poll. */
uint32_t motor_poll(void);

static inline uint32_t sooner(uint32_t one_us, uint32_t other_us)
{
    return one_us < other_us ? one_us : other_us;
}

#endif
