/* What a device that is built on movifb_modbus_drive needs, beside the public calls. */
#ifndef MOVIFB_SRC_MODBUS_TCP_DRIVE_H
#define MOVIFB_SRC_MODBUS_TCP_DRIVE_H

#include "movifb/modbus/drive.h"

/* The part of poll that serves no request, so a handler may call it, to apply a new timeout at
 * once. Returns `idle_us`, or less if a timer is due sooner. */
uint32_t movifb_modbus_drive_run_timers(movifb_modbus_drive *slave, uint32_t idle_us);

#endif
