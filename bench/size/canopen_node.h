/* The node that both CANopen images have. */
#ifndef MOVIFB_BENCH_SIZE_CANOPEN_NODE_H
#define MOVIFB_BENCH_SIZE_CANOPEN_NODE_H

#include <movifb/canopen/node.h>

#include "platform.h"

static uint16_t words[32];
static movifb_canopen_pdo pdos[8];
static movifb_canopen_consumer consumers[8];
static uint32_t history[16];
static movifb_canopen_node node;

#define NODE_CONFIG                                                                                \
    .identity.name = "drive", .node_id = 10, .words = words, .output_words = 16,                   \
    .input_words = 16, .pdos = pdos, .rpdo_count = 4, .tpdo_count = 4, .consumers = consumers,     \
    .consumer_count = MOVIFB_COUNT(consumers), .history = history,                                 \
    .history_length = MOVIFB_COUNT(history)

#endif
