#ifndef MOVIFB_SRC_PROFIDRIVE_AXIS_SOURCE_H
#define MOVIFB_SRC_PROFIDRIVE_AXIS_SOURCE_H

#include "movifb/profidrive/telegrams.h"

/* Polls the axis, and returns ZSW1. */
uint16_t movifb_profidrive_axis_status(movifb_profidrive_axis *profile);

/* Has the profile keep a fault buffer, which begins with the faults that are latched now. */
void movifb_profidrive_axis_keep_faults(movifb_profidrive_axis *profile,
                                        struct movifb_profidrive_fault_buffer *buffer);

#endif
