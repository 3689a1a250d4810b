/** @file
 * @defgroup canopen_storage Storage for the node
 * @ingroup canopen
 * Where @ref canopen_store and @ref canopen_lss keep what they save: a block of bytes each.
 * @{ */
#ifndef MOVIFB_CANOPEN_STORAGE_H
#define MOVIFB_CANOPEN_STORAGE_H

#include "movifb/core/flash_store.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Non-volatile storage, as numbered blocks of bytes. The node checks them with a CRC of its own.
 */
typedef struct movifb_canopen_storage {
    void *user; /**< Passed to the callbacks. */
    /** Copies a block if it fits, and returns its length: 0 if there is none, and more than `room`
     * if it is known to be damaged. */
    size_t (*get)(void *user, uint8_t block, void *bytes, size_t room);
    /** Copies a block, and stores it in place of the old one, whole or not at all. Returns
     * #MOVIFB_OK, #MOVIFB_ERR_BUSY to be asked again, any other error, or with `is_busy`
     * #MOVIFB_PENDING. */
    movifb_result (*put)(void *user, uint8_t block, const void *bytes, size_t length);
    /** Optional: whether a pending `put` is still under way. Once it is not, `get` shows whether it
     * has succeeded. */
    bool (*is_busy)(void *user);
} movifb_canopen_storage;

/** Returns storage in the blocks of a flash store. */
movifb_canopen_storage movifb_canopen_flash_storage(movifb_flash_store *store);

/** The memory for a block on its way to storage. */
typedef struct movifb_canopen_saving {
    /** @privatesection */
    const movifb_canopen_storage *storage;
    uint32_t due_us;
    uint16_t crc;
    uint8_t block;
    bool is_put;
} movifb_canopen_saving;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
