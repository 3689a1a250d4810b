#include <movifb/devices/profidrive_dp.h>

#include "axis.h"

static movifb_profidrive_dp profibus;
static const movifb_profidrive_dp_config config = {
    .axis = &axis, .port = &uart_port, .ident = 0x1234, .address = 8};

int main(void)
{
    movifb_axis_init(&axis, &axis_config);
    movifb_profidrive_dp_init(&profibus, &config);
    for (;;) {
        movifb_profidrive_dp_receive(&profibus, RECEIVED_BYTES, REGISTER);
        movifb_dp_slave_report(&profibus.slave, MOVIFB_FDL_IDLE);
        control_motor();
        movifb_profidrive_dp_poll(&profibus);
    }
}
