/* Whether a configuration brings the arrays that its counts call for. */
#ifndef MOVIFB_SRC_CANOPEN_NODE_MEMORY_H
#define MOVIFB_SRC_CANOPEN_NODE_MEMORY_H

#include "movifb/canopen/node.h"

#include "wire.h"

enum {
    MAX_HISTORY = 254
};

static inline bool has_memory(const movifb_canopen_node_config *config)
{
    return config->words != NULL && config->pdos != NULL &&
           (config->consumers != NULL || config->consumer_count == 0) &&
           (config->history != NULL || config->history_length == 0) &&
           (config->download_buffer != NULL || config->download_bytes == 0) &&
           config->consumer_count <= NODE_ID_MASK && config->history_length <= MAX_HISTORY;
}

#endif
