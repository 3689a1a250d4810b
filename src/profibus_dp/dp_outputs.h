/* Outputs and stops, from receive to poll. The outputs are kept as the drive's words.
 *
 *     incoming   receive writes this image, and poll collects it by a swap for its own
 *     held       this one waits for a Sync
 *     newest     points to `incoming`, or to poll's image while poll delivers that
 *
 * The newest outputs are kept even after a stop, since the drive may be holding them. Everything
 * here runs inside receive or under the lock. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_OUTPUTS_H
#define MOVIFB_SRC_PROFIBUS_DP_OUTPUTS_H

#include "dp_link.h"
#include "images.h"
#include "movifb/profibus_dp/telegrams.h"

/* What receive has for the drive. */
enum {
    NEWS_CLEAR = 0x01,
    NEWS_STOPPED = 0x02,
    NEWS_LOST = 0x04,
    NEWS_LATE_STOP = 0x08, /* Clear or Unlock, from a master that has been released */
    NEWS_REFUSED = 0x10,   /* outputs other than those in force have been dropped */
    NEWS_STOPS = NEWS_CLEAR | NEWS_STOPPED | NEWS_LOST | NEWS_LATE_STOP | NEWS_REFUSED,

    NEWS_ALIVE = 0x20,   /* new outputs have arrived, even if they wait for a Sync */
    NEWS_OUTPUTS = 0x40, /* some are ready for the drive */
    NEWS_CHANGE = 0x80   /* they may differ from those that it has */
};

/* `images` has room for two of `image_words` each. */
static inline void outputs_init(movifb_dp_outputs *outputs, uint16_t *images, size_t image_words)
{
    outputs->newest = outputs->incoming = images;
    outputs->held = images + image_words;
    outputs->commander = MOVIFB_DP_NO_MASTER;
}

/* --- For a Data_Exchange of the right length */

/* Only a drive that holds its outputs needs to know of a change, and looking takes time. */
void movifb_dp_outputs_take(movifb_dp_outputs *outputs, const movifb_fdl_frame *request,
                            bool looks_for_change);

void movifb_dp_outputs_hold_for_sync(movifb_dp_outputs *outputs, const movifb_fdl_frame *request);

/* --- Sync */

enum {
    NOTHING_HELD,
    SAME_HELD, /* the same as `newest` */
    CHANGE_HELD
};

static inline bool outputs_wait_for_sync(const movifb_dp_outputs *outputs)
{
    return outputs->sync_wait != NOTHING_HELD;
}

/* Passes on what `master` has sent for this Sync, if anything. */
void movifb_dp_outputs_sync(movifb_dp_outputs *outputs, uint8_t master);

/* --- Stops */

/* Forgets the outputs that poll has yet to collect, and those that wait for a Sync. */
void movifb_dp_outputs_discard(movifb_dp_outputs *outputs);

/* The same, with a cause for the drive: NEWS_CLEAR, NEWS_STOPPED or NEWS_LOST. */
void movifb_dp_outputs_stop(movifb_dp_outputs *outputs, unsigned cause);

/* For a Data_Exchange whose outputs will not be delivered. `length` is what they should have. */
void movifb_dp_outputs_drop(movifb_dp_outputs *outputs, const movifb_fdl_frame *request,
                            size_t length);

/* For a stop that the slave's state has no use for. */
void movifb_dp_outputs_overhear_stop(movifb_dp_outputs *outputs, uint8_t master);

/* What remains of the news when its outputs are dropped. A dropped change may have been a stop. */
static inline unsigned news_without_outputs(unsigned news)
{
    return (news & NEWS_STOPS) | (news & NEWS_CHANGE ? NEWS_REFUSED : 0U);
}

/* --- Readers */

/* Answers Rd_Outp. */
void movifb_dp_outputs_read(const movifb_dp_outputs *outputs, movifb_dp_link *link,
                            const movifb_fdl_frame *request, size_t length);

/* Returns the news for poll. With NEWS_OUTPUTS, its image has been swapped for one that holds them,
 * which it may only read until it has called outputs_give_back(). Outputs that followed a stop wait
 * for the next call, so that the drive gets the two in order. */
static inline unsigned outputs_collect(movifb_dp_outputs *outputs, uint16_t **poll_image)
{
    unsigned news = outputs->news;
    if (news & NEWS_STOPS) {
        news &= NEWS_STOPS;
    } else if (news & NEWS_OUTPUTS) {
        swap_images(&outputs->incoming, poll_image);
    }
    outputs->news = (uint8_t)(outputs->news & ~news);
    return news;
}

/* Leaves poll with an image that it may overwrite. */
static inline void outputs_give_back(movifb_dp_outputs *outputs, uint16_t **poll_image)
{
    if (outputs->newest == *poll_image) {
        swap_images(&outputs->incoming, poll_image);
    }
}

#endif
