/* In a file of its own, so that a board without the age links too. */
#include "movifb/template/board.h"
#include "movifb/template/port.h"

const movifb_port movifb_template_modbus_dated_port = {
    .now_us = movifb_board_now_us,
    .send = movifb_board_tcp_send,
    .close = movifb_board_tcp_close,
    .input_age_us = movifb_board_tcp_age_us,
};
