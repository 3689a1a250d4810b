/* Makes the chip hold the `next` image, in one of two ways.
 *
 *     append    RECORD, SEAL                 one item has changed, and the live half has room
 *     rewrite   ERASE, CHECK_ERASED, then RECORD and SEAL for each item, HEADER, HEADER_AGAIN, MARK
 *
 * An append counts from the end of its RECORD, and a rewrite from the end of its HEADER. A cut or a
 * failure before that leaves the old values, and one after it the new. */
#ifndef MOVIFB_SRC_CORE_FLASH_WRITER_H
#define MOVIFB_SRC_CORE_FLASH_WRITER_H

#include "movifb/core/flash_store.h"

enum {
    STEP_IDLE,
    STEP_ERASE,
    STEP_CHECK_ERASED,
    STEP_RECORD,
    STEP_SEAL,
    STEP_HEADER,
    STEP_HEADER_AGAIN,
    STEP_MARK
};

static inline bool flash_is_writing(const movifb_flash_store *store)
{
    return store->writer.step != STEP_IDLE;
}

/* What is on the chip is not this store's to change, unless it erases all of it. */
static inline bool flash_is_closed(const movifb_flash_store *store)
{
    return store->condition == MOVIFB_FLASH_FOREIGN || store->condition == MOVIFB_FLASH_UNREADABLE;
}

void movifb_flash_begin_append(movifb_flash_store *store, size_t item);
void movifb_flash_begin_rewrite(movifb_flash_store *store);

/* Returns the write's outcome, or MOVIFB_PENDING. With MOVIFB_OK, the images have
 * changed places. */
movifb_result movifb_flash_write_on(movifb_flash_store *store);

#endif
