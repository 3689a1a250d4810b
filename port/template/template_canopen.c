#include "movifb/template/board.h"
#include "movifb/template/port.h"

const movifb_port movifb_template_canopen_port = {
    .now_us = movifb_board_now_us,
    .send_frame = movifb_board_can_send,
};

void movifb_template_canopen_feed(movifb_canopen_node *node)
{
    for (movifb_can_frame frame; movifb_board_can_receive(&frame);) {
        movifb_canopen_node_receive(node, &frame);
    }
    for (movifb_can_state state; movifb_board_can_news(&state);) {
        movifb_canopen_node_report(node, state);
    }
}
