/* The SDO protocol, with expedited and segmented transfer. */
#ifndef MOVIFB_SRC_CANOPEN_SDO_SERVER_H
#define MOVIFB_SRC_CANOPEN_SDO_SERVER_H

#include "movifb/canopen/node.h"

#include "link.h"

enum {
    SDO_TIMEOUT_MS = 1000
};

/* The server's modes. */
enum {
    SDO_IDLE,
    SDO_UPLOADING,
    SDO_DOWNLOADING,
    SDO_WAITING_TO_READ,
    SDO_WAITING_TO_WRITE,
    SDO_TAKEN_OVER /* by transfer.c. The server still runs the timeout, and repeats a reply. */
};

/* Takes a request's eight bytes, and replies unless the drive makes it wait. */
void movifb_sdo_server_receive(movifb_canopen_sdo_server *server, const uint8_t *request);

/* Returns whether it waits for the drive, which may finish before any poll. */
bool movifb_sdo_server_poll(movifb_canopen_sdo_server *server);

/* Forgets the transfer and an unsent reply, and takes its identifiers from the node id. */
void movifb_sdo_server_reset(movifb_canopen_sdo_server *server);

/* --- The steps that transfer.c shares */

static inline void restart_sdo_timeout(movifb_canopen_sdo_server *server)
{
    movifb_can_timer_start_ms(&server->timeout, server->link, SDO_TIMEOUT_MS);
}

/* A reply that names the object. */
void movifb_sdo_set_reply(movifb_canopen_sdo_server *server, unsigned command, uint32_t number);

/* Sends the reply, or else the abort. */
void movifb_sdo_conclude(movifb_canopen_sdo_server *server, uint32_t outcome);

/* A download that is not expedited is gathered whole before any of it takes effect. The object has
 * been found, and `has_size` is set. */
uint32_t movifb_sdo_start_gathering(movifb_canopen_sdo_server *server, uint32_t size);
uint32_t movifb_sdo_gather(movifb_canopen_sdo_server *server, const uint8_t *bytes, size_t count);
uint32_t movifb_sdo_write_gathered(movifb_canopen_sdo_server *server);

#endif
