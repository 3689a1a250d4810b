#include "inputs.h"

#include <string.h>

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "fdl_reply.h"

void movifb_dp_inputs_draft(movifb_dp_inputs *inputs, const uint16_t *words, size_t length)
{
    uint8_t *data = inputs->draft + PREPARED_DATA_OFFSET;
    unsigned sum = 0;
    for (const uint16_t *end = words + length / 2; words != end; data += 2) {
        uint16_t word = *words++;
        put_be16(data, word);
        sum += (unsigned)word + (word >> 8); /* only the sum's low byte counts */
    }
    if (length % 2 != 0) {
        sum += *data = (uint8_t)(*words >> 8);
    }
    movifb_fdl_prepare_reply(inputs->draft, length, sum);
}

void movifb_dp_inputs_blank(movifb_dp_inputs *inputs, movifb_dp_link *link, size_t length)
{
    inputs->ready = link_trade_frame(link, inputs->ready);
    memset(inputs->ready + PREPARED_DATA_OFFSET, 0, length);
    movifb_fdl_prepare_reply(inputs->ready, length, 0);
}

void movifb_dp_inputs_freeze(movifb_dp_inputs *inputs, movifb_dp_link *link)
{
    inputs->frozen = link_trade_frame(link, inputs->frozen);
    movifb_copy_long(inputs->frozen, inputs->ready, prepared_frame_bytes(inputs->ready));
}

void movifb_dp_inputs_send(uint8_t *reply, movifb_dp_link *link, const movifb_fdl_frame *request)
{
    size_t length = address_prepared_reply(reply, request, link->exchange_priority);
    movifb_dp_send_frame(link, reply, length);
}

void movifb_dp_inputs_send_none(movifb_dp_link *link, const movifb_fdl_frame *request)
{
    if (link->exchange_priority == MOVIFB_FDL_DL) {
        movifb_dp_acknowledge(link);
        return;
    }
    /* SC cannot announce a diagnosis, so the reply gets one dummy byte. */
    link->spare[PREPARED_DATA_OFFSET] = 0;
    movifb_fdl_prepare_reply(link->spare, 1, 0);
    movifb_dp_inputs_send(link->spare, link, request);
}

void movifb_dp_inputs_read(const uint8_t *reply, movifb_dp_link *link,
                           const movifb_fdl_frame *request)
{
    movifb_dp_reply(link, request, reply + PREPARED_DATA_OFFSET, prepared_data_bytes(reply));
}
