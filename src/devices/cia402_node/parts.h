/* From a part that a callback is handed, back to the whole. */
#ifndef MOVIFB_SRC_DEVICES_CIA402_NODE_PARTS_H
#define MOVIFB_SRC_DEVICES_CIA402_NODE_PARTS_H

#include <stddef.h>

#include "movifb/devices/cia402_node.h"

static inline movifb_cia402_node *whole_of(void *part, size_t offset)
{
    return (void *)((uint8_t *)part - offset);
}

#define NODE_OF(part, member) whole_of(part, offsetof(movifb_cia402_node, member))

#endif
