/* A CiA 402 node on the axis. */
#ifndef MOVIFB_BENCH_SIZE_CIA402_H
#define MOVIFB_BENCH_SIZE_CIA402_H

#include <movifb/devices/cia402_node.h>

#include "axis.h"

#define CIA402_CONFIG(...)                                                                         \
    {                                                                                              \
        .axis = &axis, .port = &can_port, .node_id = 10, .modes = { __VA_ARGS__ }                  \
    }

static inline void run_cia402(const movifb_cia402_node_config *config)
{
    static movifb_cia402_node can;
    movifb_axis_init(&axis, &axis_config);
    movifb_cia402_node_init(&can, config);
    for (;;) {
        movifb_cia402_node_receive(&can, RECEIVED_FRAME);
        control_motor();
        movifb_cia402_node_poll(&can);
    }
}

#endif
