/* Finding the live half at start-up, and reading it. */
#ifndef MOVIFB_SRC_CORE_FLASH_MOUNT_H
#define MOVIFB_SRC_CORE_FLASH_MOUNT_H

#include "movifb/core/flash_store.h"

/* Fills in `stored`, which must have been cleared, and `live`, `condition` and `lost_count`.
 * Whatever is not as a finished write leaves it sets `needs_rewrite`, so that nothing is ever added
 * behind a cut or behind damage. */
void movifb_flash_mount(movifb_flash_store *store);

#endif
