/* The MBAP length field, which is all that cutting a stream into frames needs. */
#ifndef MOVIFB_SRC_MODBUS_MBAP_H
#define MOVIFB_SRC_MODBUS_MBAP_H

#include "movifb/modbus/tcp.h"

#include "../core/bytes.h"

enum {
    /* Transaction, protocol and length. The unit id is counted by the length. */
    MBAP_PREFIX_BYTES = 6,
    MBAP_LENGTH_LOW = 5,
    MBAP_UNIT = 6
};

/* The whole frame's length, or 0 if the prefix is not Modbus. */
static inline size_t mbap_frame_length(const uint8_t *prefix)
{
    /* With a protocol id of 0, the two fields read as one are the length. */
    uint32_t length = get_be32(prefix + 2);
    return length >= 2 && length <= MOVIFB_MODBUS_MAX_PDU_BYTES + 1
               ? MBAP_PREFIX_BYTES + (size_t)length
               : 0;
}

static inline void mbap_set_pdu_length(uint8_t *prefix, size_t pdu_length)
{
    prefix[MBAP_LENGTH_LOW - 1] = 0;
    prefix[MBAP_LENGTH_LOW] = (uint8_t)(pdu_length + 1);
}

#endif
