/* The MBAP length field, which is all that cutting a stream into frames needs. */
#ifndef MOVIFB_SRC_MODBUS_MBAP_H
#define MOVIFB_SRC_MODBUS_MBAP_H

#include "movifb/modbus/tcp.h"

#include "../core/bytes.h"

enum {
    /* Transaction, protocol and length. The unit id is counted by the length. */
    MBAP_PREFIX_BYTES = 6,
    MBAP_UNIT = 6
};

/* The whole frame's length, or 0 if the prefix is not Modbus. */
static inline size_t mbap_frame_length(const uint8_t *prefix)
{
    bool is_modbus = get_be16(prefix + 2) == 0 && get_be16(prefix + 4) >= 2 &&
                     get_be16(prefix + 4) <= MOVIFB_MODBUS_MAX_PDU_BYTES + 1;
    return is_modbus ? (size_t)MBAP_PREFIX_BYTES + prefix[5] : 0;
}

static inline void mbap_set_pdu_length(uint8_t *prefix, size_t pdu_length)
{
    put_be16(prefix + 4, (uint16_t)(pdu_length + 1));
}

#endif
