/* The SDO protocol, with expedited and segmented transfer. */
#ifndef MOVIFB_SRC_CANOPEN_SDO_SERVER_H
#define MOVIFB_SRC_CANOPEN_SDO_SERVER_H

#include "movifb/canopen/node.h"

/* Takes a request's eight bytes, and replies unless the drive makes it wait. */
void movifb_sdo_server_receive(movifb_canopen_sdo_server *server, const uint8_t *request);

/* Returns whether it waits for the drive, which may finish before any poll. */
bool movifb_sdo_server_poll(movifb_canopen_sdo_server *server);

/* Forgets the transfer and an unsent reply, and takes its identifiers from the node id. */
void movifb_sdo_server_reset(movifb_canopen_sdo_server *server);

#endif
