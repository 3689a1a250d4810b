#include "mbap.h"

movifb_result movifb_mbap_decode(movifb_mbap *header, const uint8_t *bytes)
{
    if (!mbap_is_sound(bytes)) {
        return MOVIFB_ERR_MALFORMED;
    }
    header->transaction = get_be16(bytes + MBAP_TRANSACTION);
    header->unit = bytes[MBAP_UNIT];
    header->pdu_length = (uint8_t)mbap_pdu_length(bytes);
    return MOVIFB_OK;
}

void movifb_mbap_encode(uint8_t *bytes, const movifb_mbap *header)
{
    put_be16(bytes + MBAP_TRANSACTION, header->transaction);
    put_be16(bytes + MBAP_PROTOCOL, 0);
    mbap_set_pdu_length(bytes, header->pdu_length);
    bytes[MBAP_UNIT] = header->unit;
}
