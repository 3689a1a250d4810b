#include <movifb/modbus/drive.h>
#include <movifb/profidrive/telegrams.h>

#include "axis.h"

static movifb_profidrive_axis profile;
static movifb_modbus_connection connection;
static movifb_modbus_drive slave;
static const movifb_modbus_drive_config config = {.port = &tcp_port,
                                                  .drive = &profile.drive,
                                                  .connections = &connection,
                                                  .connection_count = 1,
                                                  MOVIFB_PROFIDRIVE_WORDS};

int main(void)
{
    movifb_axis_init(&axis, &axis_config);
    movifb_profidrive_axis_init(&profile, &axis, MOVIFB_SOURCE_MODBUS);
    movifb_modbus_drive_init(&slave, &config);
    movifb_modbus_server_open(&slave.server);
    for (;;) {
        movifb_modbus_drive_receive(&slave, 0, RECEIVED_BYTES, REGISTER);
        control_motor();
        movifb_modbus_drive_poll(&slave);
    }
}
