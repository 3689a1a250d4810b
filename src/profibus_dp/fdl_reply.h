/* The three kinds of frame that a slave answers with, beside SC. A result is the frame's length. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_FDL_REPLY_H
#define MOVIFB_SRC_PROFIBUS_DP_FDL_REPLY_H

#include "fdl_layout.h"

/* The request's source becomes the destination. Returns the sum of the three bytes. */
static inline unsigned put_addresses(uint8_t *body, const movifb_fdl_frame *request,
                                     uint8_t control)
{
    uint8_t master = request->source;
    uint8_t slave = request->destination;
    body[FDL_DA] = master;
    body[FDL_SA] = slave;
    body[FDL_FC] = control;
    return (unsigned)master + slave + control;
}

/* --- An SD1: a refusal, or FDL status. */
size_t movifb_fdl_put_short_reply(uint8_t *frame, const movifb_fdl_frame *request, uint8_t control);

/* --- An SD2 with both SAPs. The data may already lie where they go. */
size_t movifb_fdl_put_sap_reply(uint8_t *frame, const movifb_fdl_frame *request,
                                const uint8_t *data, size_t length);

/* --- An SD2 without SAPs, for Data_Exchange. It is prepared before its request arrives. */

enum {
    PREPARED_DATA_OFFSET = FDL_SD2_HEADER_BYTES + FDL_ADDRESS_BYTES
};

static inline size_t prepared_data_bytes(const uint8_t *frame)
{
    return (size_t)frame[FDL_LE] - FDL_ADDRESS_BYTES;
}

static inline size_t prepared_frame_bytes(const uint8_t *frame)
{
    return (size_t)FDL_SD2_HEADER_BYTES + frame[FDL_LE] + FDL_TRAILER_BYTES;
}

/* Puts the frame around data that lie in their place, and that add up to `sum`. */
void movifb_fdl_prepare_reply(uint8_t *frame, size_t length, unsigned sum);

/* Fills in what only the request can tell, and corrects the checksum by what that changes. */
static inline size_t address_prepared_reply(uint8_t *frame, const movifb_fdl_frame *request,
                                            uint8_t control)
{
    uint8_t *body = frame + FDL_SD2_HEADER_BYTES;
    size_t length = frame[FDL_LE];
    unsigned sum_before = (unsigned)body[FDL_DA] + body[FDL_SA] + body[FDL_FC];
    body[length] = (uint8_t)(body[length] - sum_before + put_addresses(body, request, control));
    return FDL_SD2_HEADER_BYTES + length + FDL_TRAILER_BYTES;
}

#endif
