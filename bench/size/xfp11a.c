#include <movifb/devices/xfp11a.h>

#include "platform.h"

int main(void)
{
    static const movifb_xfp11a_config config = {.port = &uart_port, .drive = &drive, .address = 4};
    static movifb_xfp11a card;
    movifb_xfp11a_init(&card, &config);
    for (;;) {
        movifb_xfp11a_receive(&card, RECEIVED_BYTES, REGISTER);
        movifb_dp_slave_report(&card.slave, MOVIFB_FDL_IDLE);
        movifb_xfp11a_poll(&card);
    }
}
