/* One entry of an RPDO. It is inline, since every cycle runs it for each. */
#ifndef MOVIFB_SRC_CANOPEN_PDO_ENTRY_H
#define MOVIFB_SRC_CANOPEN_PDO_ENTRY_H

#include "../core/bytes.h"
#include "image.h"
#include "mapping.h"
#include "objects.h"
#include "pdo.h"
#include "pdo_params.h"

/* A target holds for any set of values, but not once the drive has an `access`. */
static inline void follow_access(const movifb_canopen_image *image, movifb_canopen_pdo *pdo)
{
    if (image->drive->access != NULL) {
        follow_values(image, pdo);
    }
}

static inline uint32_t entry_value(const uint8_t *at, unsigned bytes)
{
    if (bytes == sizeof(uint16_t)) {
        return get_le16(at);
    }
    return bytes == sizeof(uint32_t) ? get_le32(at) : *at;
}

/* `value` is entry_value() of the bytes at `at`. Without a target, it is a process word, a dummy,
 * or a parameter that the drive must be asked for. */
static inline movifb_result unpack_entry(const movifb_canopen_image *image,
                                         const movifb_params *params, const movifb_param *target,
                                         uint32_t entry, const uint8_t *at, uint32_t value)
{
    if (target != NULL) {
        unsigned bytes = entry_bytes(entry);
        return has_value(params, target, bytes, value)
                   ? MOVIFB_OK
                   : movifb_params_write_cyclic(params, target, bytes, value);
    }
    uint16_t *word = word_at(&image->outputs, entry_index(entry));
    if (word != NULL) {
        *word = (uint16_t)value;
    } else if (entry_index(entry) >= INDEX_FIRST_PARAM) {
        return movifb_pdo_write_param(image, entry, at);
    }
    return MOVIFB_OK;
}

#endif
