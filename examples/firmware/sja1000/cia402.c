/* A CiA 402 drive on CANopen, in velocity mode. The main loop does everything, and never sleeps. */
#include <movifb/devices/cia402_node.h>
#include <movifb/template/port.h>

#include "board.h"
#include "motor.h"
#include "sja1000.h"

static movifb_cia402_node can;

static const movifb_cia402_node_config config = {
    .axis = &motor_axis,
    .port = &movifb_template_canopen_dated_port,
    .node_id = 8,
    .identity = {.name = "Example drive"}, /* a product adds its vendor id, from CiA */
    .modes = {&movifb_cia402_vl},
};

int main(void)
{
    sja1000_start();
    board_require(motor_init());
    board_require(movifb_cia402_node_init(&can, &config));
    for (;;) {
        motor_control();
        motor_poll();
        movifb_template_canopen_feed(&can.node);
        movifb_cia402_node_poll(&can);
    }
}
