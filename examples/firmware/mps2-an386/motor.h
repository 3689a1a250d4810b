/* A motor without inertia behind PROFIdrive's telegram 1: STW1 and setpoint, ZSW1 and speed. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_MOTOR_H
#define MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_MOTOR_H

#include <movifb/core/drive.h>

#define MOTOR_WORDS 2

extern const movifb_drive motor;

/* The board has no output stage, so this prints each change, as in "online 750 rpm". */
void motor_show(void);

#endif
