#include "canopen_node.h"

static const movifb_canopen_node_config config = {.port = &can_port, .drive = &drive, NODE_CONFIG};

int main(void)
{
    movifb_canopen_node_init(&node, &config);
    for (;;) {
        movifb_canopen_node_receive(&node, RECEIVED_FRAME);
        movifb_canopen_node_poll(&node);
    }
}
