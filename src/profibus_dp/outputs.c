#include "outputs.h"

#include <string.h>

#include "../core/blocks.h"
#include "movifb/profibus_dp/telegrams.h"

void movifb_dp_outputs_init(movifb_dp_outputs *outputs, uint8_t *images, size_t image_bytes)
{
    outputs->newest = outputs->incoming = images;
    outputs->held = outputs->incoming + image_bytes;
    outputs->collected = outputs->held + image_bytes;
    outputs->commander = MOVIFB_DP_NO_MASTER;
}

static void swap(uint8_t **one, uint8_t **other)
{
    uint8_t *kept = *one;
    *one = *other;
    *other = kept;
}

static bool is_change(const movifb_dp_outputs *outputs, const movifb_fdl_frame *request)
{
    return !movifb_equal(outputs->newest, request->data, request->length);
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
    movifb_copy_long(outputs->incoming, request->data, request->length);
}

void movifb_dp_outputs_hold_for_sync(movifb_dp_outputs *outputs, const movifb_fdl_frame *request)
{
    outputs->news |= NEWS_ALIVE;
    outputs->sync_wait = is_change(outputs, request) ? CHANGE_HELD : SAME_HELD;
    movifb_copy_long(outputs->held, request->data, request->length);
}

void movifb_dp_outputs_sync(movifb_dp_outputs *outputs, uint8_t master)
{
    if (outputs_wait_for_sync(outputs)) {
        swap(&outputs->held, &outputs->incoming);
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
    outputs->news |= (uint8_t)cause;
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
    const uint8_t *data =
        outputs->are_applied ? outputs->newest : memset(link_reply_data(link), 0, length);
    movifb_dp_reply(link, request, data, length);
}

unsigned movifb_dp_outputs_collect(movifb_dp_outputs *outputs)
{
    unsigned news = outputs->news;
    if (news & NEWS_STOPS) {
        news &= NEWS_STOPS;
    } else if (news & NEWS_OUTPUTS) {
        swap(&outputs->incoming, &outputs->collected);
    }
    outputs->news = (uint8_t)(outputs->news & ~news);
    return news;
}
