#include "plain_server.h"

#include <string.h>

enum {
    MOST_CLIENTS = 8
};

plain_server plain;

static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    const movifb_port *port = &plain.adapter.port;
    (void)user;
    if (!request->repeated && port->input_age_us != NULL) {
        plain.age_us = port->input_age_us(port->user);
    }
    memset(words, 0x5A, request->read_count * sizeof *words);
    return plain.is_slow ? MOVIFB_MODBUS_PENDING : MOVIFB_MODBUS_OK;
}

static void on_close(void *user, uint8_t connection)
{
    (void)user, (void)connection;
    plain.closes++;
}

static uint32_t poll_server(void *user)
{
    (void)user;
    return movifb_modbus_server_poll(&plain.server);
}

err_t plain_listen(uint8_t client_count)
{
    static movifb_lwip_client clients[MOST_CLIENTS];
    static movifb_modbus_connection connections[MOST_CLIENTS];
    static movifb_lwip_modbus_config adapter_config = {
        .server = &plain.server, .clients = clients, .poll = poll_server};
    static movifb_modbus_server_config config = {.port = &plain.adapter.port,
                                                 .connections = connections,
                                                 .on_request = on_request,
                                                 .on_close = on_close};
    movifb_lwip_modbus_stop(&plain.adapter);
    plain = (plain_server){0};
    adapter_config.client_count = config.connection_count = client_count;
    movifb_lwip_modbus_init(&plain.adapter, &adapter_config);
    assert_int_equal(movifb_modbus_server_init(&plain.server, &config), MOVIFB_OK);
    return movifb_lwip_modbus_listen(&plain.adapter, IP_ANY_TYPE, REMOTE_TCP_PORT);
}

int plain_start(void **state)
{
    (void)state;
    remotes_start();
    return plain_listen(2);
}

int plain_stop(void **state)
{
    (void)state;
    movifb_lwip_modbus_stop(&plain.adapter);
    remotes_stop();
    return 0;
}
