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

/* --- An SD2 without SAPs, for Data_Exchange. */

enum {
    EXCHANGE_DATA_OFFSET = FDL_SD2_HEADER_BYTES + FDL_ADDRESS_BYTES
};

/* Writes all but the data, which add up to `sum`. */
static inline size_t put_exchange_reply(uint8_t *frame, const movifb_fdl_frame *request,
                                        uint8_t control, size_t length, unsigned sum)
{
    put_sd2_header(frame, (unsigned)(FDL_ADDRESS_BYTES + length));
    sum += put_addresses(frame + FDL_SD2_HEADER_BYTES, request, control);
    put_trailer(frame + EXCHANGE_DATA_OFFSET + length, sum);
    return EXCHANGE_DATA_OFFSET + length + FDL_TRAILER_BYTES;
}

#endif
