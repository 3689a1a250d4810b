/* The TCP clients of one station's Modbus server, whose frames are Modbus/TCP or RTU. */
#ifndef MOVIFB_SIM_BUSES_MODBUS_SOCKETS_H
#define MOVIFB_SIM_BUSES_MODBUS_SOCKETS_H

#include <movifb/modbus/server.h>

#include "device.h"

/* The port for a server that is about to be initialised. It closes every connection. */
const movifb_port *sockets_port(sim_station *station, movifb_modbus_server *server, bool has_mbap);

movifb_posix_stream *sockets_stream(void);

/* The stream's tap has seen a new client take this number. */
void sockets_welcome(uint8_t peer);

/* Logs what the server did to a connection since the last call. */
void sockets_explain(void);

#endif
