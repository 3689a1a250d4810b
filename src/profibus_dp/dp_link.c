#include "dp_link.h"

#include "../core/deadline.h"
#include "fdl_reply.h"

/* Longer than every default slot time, after which a master has given up on a reply. */
#define REPLY_OVERDUE_US (20 * US_PER_MS)

void movifb_dp_link_init(movifb_dp_link *link, const movifb_port *port, uint8_t *frame)
{
    link->port = port;
    link->frame = frame;
    link_forget_request(link);
    link_announce_diagnosis(link, false);
    movifb_dp_link_set_min_tsdr(link, LEAST_TSDR_BITS);
}

void movifb_dp_link_set_min_tsdr(movifb_dp_link *link, uint8_t bits)
{
    const movifb_port *port = link->port;
    link->min_tsdr_bits = bits > LEAST_TSDR_BITS ? bits : (uint8_t)LEAST_TSDR_BITS;
    if (port->set_reply_delay != NULL) {
        port->set_reply_delay(port->user, link->min_tsdr_bits);
    }
}

static bool is_timed(const movifb_dp_link *link)
{
    return link->bits_per_second != 0;
}

static void start_reply(movifb_dp_link *link, const uint8_t *bytes, size_t length)
{
    const movifb_port *port = link->port;
    /* On a real line, what follows a request shows that its master has stopped waiting. */
    if (link->is_overtaken && is_timed(link)) {
        return;
    }
    bool may_send_now = port->set_reply_delay != NULL || !is_timed(link);
    if (!may_send_now || !port->send(port->user, 0, bytes, length)) {
        link->wait = REPLY_EARLY;
        link->owes_fdl_status = bytes == link->fdl_status;
    }
}

void movifb_dp_send_frame(movifb_dp_link *link, uint8_t *frame, size_t length)
{
    link->recorded = frame;
    link->recorded_length = (uint8_t)length;
    start_reply(link, frame, length);
}

void movifb_dp_acknowledge(movifb_dp_link *link)
{
    link->frame[0] = MOVIFB_FDL_SC;
    movifb_dp_send_frame(link, link->frame, 1);
}

void movifb_dp_reply(movifb_dp_link *link, const movifb_fdl_frame *request, const uint8_t *data,
                     size_t length)
{
    if (length == 0) {
        movifb_dp_acknowledge(link);
    } else {
        movifb_dp_send_frame(link, link->frame,
                             movifb_fdl_put_sap_reply(link->frame, request, data, length));
    }
}

void movifb_dp_reply_in_place(movifb_dp_link *link, const movifb_fdl_frame *request, uint8_t *frame,
                              size_t length)
{
    const uint8_t *data = frame + MOVIFB_FDL_DATA_OFFSET;
    movifb_dp_send_frame(link, frame, movifb_fdl_put_sap_reply(frame, request, data, length));
}

void movifb_dp_reject(movifb_dp_link *link, const movifb_fdl_frame *request, uint8_t reason)
{
    movifb_dp_send_frame(link, link->frame,
                         movifb_fdl_put_short_reply(link->frame, request, reason));
}

void movifb_dp_reply_fdl_status(movifb_dp_link *link, const movifb_fdl_frame *request)
{
    start_reply(link, link->fdl_status,
                movifb_fdl_put_short_reply(link->fdl_status, request, MOVIFB_FDL_OK));
}

static bool is_overdue(uint32_t due_us, uint32_t now_us)
{
    uint32_t idle_us = 0;
    return has_passed(due_us + REPLY_OVERDUE_US, now_us, &idle_us);
}

/* On a line with a rate: whether the waiting reply may go now. */
static bool is_reply_due(movifb_dp_link *link, uint32_t wake_due_us, uint32_t *idle_us)
{
    /* Read under the lock, the clock is never older than the request. */
    uint32_t now_us = port_now_us(link->port);
    /* A poll that has overslept cannot tell how long the request has been waiting. */
    if (is_overdue(link->wait == REPLY_EARLY ? wake_due_us : link->due_us, now_us)) {
        link_drop_waiting_reply(link);
        return false;
    }
    if (link->wait == REPLY_EARLY) {
        /* Rounded up, and one more, since the clock may have been about to tick. */
        link->due_us = now_us + (link->min_tsdr_bits * US_PER_S - 1) / link->bits_per_second + 2;
        link->wait = REPLY_TIMED;
    }
    return has_passed(link->due_us, now_us, idle_us);
}

void movifb_dp_link_poll(movifb_dp_link *link, uint32_t wake_due_us, uint32_t *idle_us)
{
    const movifb_port *port = link->port;
    if (!link_has_waiting_reply(link) ||
        (is_timed(link) && !is_reply_due(link, wake_due_us, idle_us))) {
        return;
    }
    const uint8_t *bytes = link->owes_fdl_status ? link->fdl_status : link->recorded;
    size_t length = link->owes_fdl_status ? sizeof link->fdl_status : link->recorded_length;
    if (port->send(port->user, 0, bytes, length)) {
        link->wait = REPLY_GONE;
    } else {
        wake_within(idle_us, SEND_RETRY_US);
    }
}
