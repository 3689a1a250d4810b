/* The parameters' share of 1010 and 1011. A part is a subindex of these. */
#ifndef MOVIFB_SRC_CANOPEN_STORE_PARAMS_H
#define MOVIFB_SRC_CANOPEN_STORE_PARAMS_H

#include "movifb/canopen/store.h"

enum {
    PART_ALL = 1,
    PART_COMMUNICATION,
    PART_APPLICATION,
    PART_MANUFACTURER
};

/* A profile's settings, which are in no table, as a block of saving.h. It is never longer than that
 * of the communication objects. */
struct movifb_canopen_stored_profile {
    /* Fills in all but the format and the CRC, and returns the whole length. */
    size_t (*pack)(movifb_canopen_node *node, uint8_t *block);
    /* Over the defaults, which stay if it returns false. */
    bool (*unpack)(movifb_canopen_node *node, const uint8_t *block, size_t length);
};

/* The drive whose parameters are this part, or NULL. */
const movifb_drive *movifb_store_drive_of(const movifb_canopen_node *node, unsigned part);

/* A drive without a table keeps its parameters itself. */
static inline bool keeps_params(const movifb_drive *drive)
{
    return drive->params == NULL || drive->params->storage != NULL;
}

/* Starts the store's job for its present part, which has a drive. Returns as movifb_job_start(). */
movifb_result movifb_store_start_params(movifb_canopen_store *store, bool is_restore);

#endif
