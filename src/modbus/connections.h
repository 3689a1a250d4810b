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

static inline bool movifb_modbus_is_open(const movifb_modbus_server *server, uint8_t connection)
{
    return server->config->connections[connection].state != CLOSED;
}

#endif
