#include <movifb/devices/dfe11b.h>

#include "platform.h"

int main(void)
{
    static const movifb_dfe11b_config config = {.port = &tcp_port, .drive = &drive};
    static movifb_dfe11b card;
    movifb_dfe11b_init(&card, &config);
    movifb_modbus_server_open(&card.slave.server);
    for (;;) {
        movifb_dfe11b_receive(&card, 0, RECEIVED_BYTES, REGISTER);
        movifb_dfe11b_poll(&card);
    }
}
