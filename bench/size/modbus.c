#include <movifb/modbus/server.h>

#include "platform.h"

static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    (void)user, (void)request;
    REGISTER = words[0];
    return MOVIFB_MODBUS_OK;
}

static const movifb_modbus_object objects[] = {{0, "V"}, {1, "P"}, {2, "1"}};
static movifb_modbus_connection connection;
static movifb_modbus_server server;
static const movifb_modbus_server_config config = {
    .port = &tcp_port,
    .connections = &connection,
    .connection_count = 1,
    .identity = {.objects = objects, .count = MOVIFB_COUNT(objects)},
    .on_request = on_request,
};

int main(void)
{
    movifb_modbus_server_init(&server, &config);
    movifb_modbus_server_open(&server);
    for (;;) {
        movifb_modbus_server_receive(&server, 0, RECEIVED_BYTES, REGISTER);
        movifb_modbus_server_poll(&server);
    }
}
