#ifndef MOVIFB_SRC_MODBUS_CONNECTIONS_H
#define MOVIFB_SRC_MODBUS_CONNECTIONS_H

#include "movifb/modbus/server.h"

enum {
    RECEIVING,
    SERVING,
    SENDING,
    CLOSED
};

/* Frees a connection, and has the port close it. */
void movifb_modbus_drop(movifb_modbus_server *server, uint8_t connection);

/* Ages every connection, and retries those that wait. Returns the time until the next poll. */
uint32_t movifb_modbus_sweep(movifb_modbus_server *server);

#endif
