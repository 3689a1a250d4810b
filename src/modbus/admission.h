/* Which clients get a connection, and how one ends. */
#ifndef MOVIFB_SRC_MODBUS_ADMISSION_H
#define MOVIFB_SRC_MODBUS_ADMISSION_H

#include "movifb/modbus/server.h"

/* Frees a connection, and has the port close it. */
void movifb_modbus_drop(movifb_modbus_server *server, uint8_t connection);

#endif
