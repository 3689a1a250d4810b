/* Where the process words and the parameters lie in the dictionary. */
#ifndef MOVIFB_SRC_CANOPEN_IMAGE_H
#define MOVIFB_SRC_CANOPEN_IMAGE_H

#include "movifb/canopen/node.h"

typedef struct movifb_canopen_area word_area;

/* False if objects would overlap, or lie in the communication area. */
bool movifb_can_image_init(movifb_canopen_image *image, const movifb_canopen_node_config *config,
                           const uint8_t *error_register);

static inline bool lies_in(const word_area *area, unsigned index)
{
    return index - area->index < area->count;
}

/* The word with this index, or NULL. */
static inline uint16_t *word_at(const word_area *area, unsigned index)
{
    return lies_in(area, index) ? area->words + (index - area->index) : NULL;
}

/* Has the drive fill in the input words. */
void movifb_can_image_read_inputs(const movifb_canopen_image *image);

#endif
