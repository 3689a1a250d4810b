/* Reading records into the `stored` image, whichever table they were written for. */
#ifndef MOVIFB_SRC_CORE_FLASH_RECORDS_H
#define MOVIFB_SRC_CORE_FLASH_RECORDS_H

#include "flash_images.h"

typedef struct flash_reader {
    const movifb_flash *flash;
    uint32_t at, crc;
    bool has_failed;
    bool has_skipped; /* a record that this firmware has no use for */
} flash_reader;

/* Reads on from `at`, and waits for that. After a failure it gives zeros. */
void movifb_flash_take(flash_reader *reader, uint8_t *bytes, size_t count);

/* Reads the rest of the record whose label has just been taken. Unless its CRC is right, it returns
 * false and changes nothing in `stored`. */
bool movifb_flash_take_record(flash_reader *reader, const movifb_flash_images *images,
                              const flash_label *label);

/* This record has been destroyed, and no older one may stand in for it. */
void movifb_flash_lose_record(const movifb_flash_images *images, const flash_label *label);

#endif
