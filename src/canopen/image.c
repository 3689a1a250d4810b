#include "image.h"

#include "../core/drive_calls.h"
#include "objects.h"
#include "profile.h"

#define END_OF_INDEXES UINT32_C(0x10000)

/* Whether `count` objects from `first` on lie among the parameters, and begin outside an area. */
static bool has_room(uint32_t first, unsigned count, const word_area *other)
{
    return first >= INDEX_FIRST_PARAM && first + count <= END_OF_INDEXES &&
           !lies_in(other, (unsigned)first);
}

bool movifb_can_image_has_room(const movifb_canopen_image *image)
{
    return has_room(image->outputs.index, image->outputs.count, &image->inputs) &&
           has_room(image->inputs.index, image->inputs.count, &image->outputs);
}

const movifb_param *movifb_can_image_misplaced(const movifb_canopen_image *image)
{
    const movifb_params *params = image->drive->params;
    for (size_t i = 0; params != NULL && i < params->count; i++) {
        uint32_t index = (uint32_t)image->params_offset + params->entries[i].index;
        if (!has_room(index, 1, &image->outputs) || !has_room(index, 1, &image->inputs) ||
            is_of_profile(image, (unsigned)index)) {
            return &params->entries[i];
        }
    }
    return NULL;
}

uint8_t movifb_can_image_subindex(const movifb_canopen_image *image, uint16_t index,
                                  uint8_t subindex)
{
    const movifb_param *first =
        movifb_params_first(image->drive->params, param_index_of(image, index));
    return first != NULL && is_array(first) ? (uint8_t)(subindex - 1) : subindex;
}

const movifb_param *movifb_can_image_param(const movifb_canopen_image *image, uint16_t index,
                                           uint8_t subindex)
{
    return movifb_params_find(image->drive->params, param_index_of(image, index),
                              movifb_can_image_subindex(image, index, subindex));
}

bool movifb_can_image_get_output(const movifb_canopen_image *image, uint16_t index, uint32_t *value)
{
    const uint16_t *word = word_at(&image->outputs, index);
    if (word != NULL) {
        *value = *word;
        return true;
    }
    return image->profile != NULL &&
           image->profile->calls->get_output(image->profile, index, value);
}

void movifb_can_image_init(movifb_canopen_image *image, const movifb_canopen_node_config *config,
                           const uint8_t *error_register)
{
    image->drive = config->drive;
    image->error_register = error_register;
    image->bit_mapping = config->bit_mapping;
    image->profile = config->profile;
    image->params_offset = config->params_offset;
    image->outputs =
        (word_area){.words = config->words,
                    .index = config->outputs_index != 0 ? config->outputs_index
                                                        : (uint16_t)MOVIFB_CANOPEN_OUTPUTS_INDEX,
                    .count = config->output_words};
    image->inputs =
        (word_area){.words = config->words + config->output_words,
                    .index = config->inputs_index != 0 ? config->inputs_index
                                                       : (uint16_t)MOVIFB_CANOPEN_INPUTS_INDEX,
                    .count = config->input_words};
}

void movifb_can_image_read_inputs(const movifb_canopen_image *image)
{
    if (image->inputs.count != 0) {
        read_inputs(image->drive, image->inputs.words, image->inputs.count);
    }
}
