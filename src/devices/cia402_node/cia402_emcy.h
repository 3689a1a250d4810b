/* The axis's faults as the node's errors: emergencies, 1001 and 1003. */
#ifndef MOVIFB_SRC_DEVICES_CIA402_EMCY_H
#define MOVIFB_SRC_DEVICES_CIA402_EMCY_H

#include "movifb/devices/cia402_node.h"

/* Makes the errors follow the faults. What finds no room now is done by a later call. */
void movifb_cia402_show_faults(movifb_cia402_node *can);

/* After a reset, which has emptied 1003: the next call of the above reports each fault anew. */
void movifb_cia402_retract_faults(movifb_cia402_node *can);

#endif
