/* Where the process words and the parameters lie in the dictionary. */
#ifndef MOVIFB_SRC_CANOPEN_IMAGE_H
#define MOVIFB_SRC_CANOPEN_IMAGE_H

#include "movifb/canopen/node.h"

#include "../core/table.h"

typedef struct movifb_canopen_area word_area;

void movifb_can_image_init(movifb_canopen_image *image, const movifb_canopen_node_config *config,
                           const uint8_t *error_register);

/* False if the process words overlap each other, or lie in the communication area. */
bool movifb_can_image_has_room(const movifb_canopen_image *image);

/* The first parameter that lies there, among the words or a profile's objects, or beyond the last
 * index; or NULL. */
const movifb_param *movifb_can_image_misplaced(const movifb_canopen_image *image);

/* The subindex that the drive knows an object by. An array's elements begin at 1 here, and its
 * subindex 0 becomes one that no array has. */
uint8_t movifb_can_image_subindex(const movifb_canopen_image *image, uint16_t index,
                                  uint8_t subindex);

/* The table's entry for an object, or NULL. */
const movifb_param *movifb_can_image_param(const movifb_canopen_image *image, uint16_t index,
                                           uint8_t subindex);

static inline uint16_t param_index_of(const movifb_canopen_image *image, uint16_t index)
{
    return (uint16_t)(index - image->params_offset);
}

static inline movifb_access access_to_object(const movifb_canopen_image *image, uint16_t index,
                                             uint8_t subindex, uint8_t service)
{
    if (has_types(image->drive->params)) {
        subindex = movifb_can_image_subindex(image, index, subindex);
    }
    return access_to(param_index_of(image, index), subindex, service);
}

static inline bool lies_in(const word_area *area, unsigned index)
{
    return index - area->index < area->count;
}

/* The word with this index, or NULL. */
static inline uint16_t *word_at(const word_area *area, unsigned index)
{
    return lies_in(area, index) ? area->words + (index - area->index) : NULL;
}

/* Whether this is an output word or a profile's output. If so, it gives its value. */
bool movifb_can_image_get_output(const movifb_canopen_image *image, uint16_t index,
                                 uint32_t *value);

static inline bool is_output(const movifb_canopen_image *image, uint16_t index)
{
    uint32_t value = 0;
    return movifb_can_image_get_output(image, index, &value);
}

/* Has the drive fill in the input words. */
void movifb_can_image_read_inputs(const movifb_canopen_image *image);

#endif
