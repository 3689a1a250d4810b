/* The transmit path. It sends a reply no sooner than minTsdr, and keeps it for a retry. Everything
 * here runs inside receive or under the lock. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_LINK_H
#define MOVIFB_SRC_PROFIBUS_DP_LINK_H

#include "movifb/profibus_dp/fdl.h"
#include "movifb/profibus_dp/services.h"

enum {
    LEAST_TSDR_BITS = 11,
    NO_RECORDED_REQUEST = 0xFF
};

/* Where the last reply is. */
enum {
    REPLY_GONE,  /* sent or dropped */
    REPLY_EARLY, /* poll has yet to start its delay */
    REPLY_TIMED  /* it is due at `due_us` */
};

/* `frame` has room for the longest reply. */
void movifb_dp_link_init(movifb_dp_link *link, const movifb_port *port, uint8_t *frame);

void movifb_dp_link_set_min_tsdr(movifb_dp_link *link, uint8_t bits);

/* A new diagnosis is announced by answering Data_Exchange with high priority. */
static inline void link_announce_diagnosis(movifb_dp_link *link, bool is_new)
{
    link->exchange_priority = is_new ? MOVIFB_FDL_DH : MOVIFB_FDL_DL;
}

/* --- Retries */

/* Notes the request. True if it repeats the one before, whose reply is then still recorded. */
static inline bool link_is_retry(movifb_dp_link *link, const movifb_fdl_frame *request)
{
    bool fcb = (request->control & MOVIFB_FDL_FCB) != 0;
    bool fcv = (request->control & MOVIFB_FDL_FCV) != 0;
    uint8_t source_and_fcb = (uint8_t)(2 * request->source + fcb);
    bool is_retry = fcv && source_and_fcb == link->recorded_request;
    link->recorded_request = fcv || fcb ? source_and_fcb : (uint8_t)NO_RECORDED_REQUEST;
    return is_retry;
}

static inline void link_forget_request(movifb_dp_link *link)
{
    link->recorded_request = NO_RECORDED_REQUEST;
}

/* --- Replies */

/* Where a service may build the data for movifb_dp_reply(). */
static inline uint8_t *link_reply_data(const movifb_dp_link *link)
{
    return link->frame + MOVIFB_FDL_DATA_OFFSET;
}

/* Answers a request with SAPs. Without data, that is the short acknowledgement. */
void movifb_dp_reply(movifb_dp_link *link, const movifb_fdl_frame *request, const uint8_t *data,
                     size_t length);

void movifb_dp_acknowledge(movifb_dp_link *link);

/* `reason` is RS or RR. */
void movifb_dp_reject(movifb_dp_link *link, const movifb_fdl_frame *request, uint8_t reason);

/* Replies from the caller's frame, which has the data at MOVIFB_FDL_DATA_OFFSET. */
void movifb_dp_reply_in_place(movifb_dp_link *link, const movifb_fdl_frame *request, uint8_t *frame,
                              size_t length);

/* Sends a whole frame. It must stay as it is until the next request. */
void movifb_dp_send_frame(movifb_dp_link *link, uint8_t *frame, size_t length);

static inline void link_repeat_reply(movifb_dp_link *link)
{
    movifb_dp_send_frame(link, link->recorded, link->recorded_length);
}

/* FDL status stands outside the sequence of requests, and leaves the recorded reply alone. */
void movifb_dp_reply_fdl_status(movifb_dp_link *link, const movifb_fdl_frame *request);

/* --- A reply that receive could not send */

static inline bool link_has_waiting_reply(const movifb_dp_link *link)
{
    return link->wait != REPLY_GONE;
}

static inline void link_drop_waiting_reply(movifb_dp_link *link)
{
    link->wait = REPLY_GONE;
}

/* Sends it once minTsdr has passed, or drops it if it is too late. `wake_due_us` is the time by
 * which this poll should have come. */
void movifb_dp_link_poll(movifb_dp_link *link, uint32_t wake_due_us, uint32_t *idle_us);

#endif
