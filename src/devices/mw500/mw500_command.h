/* Commands that come in records are outputs too, and have a gate. The connection that wrote the
 * control word last commands, and its loss is a bus error like that of cyclic data. */
#ifndef MOVIFB_SRC_DEVICES_MW500_COMMAND_H
#define MOVIFB_SRC_DEVICES_MW500_COMMAND_H

#include "movifb/devices/mw500.h"

void movifb_mw500_init_command(movifb_mw500 *card);

/* A connection has sent a new request. */
void movifb_mw500_hear_request(movifb_mw500 *card, uint8_t connection);

/* For an access of the connection in `asker`: whether it may write a command, and that it has. */
bool movifb_mw500_may_command(const movifb_mw500 *card);
void movifb_mw500_note_command(movifb_mw500 *card, uint16_t index);

/* Whether another connection, or the cyclic data, command in place of this connection. */
bool movifb_mw500_is_overruled(const movifb_mw500 *card, uint8_t connection);

/* Cyclic outputs or a bus error end a record's command, and those that are still on their way. */
void movifb_mw500_end_command(movifb_mw500 *card);

/* If this connection commands, its command is lost. */
void movifb_mw500_close_connection(movifb_mw500 *card, uint8_t connection);

/* Runs the gate's timers. */
void movifb_mw500_watch_command(movifb_mw500 *card, uint32_t *idle_us);

#endif
