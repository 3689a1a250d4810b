#include <movifb/modbus/drive.h>

#include "platform.h"

static uint16_t value;
static const movifb_param entry = {.type = MOVIFB_U16, .flags = MOVIFB_SETTING};
static const movifb_params params = {
    .entries = &entry, .count = 1, .values = &value, .types = &movifb_all_types};

static const movifb_drive typed_drive = {
    .set_outputs = set_outputs, .get_inputs = get_inputs, .params = &params};
static movifb_modbus_connection connection;
static movifb_modbus_drive slave;
static const movifb_modbus_drive_config config = {.port = &tcp_port,
                                                  .drive = &typed_drive,
                                                  .connections = &connection,
                                                  .connection_count = 1,
                                                  .output_words = 10,
                                                  .input_words = 10};

int main(void)
{
    movifb_params_load(&params);
    movifb_modbus_drive_init(&slave, &config);
    movifb_modbus_server_open(&slave.server);
    for (;;) {
        movifb_modbus_drive_receive(&slave, 0, RECEIVED_BYTES, REGISTER);
        movifb_modbus_drive_poll(&slave);
    }
}
