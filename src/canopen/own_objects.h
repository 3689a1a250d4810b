/* The node's own objects, 0x1000 to 0x1FFF and the process words: hands each to its service. */
#ifndef MOVIFB_SRC_CANOPEN_OWN_OBJECTS_H
#define MOVIFB_SRC_CANOPEN_OWN_OBJECTS_H

#include "movifb/canopen/node.h"

/* Fills in a blank object, by its index and subindex. With ABORT_NO_DATA it does so too: the object
 * exists, but has no value now. */
uint32_t movifb_own_objects_describe(movifb_canopen_node *node, movifb_canopen_object *object);

/* Writes an object that has been described as writable, and as having `old_value`. */
uint32_t movifb_own_objects_write(movifb_canopen_node *node, movifb_canopen_object *object,
                                  uint32_t old_value);

/* Brings the node's public copies of 100C, 100D and 1017 up to date. */
static inline void show_supervision(movifb_canopen_node *node)
{
    node->guard_ms = node->error_control.guard_ms;
    node->life_factor = node->error_control.life_factor;
    node->heartbeat_ms = node->error_control.heartbeat_ms;
}

#endif
