#include <movifb/modbus/drive.h>

#include "platform.h"

static movifb_modbus_connection connection;
static movifb_modbus_drive slave;
static const movifb_modbus_drive_config config = {.port = &tcp_port,
                                                  .drive = &drive,
                                                  .connections = &connection,
                                                  .connection_count = 1,
                                                  .output_words = 10,
                                                  .input_words = 10};

int main(void)
{
    movifb_modbus_drive_init(&slave, &config);
    movifb_modbus_server_open(&slave.server);
    for (;;) {
        movifb_modbus_drive_receive(&slave, 0, RECEIVED_BYTES, REGISTER);
        movifb_modbus_drive_poll(&slave);
    }
}
