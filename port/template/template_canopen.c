#include "movifb/template/board.h"
#include "movifb/template/port.h"

const movifb_port movifb_template_canopen_port = {
    .now_us = movifb_board_now_us,
    .send_frame = movifb_board_can_send,
};

/* News and frames have a queue each, so a frame from before a bus-off could follow its report. */
static void drop_queued_frames(void)
{
    for (movifb_can_frame frame; movifb_board_can_receive(&frame);) {
    }
}

void movifb_template_canopen_feed(movifb_canopen_node *node)
{
    for (movifb_can_frame frame; movifb_board_can_receive(&frame);) {
        movifb_canopen_node_receive(node, &frame);
    }
    for (movifb_can_state state; movifb_board_can_news(&state);) {
        if (state == MOVIFB_CAN_BUS_OFF) {
            drop_queued_frames();
        }
        movifb_canopen_node_report(node, state);
    }
}
