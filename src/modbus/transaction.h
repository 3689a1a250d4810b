/* One request on a TCP connection, from its whole frame to its reply. */
#ifndef MOVIFB_SRC_MODBUS_TRANSACTION_H
#define MOVIFB_SRC_MODBUS_TRANSACTION_H

#include "movifb/modbus/server.h"

/* Takes a frame with a sound header as far as it will go. It may lie in the client's buffer. */
void movifb_modbus_begin(movifb_modbus_server *server, movifb_modbus_connection *client,
                         const uint8_t *frame);

/* Asks the handler again, or offers the reply to the port again, for a request that waits. */
void movifb_modbus_resume(movifb_modbus_server *server, movifb_modbus_connection *client);

#endif
