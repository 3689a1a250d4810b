/* One TCP connection: its states, and what lies where in its buffer.
 *
 *   IDLE --- part of a frame ---> GATHERING
 *   IDLE or GATHERING --- a whole frame ---> SERVING --- the handler answers ---> SENDING
 *   SENDING --- the port takes the reply ---> IDLE */
#ifndef MOVIFB_SRC_MODBUS_CONNECTION_H
#define MOVIFB_SRC_MODBUS_CONNECTION_H

#include "movifb/modbus/server.h"

#include "wire.h"

enum {
    IDLE,
    GATHERING,
    SERVING,
    SENDING,
    CLOSED
};

/* The buffer holds the reply, and before that a request that came in pieces. A frame starts at its
 * second byte, which puts a reply's registers on a word boundary: the handler works on them where
 * they are sent from. */
static inline uint8_t *frame_of(movifb_modbus_connection *client)
{
    return (uint8_t *)client->buffer + 1;
}

static inline uint16_t *words_of(movifb_modbus_connection *client)
{
    return client->buffer + (1 + MOVIFB_MBAP_BYTES + READ_HEADER_BYTES) / 2;
}

/* Whether its request waits, for the handler or for the port. */
static inline bool is_waiting(const movifb_modbus_connection *client)
{
    return client->state == SERVING || client->state == SENDING;
}

static inline bool takes_bytes(const movifb_modbus_connection *client)
{
    return client->state == IDLE || client->state == GATHERING;
}

#endif
