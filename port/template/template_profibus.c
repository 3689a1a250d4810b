#include "movifb/template/board.h"
#include "movifb/template/port.h"

/* For high rates add set_reply_delay, and to search for the rate add set_rate. */
const movifb_port movifb_template_profibus_port = {
    .now_us = movifb_board_now_us,
    .send = movifb_board_uart_send,
    .lock = movifb_board_uart_lock,
    .unlock = movifb_board_uart_unlock,
};

void movifb_template_profibus_on_byte(movifb_dp_slave *slave, uint8_t byte, bool follows_idle,
                                      bool is_damaged)
{
    if (follows_idle) {
        movifb_dp_slave_report(slave, MOVIFB_FDL_IDLE);
    }
    if (is_damaged) {
        movifb_dp_slave_report(slave, MOVIFB_FDL_ERROR);
    } else {
        movifb_dp_slave_receive(slave, &byte, 1);
    }
}
