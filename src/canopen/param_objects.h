/* The drive's parameters as objects. These serve the dictionary's access, if it is for one. */
#ifndef MOVIFB_SRC_CANOPEN_PARAM_OBJECTS_H
#define MOVIFB_SRC_CANOPEN_PARAM_OBJECTS_H

#include "movifb/canopen/node.h"

uint32_t movifb_param_object_read(movifb_canopen_dictionary *dictionary);
/* The value is in the dictionary's object. */
uint32_t movifb_param_object_write(movifb_canopen_dictionary *dictionary, unsigned bytes);
/* For a string or a 64-bit value, as it has come from the wire. */
uint32_t movifb_param_object_write_wide(movifb_canopen_dictionary *dictionary, const uint8_t *bytes,
                                        unsigned size);
uint32_t movifb_param_object_poll(movifb_canopen_dictionary *dictionary);
uint32_t movifb_param_object_check_writable(movifb_canopen_dictionary *dictionary);

/* Its size by the table, which is 4 if that lacks it. For a string, it is the longest. */
unsigned movifb_param_object_bytes(const movifb_canopen_dictionary *dictionary);

bool movifb_param_object_is_wide(const movifb_canopen_dictionary *dictionary);

/* The drive judges any size that a type has, since the table may lack the parameter. */
static inline bool param_object_may_have(const movifb_canopen_dictionary *dictionary,
                                         unsigned bytes)
{
    return !dictionary->node->config->wide_params && (bytes == 1 || bytes == 2 || bytes == 4);
}

/* Where a parameter's value of this size can be kept while it travels in segments, or NULL. */
static inline uint8_t *param_object_room(movifb_canopen_dictionary *dictionary, unsigned bytes)
{
    const movifb_canopen_node_config *config = dictionary->node->config;
    if (bytes <= sizeof dictionary->number) {
        return dictionary->number;
    }
    return bytes <= config->download_bytes ? config->download_buffer : NULL;
}

/* The first writable string that has no such room, or NULL. */
const movifb_param *movifb_param_objects_too_long(const movifb_canopen_node_config *config);

/* CANopen has no arrays without a subindex 0, so one that the table leaves out is made up. */
uint8_t movifb_param_highest_subindex(const movifb_params *params, uint16_t index);

#endif
