#include <string.h>

#include "movifb/profibus_dp/fdl.h"
#include "movifb/profibus_dp/telegrams.h"

#include "../core/bytes.h"

movifb_result movifb_dp_decode_prm(movifb_dp_prm *prm, const uint8_t *bytes, size_t length)
{
    if (length < MOVIFB_DP_PRM_BYTES || length > MOVIFB_FDL_MAX_DATA_BYTES) {
        return MOVIFB_ERR_MALFORMED;
    }
    prm->flags = bytes[0];
    prm->watchdog_factors[0] = bytes[1];
    prm->watchdog_factors[1] = bytes[2];
    prm->min_tsdr_bits = bytes[3];
    prm->ident = get_be16(bytes + 4);
    prm->groups = bytes[6];
    prm->user_data = bytes + MOVIFB_DP_PRM_BYTES;
    prm->user_length = (uint8_t)(length - MOVIFB_DP_PRM_BYTES);
    return MOVIFB_OK;
}

size_t movifb_dp_encode_prm(uint8_t *bytes, const movifb_dp_prm *prm)
{
    bytes[0] = prm->flags;
    bytes[1] = prm->watchdog_factors[0];
    bytes[2] = prm->watchdog_factors[1];
    bytes[3] = prm->min_tsdr_bits;
    put_be16(bytes + 4, prm->ident);
    bytes[6] = prm->groups;
    if (prm->user_length != 0) {
        memcpy(bytes + MOVIFB_DP_PRM_BYTES, prm->user_data, prm->user_length);
    }
    return (size_t)MOVIFB_DP_PRM_BYTES + prm->user_length;
}
