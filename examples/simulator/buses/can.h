#ifndef MOVIFB_SIM_BUSES_CAN_H
#define MOVIFB_SIM_BUSES_CAN_H

#include <movifb/canopen/node.h>

#include "device.h"

extern const sim_bus can_bus;

/* The port for a node that is about to be initialised. The node boots when the bus opens. */
const movifb_port *can_bus_port(sim_station *station, movifb_canopen_node *node);

/* One line for a CANopen frame. */
void describe_can_frame(text *line, const movifb_can_frame *frame);

#endif
