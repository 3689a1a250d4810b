#include "../core/drive_calls.h"
#include "node_parts.h"

enum {
    MAX_HISTORY = 254,
    LAST_ERROR_BEHAVIOUR = 2
};

static bool has_memory(const movifb_canopen_node_config *config)
{
    return config->words != NULL && config->pdos != NULL &&
           (config->consumers != NULL || config->consumer_count == 0) &&
           (config->history != NULL || config->history_length == 0) &&
           (config->download_buffer != NULL || config->download_bytes == 0) &&
           config->consumer_count <= NODE_ID_MASK && config->history_length <= MAX_HISTORY;
}

static bool lies_among_params(uint32_t first, unsigned count)
{
    return first >= INDEX_FIRST_PARAM && first + count <= UINT32_C(0x10000);
}

static bool has_room_for_objects(const movifb_canopen_node *node)
{
    const movifb_canopen_node_config *config = node->config;
    const movifb_params *params = config->drive->params;
    for (size_t i = 0; params != NULL && i < params->count; i++) {
        uint32_t index = (uint32_t)config->params_offset + params->entries[i].index;
        if (!lies_among_params(index, 1) ||
            movifb_canopen_word_at(node, (uint16_t)index, false) != NULL ||
            movifb_canopen_word_at(node, (uint16_t)index, true) != NULL) {
            return false;
        }
    }
    return lies_among_params(node->outputs_index, config->output_words) &&
           lies_among_params(node->inputs_index, config->input_words) &&
           movifb_canopen_word_at(node, node->inputs_index, false) == NULL &&
           movifb_canopen_word_at(node, node->outputs_index, true) == NULL;
}

movifb_result movifb_canopen_node_init(movifb_canopen_node *node,
                                       const movifb_canopen_node_config *config)
{
    const movifb_port *port = config->port;
    if (port == NULL || port->now_us == NULL || port->send_frame == NULL) {
        return MOVIFB_ERR_PORT;
    }
    movifb_result result = movifb_drive_check(config->drive);
    if (result != MOVIFB_OK) {
        return result;
    }
    if (config->node_id == 0 || config->node_id > NODE_ID_MASK) {
        return MOVIFB_ERR_ADDRESS;
    }
    if (!has_memory(config)) {
        return MOVIFB_ERR_MEMORY;
    }
    if (config->error_behaviour > LAST_ERROR_BEHAVIOUR) {
        return MOVIFB_ERR_SETTING;
    }
    memset(node, 0, sizeof *node);
    memset(config->words, 0, config->output_words * sizeof *config->words);
    node->config = config;
    node->last_event = MOVIFB_EVENT_STOPPED;
    node->outputs_index =
        config->outputs_index != 0 ? config->outputs_index : (uint16_t)MOVIFB_CANOPEN_OUTPUTS_INDEX;
    node->inputs_index =
        config->inputs_index != 0 ? config->inputs_index : (uint16_t)MOVIFB_CANOPEN_INPUTS_INDEX;
    movifb_canopen_init_errors(node);
    return has_room_for_objects(node) && movifb_canopen_reset_communication(node)
               ? MOVIFB_OK
               : MOVIFB_ERR_MAPPING;
}
