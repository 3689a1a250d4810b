#include "movifb/profibus_dp/fdl.h"
#include "movifb/profibus_dp/telegrams.h"

#include "../core/blocks.h"
#include "../core/bytes.h"

/* Offsets in Set_Prm. */
enum {
    PRM_FLAGS,
    PRM_FACTOR_1,
    PRM_FACTOR_2,
    PRM_MIN_TSDR,
    PRM_IDENT,
    PRM_GROUPS = PRM_IDENT + 2
};

movifb_result movifb_dp_decode_prm(movifb_dp_prm *prm, const uint8_t *bytes, size_t length)
{
    if (length < MOVIFB_DP_PRM_BYTES || length > MOVIFB_FDL_MAX_DATA_BYTES) {
        return MOVIFB_ERR_MALFORMED;
    }
    prm->flags = bytes[PRM_FLAGS];
    prm->watchdog_factors[0] = bytes[PRM_FACTOR_1];
    prm->watchdog_factors[1] = bytes[PRM_FACTOR_2];
    prm->min_tsdr_bits = bytes[PRM_MIN_TSDR];
    prm->ident = get_be16(bytes + PRM_IDENT);
    prm->groups = bytes[PRM_GROUPS];
    prm->user_data = bytes + MOVIFB_DP_PRM_BYTES;
    prm->user_length = (uint8_t)(length - MOVIFB_DP_PRM_BYTES);
    return MOVIFB_OK;
}

size_t movifb_dp_encode_prm(uint8_t *bytes, const movifb_dp_prm *prm)
{
    bytes[PRM_FLAGS] = prm->flags;
    bytes[PRM_FACTOR_1] = prm->watchdog_factors[0];
    bytes[PRM_FACTOR_2] = prm->watchdog_factors[1];
    bytes[PRM_MIN_TSDR] = prm->min_tsdr_bits;
    put_be16(bytes + PRM_IDENT, prm->ident);
    bytes[PRM_GROUPS] = prm->groups;
    movifb_copy(bytes + MOVIFB_DP_PRM_BYTES, prm->user_data, prm->user_length);
    return (size_t)MOVIFB_DP_PRM_BYTES + prm->user_length;
}
