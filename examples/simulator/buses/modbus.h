#ifndef MOVIFB_SIM_BUSES_MODBUS_H
#define MOVIFB_SIM_BUSES_MODBUS_H

#include <movifb/modbus/server.h>

#include "device.h"

extern const sim_bus modbus_bus;

/* The port for a server that is about to be initialised. */
const movifb_port *modbus_bus_port(movifb_modbus_server *server);

/* Logs what the server did to a connection since the last call. */
void modbus_bus_explain(void);

/* The part of that which holds for RTU over TCP too. */
void modbus_explain_connections(const movifb_modbus_counters *counters);

#endif
