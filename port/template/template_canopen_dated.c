/* In a file of its own, so that a board without the age links too. */
#include "movifb/template/board.h"
#include "movifb/template/port.h"

const movifb_port movifb_template_canopen_dated_port = {
    .now_us = movifb_board_now_us,
    .send_frame = movifb_board_can_send,
    .input_age_us = movifb_board_can_age_us,
};
