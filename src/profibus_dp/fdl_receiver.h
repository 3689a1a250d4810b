/* What the slave asks of a receiver, beyond the public calls. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_FDL_RECEIVER_H
#define MOVIFB_SRC_PROFIBUS_DP_FDL_RECEIVER_H

#include "fdl_layout.h"

/* What a receiver waits for. */
enum {
    AWAIT_DELIMITER,
    AWAIT_LENGTH,
    AWAIT_LENGTH_AGAIN,
    AWAIT_DELIMITER_AGAIN,
    AWAIT_DESTINATION,
    AWAIT_BODY,
    AWAIT_IDLE_LINE, /* after damage */
    HAS_FRAME        /* only within a call: the frame is whole, and has yet to be checked */
};

static inline bool is_mid_frame(const movifb_fdl_receiver *receiver)
{
    return receiver->step != AWAIT_DELIMITER && receiver->step != AWAIT_IDLE_LINE;
}

/* `missing` counts what is still to come of the body and its trailer. Between frames it is 0. */
static inline uint8_t *next_body_byte(movifb_fdl_receiver *receiver)
{
    return receiver->body + receiver->length + FDL_TRAILER_BYTES - receiver->missing;
}

/* For a UART that interrupts with every byte. Most bytes lie inside a body and decide nothing: this
 * takes such a byte, and returns false for any other. */
static inline bool take_inner_byte(movifb_fdl_receiver *receiver, uint8_t byte)
{
    if (receiver->missing <= 1) {
        return false;
    }
    *next_body_byte(receiver) = byte;
    receiver->sum = (uint8_t)(receiver->sum + byte);
    receiver->missing--;
    return true;
}

/* Another station's frame that ends with its block is then skipped by its length. Its checksum goes
 * unread, and it is not reported unless its header or its end is damaged. */
static inline void skip_other_stations(movifb_fdl_receiver *receiver, uint8_t own_address)
{
    receiver->own_address = own_address;
    receiver->skips_others = true;
}

static inline void read_all_stations(movifb_fdl_receiver *receiver)
{
    receiver->skips_others = false;
}

#endif
