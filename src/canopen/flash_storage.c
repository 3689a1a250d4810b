/* The node's storage in the blocks of a flash store. */
#include "movifb/canopen/storage.h"

static size_t get(void *user, uint8_t block, void *bytes, size_t room)
{
    const movifb_flash_store *store = user;
    size_t length = movifb_flash_store_get_block(store, block, bytes, room);
    /* The store forgets what is damaged, so a missing block may have been there. */
    return length == 0 && store->condition != MOVIFB_FLASH_SOUND ? room + 1 : length;
}

static movifb_result put(void *user, uint8_t block, const void *bytes, size_t length)
{
    return movifb_flash_store_put_block(user, block, bytes, length);
}

static bool is_busy(void *user)
{
    const movifb_flash_store *store = user;
    return store->block_result == MOVIFB_PENDING;
}

movifb_canopen_storage movifb_canopen_flash_storage(movifb_flash_store *store)
{
    return (movifb_canopen_storage){.user = store, .get = get, .put = put, .is_busy = is_busy};
}
