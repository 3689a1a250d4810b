/* The drive on three buses at once. Nothing here touches the platform. */
#ifndef MOVIFB_EXAMPLES_VENDOR_DRIVE_BUSES_H
#define MOVIFB_EXAMPLES_VENDOR_DRIVE_BUSES_H

#include <movifb/canopen/eds.h>
#include <movifb/modbus/drive.h>
#include <movifb/profibus_dp/gsd.h>

extern movifb_modbus_drive modbus;
extern movifb_dp_slave profibus;
extern movifb_canopen_node canopen;

movifb_result start_modbus(const movifb_port *port);
movifb_result start_profibus(const movifb_port *port);
movifb_result start_canopen(const movifb_port *port);

/* Returns the microseconds until the next call. */
uint32_t poll_buses(void);

movifb_result write_gsd(const movifb_writer *writer);
movifb_result write_eds(const movifb_writer *writer);

#endif
