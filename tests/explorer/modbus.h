/* Two Modbus/TCP clients, A and B, and visitors. */
#ifndef MOVIFB_TEST_EXPLORER_MODBUS_H
#define MOVIFB_TEST_EXPLORER_MODBUS_H

#include "rig.h"

/* Puts the drive map on the rig. */
void modbus_start_drive(void);

/* Its argument is A or B, and a PDU. */
bool modbus_request(const char *argument);

#endif
