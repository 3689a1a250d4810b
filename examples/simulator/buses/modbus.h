#ifndef MOVIFB_SIM_BUSES_MODBUS_H
#define MOVIFB_SIM_BUSES_MODBUS_H

#include <movifb/modbus/server.h>

#include "device.h"

extern const sim_bus modbus_bus;

/* The port for a server that is about to be initialised. */
const movifb_port *modbus_bus_port(sim_station *station, movifb_modbus_server *server);

#endif
