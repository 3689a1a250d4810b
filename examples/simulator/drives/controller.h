/* The generic drive's control loop: what a vendor writes below the axis, here for a model motor. */
#ifndef MOVIFB_SIM_DRIVES_CONTROLLER_H
#define MOVIFB_SIM_DRIVES_CONTROLLER_H

#include <movifb/core/axis.h>

#include "generic_params.h"
#include "motor.h"
#include "slide.h"

typedef struct controller {
    const generic_values *values;
    movifb_axis_command command;
    motor shaft;
    slide slide;
    double origin;    /* the shaft's place at position 0 */
    double glide_rpm; /* towards a cyclic position */
    double torque_permille;
    bool has_arrived, has_missed_home, is_limited;
} controller;

/* Takes the axis's command, and gives it feedback. */
void controller_exchange(controller *loop, movifb_axis *axis);

/* Moves the motor on by a short time. */
void controller_step(controller *loop, double seconds);

/* Whether nothing changes until the next command. */
bool controller_rests(const controller *loop);

int32_t controller_position(const controller *loop);

#endif
