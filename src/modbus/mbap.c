#include "mbap.h"

movifb_result movifb_mbap_decode(movifb_mbap *header, const uint8_t *bytes)
{
    size_t length = mbap_frame_length(bytes);
    if (length == 0) {
        return MOVIFB_ERR_MALFORMED;
    }
    header->transaction = get_be16(bytes);
    header->unit = bytes[MBAP_UNIT];
    header->pdu_length = (uint8_t)(length - MOVIFB_MBAP_BYTES);
    return MOVIFB_OK;
}

void movifb_mbap_encode(uint8_t *bytes, const movifb_mbap *header)
{
    put_be16(bytes, header->transaction);
    put_be16(bytes + 2, 0);
    mbap_set_pdu_length(bytes, header->pdu_length);
    bytes[MBAP_UNIT] = header->unit;
}
