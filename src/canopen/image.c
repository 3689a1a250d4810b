#include "image.h"

#include "../core/drive_calls.h"
#include "objects.h"

#define END_OF_INDEXES UINT32_C(0x10000)

/* Whether `count` objects from `first` on lie among the parameters, and begin outside an area. */
static bool has_room(uint32_t first, unsigned count, const word_area *other)
{
    return first >= INDEX_FIRST_PARAM && first + count <= END_OF_INDEXES &&
           !lies_in(other, (unsigned)first);
}

static bool is_apart(const movifb_canopen_image *image, const word_area *area,
                     const word_area *other)
{
    const movifb_params *params = image->drive->params;
    for (size_t i = 0; params != NULL && i < params->count; i++) {
        if (!has_room((uint32_t)image->params_offset + params->entries[i].index, 1, area)) {
            return false;
        }
    }
    return has_room(area->index, area->count, other);
}

bool movifb_can_image_init(movifb_canopen_image *image, const movifb_canopen_node_config *config,
                           const uint8_t *error_register)
{
    image->drive = config->drive;
    image->error_register = error_register;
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
    memset(config->words, 0, config->output_words * sizeof *config->words);
    return is_apart(image, &image->outputs, &image->inputs) &&
           is_apart(image, &image->inputs, &image->outputs);
}

void movifb_can_image_read_inputs(const movifb_canopen_image *image)
{
    if (image->inputs.count != 0) {
        read_inputs(image->drive, image->inputs.words, image->inputs.count);
    }
}
