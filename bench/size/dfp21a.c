#include <movifb/devices/dfp21a.h>

#include "platform.h"

int main(void)
{
    static const movifb_dfp21a_config config = {.port = &uart_port, .drive = &drive, .address = 4};
    static movifb_dfp21a card;
    movifb_dfp21a_init(&card, &config);
    for (;;) {
        movifb_dfp21a_receive(&card, RECEIVED_BYTES, REGISTER);
        movifb_dp_slave_report(&card.slave, MOVIFB_FDL_IDLE);
        movifb_dfp21a_poll(&card);
    }
}
