#include <movifb/core/flash_store.h>
#include <movifb/modbus/drive.h>

#include "platform.h"

static movifb_result read_flash(void *user, uint32_t address, uint8_t *bytes, size_t count)
{
    (void)user;
    bytes[count - 1] = RECEIVED_BYTES[address];
    return MOVIFB_OK;
}

static movifb_result program(void *user, uint32_t address, const uint8_t *bytes, size_t count)
{
    (void)user;
    REGISTER = address + bytes[count - 1];
    return MOVIFB_OK;
}

static uint16_t value;
static movifb_flash_store store;
static const movifb_param entry = {.type = MOVIFB_U16, .flags = MOVIFB_SETTING};
static const movifb_params params = {.entries = &entry,
                                     .count = 1,
                                     .values = &value,
                                     .storage = &store.storage,
                                     .types = &movifb_all_types};
static const movifb_flash flash = {.size_bytes = 4096, .read = read_flash, .program = program};
static uint8_t memory[MOVIFB_FLASH_MEMORY_BYTES(sizeof value, 1, 0)];
static const movifb_flash_store_config store_config = {
    .flash = &flash, .params = &params, .memory = memory, .memory_bytes = sizeof memory};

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
    movifb_flash_store_init(&store, &store_config);
    movifb_params_load(&params);
    movifb_modbus_drive_init(&slave, &config);
    movifb_modbus_server_open(&slave.server);
    for (;;) {
        movifb_modbus_drive_receive(&slave, 0, RECEIVED_BYTES, REGISTER);
        movifb_flash_store_poll(&store);
        movifb_modbus_drive_poll(&slave);
    }
}
