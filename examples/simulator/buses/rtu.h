/* Modbus RTU: on a serial port or a pseudo-terminal, or else over TCP. */
#ifndef MOVIFB_SIM_BUSES_RTU_H
#define MOVIFB_SIM_BUSES_RTU_H

#include <movifb/modbus/rtu.h>

#include "device.h"

extern const sim_bus rtu_bus;

/* A lone station on TCP is a server with connections. Several share one line, as they would behind
 * a serial device server. */
bool rtu_bus_has_server(const sim_options *options);

/* The line for the configuration. Call it before one of the next two. */
const movifb_modbus_line *rtu_bus_line(sim_station *station);

/* The port for a slave, or for that server, which is about to be initialised. */
const movifb_port *rtu_bus_port(sim_station *station, movifb_modbus_rtu *slave);
const movifb_port *rtu_bus_server_port(sim_station *station, movifb_modbus_server *server);

/* The rate and the character, as in "19200 bit/s, 8E1", or what stands in for a wire. */
const char *rtu_bus_wire(void);

#endif
