/* The MBAP header, read and written where it lies. */
#ifndef MOVIFB_SRC_MODBUS_MBAP_H
#define MOVIFB_SRC_MODBUS_MBAP_H

#include <string.h>

#include "movifb/modbus/tcp.h"

#include "../core/bytes.h"

/* Where its fields begin. The length counts the unit id and the PDU. */
enum {
    MBAP_TRANSACTION = 0,
    MBAP_PROTOCOL = 2,
    MBAP_LENGTH = 4,
    MBAP_UNIT = 6,
    /* All that it takes to tell a frame's length. */
    MBAP_PREFIX_BYTES = 6
};

/* Whether a prefix has Modbus's protocol id, and the length of a possible PDU. */
static inline bool mbap_is_sound(const uint8_t *prefix)
{
    /* With a protocol id of 0, the two fields read as one are the length. */
    uint32_t length = get_be32(prefix + MBAP_PROTOCOL);
    return length >= 2 && length <= MOVIFB_MODBUS_MAX_PDU_BYTES + 1;
}

/* The rest are for sound headers, whose length fits its low byte. */
static inline size_t mbap_pdu_length(const uint8_t *prefix)
{
    return prefix[MBAP_LENGTH + 1] - (size_t)1;
}

static inline size_t mbap_frame_length(const uint8_t *prefix)
{
    return MOVIFB_MBAP_BYTES + mbap_pdu_length(prefix);
}

static inline void mbap_set_pdu_length(uint8_t *prefix, size_t pdu_length)
{
    prefix[MBAP_LENGTH] = 0;
    prefix[MBAP_LENGTH + 1] = (uint8_t)(pdu_length + 1);
}

/* Fills in a reply's header, all but the length. It may be the request's own. */
static inline void mbap_echo(uint8_t *reply, const uint8_t *request)
{
    memmove(reply, request, MBAP_LENGTH); /* the transaction and the protocol */
    reply[MBAP_UNIT] = request[MBAP_UNIT];
}

#endif
