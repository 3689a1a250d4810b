#include <movifb/canopen/node.h>

#include "platform.h"

static uint16_t words[32];
static movifb_canopen_pdo pdos[8];
static movifb_canopen_consumer consumers[8];
static uint32_t history[16];
static movifb_canopen_node node;
static const movifb_canopen_node_config config = {
    .port = &can_port,
    .drive = &drive,
    .identity.name = "drive",
    .node_id = 10,
    .words = words,
    .output_words = 16,
    .input_words = 16,
    .pdos = pdos,
    .rpdo_count = 4,
    .tpdo_count = 4,
    .consumers = consumers,
    .consumer_count = MOVIFB_COUNT(consumers),
    .history = history,
    .history_length = MOVIFB_COUNT(history),
};

int main(void)
{
    movifb_canopen_node_init(&node, &config);
    for (;;) {
        movifb_canopen_node_receive(&node, RECEIVED_FRAME);
        movifb_canopen_node_poll(&node);
    }
}
