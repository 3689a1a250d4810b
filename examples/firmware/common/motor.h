/* A motor without inertia, on an axis. It is the same for every bus. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_COMMON_MOTOR_H
#define MOVIFB_EXAMPLES_FIRMWARE_COMMON_MOTOR_H

#include <movifb/core/axis.h>

/* The longest sleep, since no bus's poll knows when the motor has news. */
#define MOTOR_CYCLE_US 5000

extern movifb_axis motor_axis;

movifb_result motor_init(void);

/* One cycle of the control loop. It may run in any one task or interrupt. */
void motor_control(void);

/* Takes the control loop's news, in the context that polls the bus. These boards have no output
 * stage, so it also prints each change, as in "online 750 rpm". */
void motor_poll(void);

#endif
