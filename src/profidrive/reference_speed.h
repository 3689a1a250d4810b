/* P60000, which shows the axis's reference speed as a float. */
#ifndef MOVIFB_SRC_PROFIDRIVE_REFERENCE_SPEED_H
#define MOVIFB_SRC_PROFIDRIVE_REFERENCE_SPEED_H

#include "movifb/core/axis.h"

/* As IEEE 754 bits. */
uint32_t movifb_reference_speed_read(const movifb_axis *axis);

/* Passes a write of 1.0 to 65535.0 on to the vendor's parameter that holds the speed, with its
 * guards and its storage. */
movifb_result movifb_reference_speed_write(const movifb_axis *axis, movifb_access *access);

#endif
