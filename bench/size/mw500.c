#include <movifb/devices/mw500.h>

#include "platform.h"

int main(void)
{
    static const movifb_mw500_config config = {.port = &uart_port, .drive = &drive, .ident = 1};
    static movifb_mw500 card;
    movifb_mw500_init(&card, &config);
    for (;;) {
        movifb_mw500_receive(&card, RECEIVED_BYTES, REGISTER);
        movifb_dp_slave_report(&card.slave, MOVIFB_FDL_IDLE);
        movifb_mw500_poll(&card);
    }
}
