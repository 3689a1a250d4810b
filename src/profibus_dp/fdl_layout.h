/* Where things lie in a frame. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_FDL_LAYOUT_H
#define MOVIFB_SRC_PROFIBUS_DP_FDL_LAYOUT_H

#include "movifb/profibus_dp/fdl.h"

enum {
    FDL_END_DELIMITER = 0x16,
    FDL_HAS_SAP = 0x80, /* in DA and SA */
    FDL_ADDRESS_MASK = 0x7F,
    FDL_TRAILER_BYTES = 2, /* FCS and the end delimiter */
    FDL_TOKEN_BYTES = 2,   /* DA and SA */
    FDL_SD3_LENGTH = 11,
    FDL_MAX_LENGTH = 249
};

/* Offsets in the header of an SD2 frame. */
enum {
    FDL_SD,
    FDL_LE,
    FDL_LE_AGAIN,
    FDL_SD_AGAIN,
    FDL_SD2_HEADER_BYTES
};

/* Offsets in the body, which is what LE counts and FCS adds up. SAPs and data follow these. */
enum {
    FDL_DA,
    FDL_SA,
    FDL_FC,
    FDL_ADDRESS_BYTES
};

static inline bool is_sd2_length(unsigned length)
{
    return length > FDL_ADDRESS_BYTES && length <= FDL_MAX_LENGTH;
}

static inline void put_sd2_header(uint8_t *bytes, unsigned length)
{
    bytes[FDL_SD] = bytes[FDL_SD_AGAIN] = MOVIFB_FDL_SD2;
    bytes[FDL_LE] = bytes[FDL_LE_AGAIN] = (uint8_t)length;
}

static inline void put_trailer(uint8_t *trailer, unsigned sum)
{
    trailer[0] = (uint8_t)sum;
    trailer[1] = FDL_END_DELIMITER;
}

#endif
