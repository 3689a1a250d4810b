/* The outputs, and what their gate must know of Modbus: which client commands, and what shows it
 * to be alive. It knows clients only by number, and nothing of their transport. */
#ifndef MOVIFB_SRC_MODBUS_COMMAND_H
#define MOVIFB_SRC_MODBUS_COMMAND_H

#include "movifb/modbus/drive.h"

#include "../core/gate.h"

/* `favoured` is where the commanding client is shown. Whoever changes it changes who commands. */
void movifb_modbus_command_init(movifb_modbus_command *command,
                                const movifb_modbus_drive_config *config, uint8_t *favoured);

/* A client has sent a request of any kind. */
static inline void command_hear(movifb_modbus_command *command, uint8_t client, uint32_t heard_us)
{
    command->asker = client;
    /* With no timeout, a client that only reads must not lock out a stop for ever. */
    if (client == *command->favoured && command->gate.limit_us != 0) {
        gate_appoint(&command->gate, client, heard_us);
    }
}

/* The registers lie within the outputs. False if another client commands, if they are stale, or
 * if the client has gone. */
bool movifb_modbus_command_write(movifb_modbus_command *command,
                                 const movifb_modbus_request *request, const uint16_t *words,
                                 uint32_t arrived_us);

/* The same registers, in a request that is refused for another reason. */
void movifb_modbus_command_drop(movifb_modbus_command *command,
                                const movifb_modbus_request *request, const uint16_t *words);

/* A request of this client has gone by unread, and may have been a stop. */
void movifb_modbus_command_miss(movifb_modbus_command *command, uint8_t client);

/* A request that writes no outputs counts as if it did, unless it is stale or they have expired. */
void movifb_modbus_command_keep_alive(movifb_modbus_command *command, uint8_t client,
                                      uint32_t arrived_us);

/* The master can no longer be heard, so no choice to hold applies. */
void movifb_modbus_command_refuse(movifb_modbus_command *command, uint32_t now_us);

/* Runs the timeout. */
void movifb_modbus_command_poll(movifb_modbus_command *command, uint32_t now_us, uint32_t *idle_us);

/* The client that wrote last has had requests waiting since then. A stop may be among them. */
void movifb_modbus_command_watch_backlog(movifb_modbus_command *command, uint32_t arrived_us,
                                         uint32_t now_us);

/* A client has gone, perhaps with requests that were never read. */
void movifb_modbus_command_part(movifb_modbus_command *command, uint8_t client, bool had_backlog);

#endif
