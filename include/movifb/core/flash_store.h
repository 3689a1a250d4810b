/** @file
 * @defgroup flash_store Flash store
 * @ingroup core
 * Keeps a table's settings, and blocks of bytes, in NOR flash or EEPROM. A power cut at any moment
 * loses nothing that has been confirmed. It belongs to poll's context.
 * @{ */
#ifndef MOVIFB_CORE_FLASH_STORE_H
#define MOVIFB_CORE_FLASH_STORE_H

#include "movifb/core/params.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The bytes of movifb_flash_store_config::memory that are always enough.
 * @param values_bytes The size of the struct that holds the table's values.
 * @param entry_count The table's entries.
 * @param other_bytes Each block's size plus 2, and 8 for each of a device's values. */
#define MOVIFB_FLASH_MEMORY_BYTES(values_bytes, entry_count, other_bytes)                          \
    (2 * ((size_t)(values_bytes) + (entry_count) + (other_bytes)))

/** A part of a chip that is the store's alone. Addresses count from its start, and erased bytes
 * read as 0xFF. Each operation returns #MOVIFB_OK, any error, or with `finish` #MOVIFB_PENDING. One
 * runs at a time, and its bytes stay in place until it has ended. */
typedef struct movifb_flash {
    void *user;            /**< Passed to the callbacks. */
    uint32_t size_bytes;   /**< An even number of erase blocks. Each half must hold all values. */
    uint32_t erase_bytes;  /**< What `erase` erases; 0 for an EEPROM. */
    uint8_t program_bytes; /**< The least that can be programmed: 1, the default, 2, 4 and so on
                              to 64. */
    uint16_t page_bytes;   /**< Optional: no `program` crosses a multiple of this. */
    /** Reads. For bytes that fail their ECC, as they can after a cut, give zeros and no error. */
    movifb_result (*read)(void *user, uint32_t address, uint8_t *bytes, size_t count);
    /** Programs up to 64 bytes, in whole, aligned units that are erased. `bytes` is aligned to 8.
     */
    movifb_result (*program)(void *user, uint32_t address, const uint8_t *bytes, size_t count);
    /** Erases the block that begins here. An EEPROM has none. */
    movifb_result (*erase)(void *user, uint32_t address);
    /** Optional: gives the outcome of the operation that is pending, or #MOVIFB_PENDING again. It
     * must give up on a chip that hangs, since init waits for its reads. */
    movifb_result (*finish)(void *user);
} movifb_flash;

/** A store's configuration. */
typedef struct movifb_flash_store_config {
    const movifb_flash *flash;   /**< Where. */
    const movifb_params *params; /**< Optional: the table, whose `storage` is the store's. */
    uint8_t *memory;     /**< For two copies of what is stored; see #MOVIFB_FLASH_MEMORY_BYTES. */
    size_t memory_bytes; /**< Its size. */
    /** Optional: the most bytes of each block. A block's number is its position, for good. */
    const uint16_t *block_bytes;
    uint8_t block_count;        /**< The number of blocks. */
    uint8_t device_value_count; /**< How many values `device_storage` takes. */
} movifb_flash_store_config;

/** What init has found. A refused write that cannot be taken back counts as damage too. */
typedef enum movifb_flash_condition {
    MOVIFB_FLASH_SOUND,   /**< All that was confirmed, if anything. */
    MOVIFB_FLASH_DAMAGED, /**< Damage. What it has destroyed counts as never stored. */
    /** Another format, `size_bytes` or `program_bytes`. Nothing is loaded, and every write fails
     * until a factory reset has erased it. */
    MOVIFB_FLASH_FOREIGN,
    MOVIFB_FLASH_UNREADABLE /**< A read has failed, with the same consequences. */
} movifb_flash_condition;

/** The memory for the state of one half. */
typedef struct movifb_flash_half {
    /** @privatesection */
    uint32_t start, generation, next_record, next_seal;
} movifb_flash_half;

/** The memory for a run of operations. */
typedef struct movifb_flash_io {
    /** @privatesection */
    uint64_t chunk[8];
    const movifb_flash *flash;
    uint32_t at, count, chunk_crc;
    uint8_t operation;
    bool is_waiting;
} movifb_flash_io;

/** The memory for a write that is under way. */
typedef struct movifb_flash_writer {
    /** @privatesection */
    movifb_flash_io io;
    movifb_flash_half half;
    uint32_t start, end, record_crc;
    size_t item;
    uint8_t step;
    bool is_rewrite;
} movifb_flash_writer;

/** The memory for the copies in RAM. */
typedef struct movifb_flash_images {
    /** @privatesection */
    const movifb_flash_store_config *config;
    const movifb_params *params;
    uint8_t *stored, *next;
    size_t values_bytes, bytes;
} movifb_flash_images;

/** A store. Its public fields are for reading. */
typedef struct movifb_flash_store {
    movifb_storage storage; /**< For movifb_params::storage. */
    /** For the `storage` of a device, such as the DFE11B, which has parameters of its own. */
    movifb_storage device_storage;
    uint8_t condition; /**< A #movifb_flash_condition. */
    /** The settings that have been lost to damage, or that their entry or `check` no longer takes.
     */
    uint16_t lost_count;
    movifb_result block_result; /**< The outcome of the last block, or #MOVIFB_PENDING. */

    /** @privatesection */
    bool needs_rewrite, may_retire;
    uint8_t refusal; /* of a write that is being taken back */
    movifb_flash_half live;
    movifb_flash_images images;
    movifb_flash_writer writer;
    movifb_access waiting;
} movifb_flash_store;

/** Checks the configuration, and reads the chip, for which it waits. It writes nothing. Call it
 * before movifb_params_load(), and then look at `condition`.
 * @return #MOVIFB_OK; #MOVIFB_ERR_PORT for a missing callback; #MOVIFB_ERR_SETTING for sizes that
 * do not fit together, or a table without a `storage`; #MOVIFB_ERR_PARAMS; or #MOVIFB_ERR_MEMORY if
 * `memory` or the chip is too small. */
movifb_result movifb_flash_store_init(movifb_flash_store *store,
                                      const movifb_flash_store_config *config);

/** Goes on with a write, on a chip with `finish`. Call it before the buses' polls. Returns the
 * microseconds until the next call, which is also due after anything that may have begun a write.
 */
uint32_t movifb_flash_store_poll(movifb_flash_store *store);

/** Copies a block, and stores it. A length of 0 forgets it. A factory reset leaves blocks alone.
 * @return #MOVIFB_OK; #MOVIFB_PENDING, and then see `block_result`; #MOVIFB_ERR_BUSY;
 * #MOVIFB_ERR_NOT_STORED; #MOVIFB_ERR_NO_INDEX; or #MOVIFB_ERR_TOO_WIDE. */
movifb_result movifb_flash_store_put_block(movifb_flash_store *store, uint8_t number,
                                           const void *bytes, size_t length);

/** Copies a stored block if it fits, and returns its length, which is 0 if there is none. */
size_t movifb_flash_store_get_block(const movifb_flash_store *store, uint8_t number, void *bytes,
                                    size_t room);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
