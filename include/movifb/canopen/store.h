/** @file
 * @defgroup canopen_store Store and restore
 * @ingroup canopen
 * Adds 0x1010 and 0x1011. Subindex 1 is everything, 2 the communication objects, 3 a
 * profile's settings or else a parameter table that begins within 0x6000 to 0x9FFF, and 4 any other
 * table. Parameters go to their table's storage.
 * @{ */
#ifndef MOVIFB_CANOPEN_STORE_H
#define MOVIFB_CANOPEN_STORE_H

#include "movifb/canopen/node.h"
#include "movifb/canopen/storage.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The size of the stored communication objects.
 * @param consumers The node's `consumer_count`.
 * @param pdos Its `rpdo_count` + `tpdo_count`. */
#define MOVIFB_CANOPEN_STORE_BYTES(consumers, pdos) (32U + 4U * (consumers) + 43U * (pdos))

/** The service's configuration. */
typedef struct movifb_canopen_store_config {
    const movifb_canopen_storage *storage; /**< Where the communication objects are kept. */
    uint8_t block;                         /**< Their block there. */
    uint8_t *buffer; /**< For that block. It may also be the same node's block transfer buffer. */
    uint16_t buffer_bytes; /**< At least #MOVIFB_CANOPEN_STORE_BYTES. */
    /** Optional, for a CiA 402 node only: `&movifb_cia402_stored_settings`. */
    const struct movifb_canopen_stored_profile *profile;
    uint8_t profile_block; /**< The block for that. */
} movifb_canopen_store_config;

/** The memory for the service. */
typedef struct movifb_canopen_store {
    /** @privatesection */
    movifb_canopen_option option;
    const movifb_canopen_store_config *config;
    uint8_t part, last_part; /* subindexes, which count down; `part` is 0 if there is no work */
    uint8_t damaged_parts;   /* a bit for each subindex */
    uint16_t length;
    movifb_canopen_error error;
    movifb_canopen_saving saving;
    movifb_job job;
} movifb_canopen_store;

/** Adds the service, and loads the stored communication objects, as each reset will. Call it once,
 * after the node's init and before its first poll.
 * @return #MOVIFB_OK; #MOVIFB_ERR_PORT for the storage; #MOVIFB_ERR_MEMORY for the buffer;
 * #MOVIFB_ERR_PARAMS if the table has a storage without `store_all`; or #MOVIFB_ERR_SETTING if
 * `profile` does not suit the node, or a block is taken. */
movifb_result movifb_canopen_add_store(movifb_canopen_node *node, movifb_canopen_store *store,
                                       const movifb_canopen_store_config *config);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
