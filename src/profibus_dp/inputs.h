/* Inputs, from poll to receive. Poll puts them in the wire's order and adds them up, outside the
 * lock, and then swaps them in. Receive only copies them into the reply.
 *
 *     ready    the newest ones
 *     frozen   what `ready` was at the last Freeze */
#ifndef MOVIFB_SRC_PROFIBUS_DP_INPUTS_H
#define MOVIFB_SRC_PROFIBUS_DP_INPUTS_H

#include "dp_link.h"
#include "images.h"

/* --- In poll */

/* Turns the drive's words into `length` bytes for the wire, in place. Returns their sum. */
uint8_t movifb_dp_inputs_prepare(uint16_t *image, size_t length);

/* Under the lock: takes poll's prepared image, and gives it the outdated one in exchange. */
static inline void inputs_publish(movifb_dp_inputs *inputs, uint16_t **poll_image, uint8_t sum)
{
    swap_images(&inputs->ready.image, poll_image);
    inputs->ready.sum = sum;
}

/* --- Inside receive */

/* Replaces the ready inputs with zeros. */
void movifb_dp_inputs_blank(movifb_dp_inputs *inputs, size_t length);

void movifb_dp_inputs_freeze(movifb_dp_inputs *inputs, size_t length);

/* Answers Data_Exchange. */
void movifb_dp_inputs_send(const struct movifb_dp_sample *sample, movifb_dp_link *link,
                           const movifb_fdl_frame *request, size_t length);

/* The same for a slave without inputs. */
void movifb_dp_inputs_send_none(movifb_dp_link *link, const movifb_fdl_frame *request);

#endif
