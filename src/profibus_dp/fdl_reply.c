#include "fdl_reply.h"

#include "../core/blocks.h"

/* Offsets in a body with both SAPs. */
enum {
    DSAP = FDL_ADDRESS_BYTES,
    SSAP,
    DATA
};

size_t movifb_fdl_put_short_reply(uint8_t *frame, const movifb_fdl_frame *request, uint8_t control)
{
    uint8_t *body = frame + 1;
    frame[FDL_SD] = MOVIFB_FDL_SD1;
    put_trailer(body + FDL_ADDRESS_BYTES, put_addresses(body, request, control));
    return 1 + FDL_ADDRESS_BYTES + FDL_TRAILER_BYTES;
}

size_t movifb_fdl_put_sap_reply(uint8_t *frame, const movifb_fdl_frame *request,
                                const uint8_t *data, size_t length)
{
    uint8_t *body = frame + FDL_SD2_HEADER_BYTES;
    put_sd2_header(frame, (unsigned)(DATA + length));
    body[FDL_DA] = request->source | FDL_HAS_SAP;
    body[FDL_SA] = request->destination | FDL_HAS_SAP;
    body[FDL_FC] = MOVIFB_FDL_DL;
    body[DSAP] = request->ssap;
    body[SSAP] = request->dsap;
    unsigned sum = (unsigned)body[FDL_DA] + body[FDL_SA] + body[FDL_FC] + body[DSAP] + body[SSAP];
    sum += movifb_copy_and_sum(body + DATA, data, length);
    put_trailer(body + DATA + length, sum);
    return FDL_SD2_HEADER_BYTES + DATA + length + FDL_TRAILER_BYTES;
}
