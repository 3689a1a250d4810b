/* The store's two copies in RAM: `stored` is what the chip holds, and `next` what it shall. So a
 * load never waits for the chip, and a rewrite never copies damage. An image is
 *
 *     the table's values | a state for each entry | the blocks | the device's values
 *
 * An item is one of these things, by its number in that order. Each has one record. */
#ifndef MOVIFB_SRC_CORE_FLASH_IMAGES_H
#define MOVIFB_SRC_CORE_FLASH_IMAGES_H

#include "flash_format.h"

/* The states of an entry. Without a stored value, its field holds the defaults. */
enum {
    ENTRY_ABSENT,
    ENTRY_PRESENT,
    ENTRY_LOST /* only while init reads the chip */
};

typedef struct flash_item {
    flash_label label;
    const uint8_t *bytes; /* numbers in host order */
    unsigned number_bytes;
    uint32_t longest;
    bool is_present;
} flash_item;

/* False if the configuration's memory is too small. */
bool movifb_flash_images_init(movifb_flash_images *images, const movifb_flash_store_config *config);

/* Makes `stored` hold nothing. Each setting gets this state. */
void movifb_flash_images_clear(const movifb_flash_images *images, uint8_t state);

static inline void flash_swap_images(movifb_flash_images *images)
{
    uint8_t *stored = images->stored;
    images->stored = images->next;
    images->next = stored;
}

size_t movifb_flash_item_count(const movifb_flash_images *images);
flash_item movifb_flash_item(const movifb_flash_images *images, uint8_t *image, size_t number);

/* --- Settings */

/* The table's entry for a value that it stores, or NULL. */
const movifb_param *movifb_flash_setting(const movifb_flash_images *images, uint16_t index,
                                         uint8_t subindex);

static inline uint8_t *flash_entry_state(const movifb_flash_images *images, uint8_t *image,
                                         const movifb_param *param)
{
    return image + images->values_bytes + (param - images->params->entries);
}

void movifb_flash_forget(const movifb_flash_images *images, uint8_t *image,
                         const movifb_param *param, uint8_t state);

/* --- Blocks. Each is its length in two bytes, and room for its longest. */

enum {
    BLOCK_LENGTH_BYTES = 2
};

/* With the number of blocks, it gives where they end. */
uint8_t *movifb_flash_block(const movifb_flash_images *images, uint8_t *image, unsigned number);

/* --- The device's values */

enum {
    SLOT_IS_USED,
    SLOT_SUBINDEX,
    SLOT_INDEX,
    SLOT_VALUE = 4,
    SLOT_BYTES = 8
};

/* The slot that has this value; else a free one, which is then named for it; else NULL. */
uint8_t *movifb_flash_slot(const movifb_flash_images *images, uint8_t *image, uint16_t index,
                           uint8_t subindex);

#endif
