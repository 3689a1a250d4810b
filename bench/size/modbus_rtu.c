#include <movifb/modbus/options.h>
#include <movifb/modbus/rtu.h>

#include "platform.h"

static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    (void)user;
    REGISTER = request->write_address + words[0];
    words[0] = (uint16_t)REGISTER;
    return MOVIFB_MODBUS_OK;
}

static movifb_modbus_exception on_bits(void *user, const movifb_modbus_request *request,
                                       uint8_t *bits)
{
    (void)user;
    REGISTER = request->write_address + bits[0];
    bits[0] = (uint8_t)REGISTER;
    return MOVIFB_MODBUS_OK;
}

static const movifb_modbus_object objects[] = {{0, "V"}, {1, "P"}, {2, "1"}};
static const movifb_modbus_option options[] = {MOVIFB_MODBUS_BITS(NULL, on_bits),
                                               MOVIFB_MODBUS_INPUT_REGISTERS(NULL, on_request)};
static const movifb_port port = {.now_us = now_us, .send = send_bytes};
static const movifb_modbus_line line = {.address = 10, .bits_per_second = 19200};
static const movifb_modbus_server_config config = {
    .port = &port,
    .identity = {.objects = objects, .count = MOVIFB_COUNT(objects)},
    .on_request = on_request,
    .line = &line,
    .options = options,
    .option_count = MOVIFB_COUNT(options)};
static movifb_modbus_rtu slave;

int main(void)
{
    movifb_modbus_rtu_init(&slave, &config);
    for (;;) {
        if (REGISTER != 0) {
            movifb_modbus_rtu_report(&slave, MOVIFB_MODBUS_BAD_CHARACTER);
        }
        movifb_modbus_rtu_receive(&slave, RECEIVED_BYTES, REGISTER);
        movifb_modbus_rtu_poll(&slave);
    }
}
