/* An axis with one fault, and a control loop that passes registers in and out. */
#ifndef MOVIFB_BENCH_SIZE_AXIS_H
#define MOVIFB_BENCH_SIZE_AXIS_H

#include <movifb/core/axis.h>

#include "platform.h"

static const uint16_t reference_rpm = 1500;
static movifb_fault fault = {.number = 1};
static movifb_axis axis;
static const movifb_axis_config axis_config = {
    .reference_rpm = &reference_rpm, .faults = &fault, .fault_count = 1};

static inline void control_motor(void)
{
    movifb_axis_command command;
    movifb_axis_take_command(&axis, &command);
    REGISTER = (uint32_t)command.speed_mrpm;
    movifb_axis_set_fault(&axis, &fault, REGISTER != 0);
    movifb_axis_give_feedback(
        &axis, &(movifb_axis_feedback){.is_ready = true, .speed_mrpm = (int32_t)REGISTER});
    movifb_axis_poll(&axis);
}

#endif
