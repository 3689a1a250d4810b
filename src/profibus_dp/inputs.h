/* Inputs, kept as whole replies to Data_Exchange, so that answering takes the same short time at
 * any length. Three frames change places with each other, and with the link's spare one:
 *
 *     draft    poll writes it, outside the lock
 *     ready    the newest finished one, which receive sends
 *     frozen   what `ready` was at the last Freeze
 *
 * Only movifb_dp_inputs_draft() runs outside receive and the lock. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_INPUTS_H
#define MOVIFB_SRC_PROFIBUS_DP_INPUTS_H

#include "link.h"

/* `frames` has room for three of `frame_bytes` each. */
static inline void inputs_init(movifb_dp_inputs *inputs, uint8_t *frames, size_t frame_bytes)
{
    inputs->draft = frames;
    inputs->ready = inputs->draft + frame_bytes;
    inputs->frozen = inputs->ready + frame_bytes;
}

/* Builds the next reply from `length` bytes of the drive's words. */
void movifb_dp_inputs_draft(movifb_dp_inputs *inputs, const uint16_t *words, size_t length);

/* Makes the draft the reply that is sent from now on. */
static inline void inputs_publish(movifb_dp_inputs *inputs, movifb_dp_link *link)
{
    uint8_t *outdated = inputs->ready;
    inputs->ready = inputs->draft;
    inputs->draft = link_trade_frame(link, outdated);
}

/* Replaces the ready reply with one of `length` zeros. */
void movifb_dp_inputs_blank(movifb_dp_inputs *inputs, movifb_dp_link *link, size_t length);

void movifb_dp_inputs_freeze(movifb_dp_inputs *inputs, movifb_dp_link *link);

/* The answers to Data_Exchange and to Rd_Inp. `reply` is `ready` or `frozen`. */
void movifb_dp_inputs_send(uint8_t *reply, movifb_dp_link *link, const movifb_fdl_frame *request);
void movifb_dp_inputs_read(const uint8_t *reply, movifb_dp_link *link,
                           const movifb_fdl_frame *request);

/* The answer to Data_Exchange from a slave without inputs. */
void movifb_dp_inputs_send_none(movifb_dp_link *link, const movifb_fdl_frame *request);

#endif
