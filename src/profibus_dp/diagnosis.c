#include "diagnosis.h"

#include "../core/blocks.h"

void movifb_dp_diagnosis_send(const movifb_dp_diagnosis *diagnosis,
                              const movifb_dp_station *station, movifb_dp_link *link,
                              const movifb_fdl_frame *request)
{
    movifb_dp_diag diag = {.flags = station->status.flags,
                           .owner = station->status.owner,
                           .ident = station->config->ident,
                           .blocks = diagnosis->blocks,
                           .blocks_length = diagnosis->length};
    if (is_from_owner(station, request)) {
        link_announce_diagnosis(link, false);
    } else if (station->is_owner_dead) {
        /* A master that saw another's address here would not try to take the slave. */
        diag.flags |= MOVIFB_DP_DIAG_NOT_READY | MOVIFB_DP_DIAG_PRM_REQ;
        diag.owner = MOVIFB_DP_NO_MASTER;
    }
    uint8_t *data = link_reply_data(link);
    movifb_dp_reply(link, request, data, movifb_dp_encode_diag(data, &diag));
}

bool movifb_dp_diagnosis_has_blocks(const movifb_dp_diagnosis *diagnosis, const uint8_t *blocks,
                                    size_t length)
{
    return length == diagnosis->length && movifb_equal(diagnosis->blocks, blocks, length);
}

void movifb_dp_diagnosis_set_blocks(movifb_dp_diagnosis *diagnosis, const uint8_t *blocks,
                                    size_t length)
{
    diagnosis->length = (uint8_t)length;
    movifb_copy_long(diagnosis->blocks, blocks, length);
}
