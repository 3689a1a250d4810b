/* Modbus RTU: on a serial port or a pseudo-terminal, or else over TCP. */
#ifndef MOVIFB_SIM_BUSES_RTU_H
#define MOVIFB_SIM_BUSES_RTU_H

#include <movifb/modbus/rtu.h>

#include "device.h"

extern const sim_bus rtu_bus;

bool rtu_bus_is_tcp(const sim_options *options);

/* The line for the configuration. Call it before one of the next two. */
const movifb_modbus_line *rtu_bus_line(const sim_options *options);

/* The port for a slave, or for a TCP server, that is about to be initialised. */
const movifb_port *rtu_bus_port(movifb_modbus_rtu *slave);
const movifb_port *rtu_bus_tcp_port(movifb_modbus_server *server);

/* The rate and the character, as in "19200 bit/s, 8E1", or what stands in for a wire. */
const char *rtu_bus_wire(void);

/* Logs what has gone unanswered since the last call. */
void rtu_bus_explain(const movifb_modbus_counters *counters, bool is_listen_only);

#endif
