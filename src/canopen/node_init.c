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
    node->port = port;
    node->drive = config->drive;
    node->tpdos = config->pdos + config->rpdo_count;
    node->end_of_pdos = node->tpdos + config->tpdo_count;
    node->now_us = port_now_us(port);
    node->idle_us = MOVIFB_MAX_IDLE_US;
    movifb_gate_init(&node->gate, config->drive, config->words, config->output_words, node->now_us);
    node->request_id = (uint32_t)MOVIFB_CANOPEN_SDO_REQUEST + config->node_id;
    node->reply.id = (uint32_t)MOVIFB_CANOPEN_SDO_REPLY + config->node_id;
    node->reply.length = FRAME_BYTES;
    node->areas[OUTPUTS] =
        (word_area){.words = config->words,
                    .index = config->outputs_index != 0 ? config->outputs_index
                                                        : (uint16_t)MOVIFB_CANOPEN_OUTPUTS_INDEX,
                    .count = config->output_words};
    node->areas[INPUTS] =
        (word_area){.words = config->words + config->output_words,
                    .index = config->inputs_index != 0 ? config->inputs_index
                                                       : (uint16_t)MOVIFB_CANOPEN_INPUTS_INDEX,
                    .count = config->input_words};
    return movifb_canopen_has_room_for_objects(node) && movifb_canopen_reset_communication(node)
               ? MOVIFB_OK
               : MOVIFB_ERR_MAPPING;
}
