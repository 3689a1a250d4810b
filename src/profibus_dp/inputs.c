#include "inputs.h"

#include <string.h>

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "fdl_reply.h"

uint8_t movifb_dp_inputs_prepare(uint16_t *image, size_t length)
{
    uint8_t *bytes = (uint8_t *)image;
    put_be_words(bytes, image, (unsigned)(length + 1) / 2);
    return movifb_copy_and_sum(bytes, bytes, length);
}

void movifb_dp_inputs_blank(movifb_dp_inputs *inputs, size_t length)
{
    memset(inputs->ready.image, 0, length);
    inputs->ready.sum = 0;
}

void movifb_dp_inputs_freeze(movifb_dp_inputs *inputs, size_t length)
{
    inputs->frozen.sum = inputs->ready.sum;
    movifb_copy_long(inputs->frozen.image, inputs->ready.image, length);
}

void movifb_dp_inputs_send(const struct movifb_dp_sample *sample, movifb_dp_link *link,
                           const movifb_fdl_frame *request, size_t length)
{
    uint8_t *frame = link->frame;
    size_t frame_bytes =
        put_exchange_reply(frame, request, link->exchange_priority, length, sample->sum);
    movifb_copy_long(frame + EXCHANGE_DATA_OFFSET, sample->image, length);
    movifb_dp_send_frame(link, frame, frame_bytes);
}

void movifb_dp_inputs_send_none(movifb_dp_link *link, const movifb_fdl_frame *request)
{
    if (link->exchange_priority == MOVIFB_FDL_DL) {
        movifb_dp_acknowledge(link);
        return;
    }
    /* SC cannot announce a diagnosis, so the reply gets one dummy byte. */
    uint16_t zero = 0;
    const struct movifb_dp_sample dummy = {.image = &zero};
    movifb_dp_inputs_send(&dummy, link, request, 1);
}
