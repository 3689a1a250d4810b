/* What a drive's gate must know of Modbus: which client commands, and what shows it to be alive. */
#ifndef MOVIFB_SRC_MODBUS_COMMAND_H
#define MOVIFB_SRC_MODBUS_COMMAND_H

#include "movifb/modbus/drive.h"

void movifb_modbus_watch_master(movifb_modbus_drive *slave, uint32_t now_us, uint32_t *idle_us);

/* A client has sent a request of any kind. */
void movifb_modbus_hear(movifb_modbus_drive *slave, uint8_t connection);

/* A client has gone. */
void movifb_modbus_part(movifb_modbus_drive *slave, uint8_t connection);

/* The registers are within the outputs. False if another client commands, or they are stale. */
bool movifb_modbus_write_outputs(movifb_modbus_drive *slave, const movifb_modbus_request *request,
                                 const uint16_t *words);

/* For a write of outputs whose request is refused for its read. Held words would never expire, and
 * this may be their stop. */
void movifb_modbus_drop_outputs(movifb_modbus_drive *slave, const movifb_modbus_request *request,
                                const uint16_t *words);

#endif
