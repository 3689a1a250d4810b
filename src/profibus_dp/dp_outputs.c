#include "dp_outputs.h"

#include <string.h>

#include "../core/bytes.h"

/* An odd last byte is the high half of the last word. */
static uint16_t odd_last_word(const movifb_fdl_frame *request)
{
    return (uint16_t)((unsigned)request->data[request->length - 1] << 8);
}

static void put_image(uint16_t *image, const movifb_fdl_frame *request)
{
    unsigned count = request->length / 2U;
    if (request->length % 2 != 0) {
        image[count] = odd_last_word(request);
    }
    get_be_words(image, request->data, count);
}

static bool is_change(const movifb_dp_outputs *outputs, const movifb_fdl_frame *request)
{
    size_t count = request->length / 2U;
    for (size_t i = 0; i < count; i++) {
        if (outputs->newest[i] != get_be16(request->data + 2 * i)) {
            return true;
        }
    }
    return request->length % 2 != 0 && outputs->newest[count] != odd_last_word(request);
}

static void offer_incoming(movifb_dp_outputs *outputs, uint8_t master, bool has_change)
{
    outputs->newest = outputs->incoming;
    outputs->news = (uint8_t)(outputs->news | NEWS_OUTPUTS | (has_change ? NEWS_CHANGE : 0));
    outputs->commander = master;
    outputs->are_applied = true;
    outputs->sync_wait = NOTHING_HELD;
}

void movifb_dp_outputs_take(movifb_dp_outputs *outputs, const movifb_fdl_frame *request,
                            bool looks_for_change)
{
    outputs->news |= NEWS_ALIVE;
    offer_incoming(outputs, request->source, !looks_for_change || is_change(outputs, request));
    put_image(outputs->incoming, request);
}

void movifb_dp_outputs_hold_for_sync(movifb_dp_outputs *outputs, const movifb_fdl_frame *request)
{
    outputs->news |= NEWS_ALIVE;
    outputs->sync_wait = is_change(outputs, request) ? CHANGE_HELD : SAME_HELD;
    put_image(outputs->held, request);
}

void movifb_dp_outputs_sync(movifb_dp_outputs *outputs, uint8_t master)
{
    if (outputs_wait_for_sync(outputs)) {
        swap_images(&outputs->held, &outputs->incoming);
        offer_incoming(outputs, master, outputs->sync_wait == CHANGE_HELD);
    }
}

void movifb_dp_outputs_discard(movifb_dp_outputs *outputs)
{
    unsigned news = outputs->news | (outputs->sync_wait == CHANGE_HELD ? NEWS_CHANGE : 0U);
    outputs->news = (uint8_t)news_without_outputs(news);
    outputs->are_applied = false;
    outputs->sync_wait = NOTHING_HELD;
}

void movifb_dp_outputs_stop(movifb_dp_outputs *outputs, unsigned cause)
{
    movifb_dp_outputs_discard(outputs);
    outputs->news = (uint8_t)(outputs->news | cause);
}

void movifb_dp_outputs_drop(movifb_dp_outputs *outputs, const movifb_fdl_frame *request,
                            size_t length)
{
    if (request->length == 0) {
        movifb_dp_outputs_overhear_stop(outputs, request->source);
    } else if (request->source == outputs->commander &&
               (request->length != length || is_change(outputs, request))) {
        outputs->news |= NEWS_REFUSED;
    }
}

void movifb_dp_outputs_overhear_stop(movifb_dp_outputs *outputs, uint8_t master)
{
    if (master == outputs->commander) {
        outputs->news |= NEWS_LATE_STOP;
    }
}

void movifb_dp_outputs_read(const movifb_dp_outputs *outputs, movifb_dp_link *link,
                            const movifb_fdl_frame *request, size_t length)
{
    uint8_t *data = link_reply_data(link);
    if (outputs->are_applied) {
        /* An odd length writes one byte more, where the checksum then goes. */
        put_be_words(data, outputs->newest, (unsigned)(length + 1) / 2);
    } else {
        memset(data, 0, length);
    }
    movifb_dp_reply(link, request, data, length);
}
