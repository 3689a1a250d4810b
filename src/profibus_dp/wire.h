/* What the slave shares with the codecs. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_WIRE_H
#define MOVIFB_SRC_PROFIBUS_DP_WIRE_H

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

enum {
    DIAG_ALWAYS_SET = 0x0400,
    DIAG_OVERFLOW = 0x80
};

static inline size_t put_diag(uint8_t *bytes, const movifb_dp_diag *diag)
{
    put_le16(bytes, diag->flags | DIAG_ALWAYS_SET);
    bytes[2] = diag->overflow ? DIAG_OVERFLOW : 0;
    bytes[3] = diag->owner;
    put_be16(bytes + 4, diag->ident);
    movifb_copy(bytes + MOVIFB_DP_DIAG_BYTES, diag->blocks, diag->blocks_length);
    return (size_t)MOVIFB_DP_DIAG_BYTES + diag->blocks_length;
}

/* Writes a reply in the shortest frame for it, and returns its length. A request that gets data has
 * both SAPs or neither. The data may already lie where they go. */
size_t movifb_fdl_encode_reply(uint8_t *bytes, const movifb_fdl_frame *request, unsigned control,
                               const uint8_t *data, size_t length);

#endif
