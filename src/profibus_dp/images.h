/* An image holds the process data of one direction. The slave has five of the same size, which
 * change owners by a swap: two with the outputs, two with the inputs, and one with poll. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_IMAGES_H
#define MOVIFB_SRC_PROFIBUS_DP_IMAGES_H

#include <stdint.h>

static inline void swap_images(uint16_t **one, uint16_t **other)
{
    uint16_t *kept = *one;
    *one = *other;
    *other = kept;
}

#endif
