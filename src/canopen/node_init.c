/* Checks a configuration, and hands each service what it needs. */
#include "movifb/canopen/node.h"

#include "../core/drive_calls.h"
#include "../core/gate.h"
#include "image.h"
#include "nmt.h"
#include "node_memory.h"
#include "param_objects.h"
#include "states.h"
#include "wire.h"

static movifb_result check_config(const movifb_canopen_node_config *config)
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
    if (!has_memory(config) || movifb_param_objects_too_long(config) != NULL) {
        return MOVIFB_ERR_MEMORY;
    }
    return config->error_behaviour <= ON_ERROR_STOPPED ? MOVIFB_OK : MOVIFB_ERR_SETTING;
}

static void connect_services(movifb_canopen_node *node, const movifb_canopen_node_config *config)
{
    movifb_canopen_link *link = &node->link;
    link->port = config->port;
    link->counters = &node->counters;
    link->node_id = config->node_id;
    link->polled_us = port_now_us(config->port);
    link->idle_us = MOVIFB_MAX_IDLE_US;

    node->rpdos.link = link;
    node->rpdos.image = &node->image;
    node->rpdos.first = config->pdos;
    node->rpdos.end = config->pdos + config->rpdo_count;
    node->rpdos.bucket_count =
        config->rpdo_count != 0 ? (uint8_t)((config->rpdo_count - 1) | 1) : 0;

    node->tpdos.link = link;
    node->tpdos.image = &node->image;
    node->tpdos.config = config;
    node->tpdos.first = node->rpdos.end;
    node->tpdos.end = node->rpdos.end + config->tpdo_count;

    node->outputs.rpdos = &node->rpdos;
    movifb_gate_init(&node->outputs.gate, config->drive, config->words, config->output_words,
                     link->polled_us);

    node->error_control.link = link;
    node->error_control.consumers = config->consumers;
    node->error_control.consumer_count = config->consumer_count;

    node->emergencies.link = link;
    node->emergencies.error_register = &node->error_register;
    node->emergencies.history = config->history;
    node->emergencies.history_length = config->history_length;

    node->dictionary.node = node;
    node->sdo.link = link;
    node->sdo.dictionary = &node->dictionary;
    node->sdo.config = config;
}

movifb_result movifb_canopen_node_init(movifb_canopen_node *node,
                                       const movifb_canopen_node_config *config)
{
    movifb_result result = check_config(config);
    if (result != MOVIFB_OK) {
        return result;
    }
    memset(node, 0, sizeof *node);
    memset(config->words, 0, config->output_words * sizeof *config->words);
    node->config = config;
    connect_services(node, config);
    movifb_can_image_init(&node->image, config, &node->error_register);
    return movifb_can_image_has_room(&node->image) &&
                   movifb_can_image_misplaced(&node->image) == NULL &&
                   movifb_nmt_give_defaults(node)
               ? MOVIFB_OK
               : MOVIFB_ERR_MAPPING;
}
