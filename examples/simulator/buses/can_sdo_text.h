#ifndef MOVIFB_SIM_BUSES_CAN_SDO_TEXT_H
#define MOVIFB_SIM_BUSES_CAN_SDO_TEXT_H

#include <movifb/canopen/node.h>

#include "trace.h"

bool is_sdo_frame(const movifb_can_frame *frame);

/* It must see each SDO frame once, and in order: only those before it mark a block's segment. */
void describe_sdo_frame(text *line, const movifb_can_frame *frame);

#endif
