/* The communication objects as a block of bytes, in the format of docs/canopen-services.md. */
#ifndef MOVIFB_SRC_CANOPEN_STORE_OBJECTS_H
#define MOVIFB_SRC_CANOPEN_STORE_OBJECTS_H

#include "movifb/canopen/store.h"

static inline size_t stored_bytes_of(const movifb_canopen_node_config *config)
{
    return MOVIFB_CANOPEN_STORE_BYTES(config->consumer_count,
                                      (size_t)config->rpdo_count + config->tpdo_count);
}

/* Fills in all but the format and the CRC, and returns the whole length. */
size_t movifb_store_pack_objects(movifb_canopen_node *node, uint8_t *block);

/* Writes each object as a master would, over its default. False if the block has the wrong length
 * or a value is refused, which leaves some written. */
bool movifb_store_unpack_objects(movifb_canopen_node *node, const uint8_t *block, size_t length);

#endif
