/* What the sketch and drive.c share. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_ARDUINO_RTUDRIVE_DRIVE_H
#define MOVIFB_EXAMPLES_FIRMWARE_ARDUINO_RTUDRIVE_DRIVE_H

#include <movifb/modbus/rtu.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BITS_PER_SECOND 19200

extern movifb_modbus_rtu_drive drive;

movifb_result drive_init(const movifb_port *port);

/* The sketch supplies this. The duty is -255 to 255. */
void set_bridge(bool is_on, int duty);

#ifdef __cplusplus
}
#endif

#endif
