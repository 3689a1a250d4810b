#include "flash_images.h"

#include "bytes.h"
#include "table.h"
#include "values.h"

static uint32_t blocks_bytes(const movifb_flash_store_config *config, unsigned count)
{
    uint32_t bytes = 0;
    for (unsigned i = 0; i < count; i++) {
        bytes += (uint32_t)BLOCK_LENGTH_BYTES + config->block_bytes[i];
    }
    return bytes;
}

bool movifb_flash_images_init(movifb_flash_images *images, const movifb_flash_store_config *config)
{
    static const movifb_params no_params;
    const movifb_params *params = config->params != NULL ? config->params : &no_params;
    *images = (movifb_flash_images){.config = config, .params = params};
    for (size_t i = 0; i < params->count; i++) {
        const movifb_param *param = &params->entries[i];
        size_t end = is_setting(param) ? param->offset + movifb_param_field_bytes(param) : 0;
        images->values_bytes = end > images->values_bytes ? end : images->values_bytes;
    }
    if (config->memory == NULL || (config->block_bytes == NULL && config->block_count != 0)) {
        return false;
    }
    uint32_t bytes = (uint32_t)(images->values_bytes + params->count) +
                     blocks_bytes(config, config->block_count) +
                     (uint32_t)SLOT_BYTES * config->device_value_count;
    if (bytes > config->memory_bytes / 2) {
        return false;
    }
    images->bytes = (size_t)bytes;
    images->stored = config->memory;
    images->next = config->memory + images->bytes;
    return true;
}

void movifb_flash_forget(const movifb_flash_images *images, uint8_t *image,
                         const movifb_param *param, uint8_t state)
{
    for (unsigned element = 0; element < movifb_param_values(param); element++) {
        const param_value value = movifb_value_default(param, element);
        movifb_value_put(param, image + param->offset, element, &value);
    }
    *flash_entry_state(images, image, param) = state;
}

void movifb_flash_images_clear(const movifb_flash_images *images, uint8_t state)
{
    const movifb_params *params = images->params;
    memset(images->stored, 0, images->bytes);
    for (size_t i = 0; i < params->count; i++) {
        if (is_setting(&params->entries[i])) {
            movifb_flash_forget(images, images->stored, &params->entries[i], state);
        }
    }
}

const movifb_param *movifb_flash_setting(const movifb_flash_images *images, uint16_t index,
                                         uint8_t subindex)
{
    const movifb_param *param = movifb_params_find(images->params, index, subindex);
    return param != NULL && is_setting(param) ? param : NULL;
}

uint8_t *movifb_flash_block(const movifb_flash_images *images, uint8_t *image, unsigned number)
{
    return image + images->values_bytes + images->params->count +
           blocks_bytes(images->config, number);
}

static uint8_t *slot_at(const movifb_flash_images *images, uint8_t *image, size_t number)
{
    return movifb_flash_block(images, image, images->config->block_count) + number * SLOT_BYTES;
}

uint8_t *movifb_flash_slot(const movifb_flash_images *images, uint8_t *image, uint16_t index,
                           uint8_t subindex)
{
    uint8_t *free_slot = NULL;
    for (size_t i = images->config->device_value_count; i > 0; i--) {
        uint8_t *slot = slot_at(images, image, i - 1);
        if (!slot[SLOT_IS_USED]) {
            free_slot = slot;
        } else if (get_le16(slot + SLOT_INDEX) == index && slot[SLOT_SUBINDEX] == subindex) {
            return slot;
        }
    }
    if (free_slot != NULL) {
        put_le16(free_slot + SLOT_INDEX, index);
        free_slot[SLOT_SUBINDEX] = subindex;
    }
    return free_slot;
}

size_t movifb_flash_item_count(const movifb_flash_images *images)
{
    const movifb_flash_store_config *config = images->config;
    return images->params->count + config->block_count + config->device_value_count;
}

static flash_item item_of_entry(const movifb_flash_images *images, uint8_t *image,
                                const movifb_param *param)
{
    if (!is_setting(param)) {
        return (flash_item){0};
    }
    const uint8_t *field = image + param->offset;
    size_t longest = (size_t)movifb_param_values(param) * movifb_param_value_bytes(param);
    size_t length =
        param->type == MOVIFB_STRING ? movifb_value_at(param, field, 0, longest).length : longest;
    return (flash_item){.label = {.index = param->index,
                                  .length = (uint16_t)length,
                                  .subindex = param->subindex,
                                  .kind = param->type,
                                  .exponent = param->exponent},
                        .bytes = field,
                        .number_bytes = movifb_type_bytes(param->type),
                        .longest = (uint32_t)longest,
                        .is_present = *flash_entry_state(images, image, param) == ENTRY_PRESENT};
}

static flash_item item_of_block(const movifb_flash_images *images, uint8_t *image, unsigned number)
{
    const uint8_t *block = movifb_flash_block(images, image, number);
    return (flash_item){
        .label = {.index = (uint16_t)number, .length = get_le16(block), .kind = FLASH_BLOCK},
        .bytes = block + BLOCK_LENGTH_BYTES,
        .number_bytes = 1,
        .longest = images->config->block_bytes[number],
        .is_present = get_le16(block) != 0};
}

static flash_item item_of_slot(const uint8_t *slot)
{
    return (flash_item){.label = {.index = get_le16(slot + SLOT_INDEX),
                                  .length = sizeof(uint32_t),
                                  .subindex = slot[SLOT_SUBINDEX],
                                  .kind = FLASH_DEVICE_VALUE},
                        .bytes = slot + SLOT_VALUE,
                        .number_bytes = 1, /* a slot is little-endian already */
                        .longest = sizeof(uint32_t),
                        .is_present = slot[SLOT_IS_USED] != 0};
}

flash_item movifb_flash_item(const movifb_flash_images *images, uint8_t *image, size_t number)
{
    const movifb_flash_store_config *config = images->config;
    if (number < images->params->count) {
        return item_of_entry(images, image, &images->params->entries[number]);
    }
    number -= images->params->count;
    return number < config->block_count
               ? item_of_block(images, image, (unsigned)number)
               : item_of_slot(slot_at(images, image, number - config->block_count));
}
