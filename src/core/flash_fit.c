#include "flash_fit.h"

movifb_result movifb_flash_check_chip(const movifb_flash *flash)
{
    if (flash == NULL || flash->read == NULL || flash->program == NULL ||
        (flash->erase == NULL) != (flash->erase_bytes == 0)) {
        return MOVIFB_ERR_PORT;
    }
    uint32_t unit = flash_unit(flash);
    uint32_t block_bytes = flash->erase_bytes != 0 ? flash->erase_bytes : unit;
    bool is_good_unit = unit <= sizeof((movifb_flash_io *)NULL)->chunk && (unit & (unit - 1)) == 0;
    return is_good_unit && block_bytes % unit == 0 && flash->page_bytes % unit == 0 &&
                   flash->size_bytes <= INT32_MAX && flash->size_bytes % 2 == 0 &&
                   flash_half_bytes(flash) % block_bytes == 0
               ? MOVIFB_OK
               : MOVIFB_ERR_SETTING;
}

bool movifb_flash_holds_everything(const movifb_flash_images *images)
{
    const movifb_flash *flash = images->config->flash;
    movifb_flash_half half = movifb_flash_empty_half(flash, 0, 0);
    bool has_room = half.next_record + flash_seal_bytes(flash) <= flash_half_bytes(flash);
    for (size_t i = 0; has_room && i < movifb_flash_item_count(images); i++) {
        uint32_t longest = movifb_flash_item(images, images->stored, i).longest;
        if (longest != 0) {
            has_room = movifb_flash_has_room(flash, &half, longest);
            movifb_flash_advance(flash, &half, longest);
        }
    }
    return has_room;
}
