/* Whether a chip will do. */
#ifndef MOVIFB_SRC_CORE_FLASH_FIT_H
#define MOVIFB_SRC_CORE_FLASH_FIT_H

#include "flash_images.h"

movifb_result movifb_flash_check_chip(const movifb_flash *flash);

/* So that no write can ever find the chip full. */
bool movifb_flash_holds_everything(const movifb_flash_images *images);

#endif
