/* The server's connections: who gets one, and for how long. */
#include "connections.h"

#include "../core/deadline.h"
#include "wire.h"

#define EVICTABLE_AFTER_US (10 * US_PER_S)

movifb_result movifb_modbus_server_init(movifb_modbus_server *server,
                                        const movifb_modbus_server_config *config)
{
    const movifb_port *port = config->port;
    if (port == NULL || port->now_us == NULL || port->send == NULL || port->close == NULL) {
        return MOVIFB_ERR_PORT;
    }
    if (config->on_request == NULL) {
        return MOVIFB_ERR_DRIVE;
    }
    if (config->connections == NULL ||
        !is_count(config->connection_count, MOVIFB_MODBUS_NO_CONNECTION - 1)) {
        return MOVIFB_ERR_MEMORY;
    }
    if (!movifb_modbus_identity_is_valid(&config->identity)) {
        return MOVIFB_ERR_IDENTITY;
    }
    *server = (movifb_modbus_server){.config = config, .favoured = MOVIFB_MODBUS_NO_CONNECTION};
    for (unsigned i = 0; i < config->connection_count; i++) {
        config->connections[i].state = CLOSED;
    }
    return MOVIFB_OK;
}

void movifb_modbus_server_close(movifb_modbus_server *server, uint8_t connection)
{
    const movifb_modbus_server_config *config = server->config;
    if (connection >= config->connection_count || config->connections[connection].state == CLOSED) {
        return;
    }
    config->connections[connection].state = CLOSED;
    if (server->favoured == connection) {
        server->favoured = MOVIFB_MODBUS_NO_CONNECTION;
    }
    if (config->on_close != NULL) {
        config->on_close(config->user, connection);
    }
}

void movifb_modbus_drop(movifb_modbus_server *server, uint8_t connection)
{
    const movifb_port *port = server->config->port;
    movifb_modbus_server_close(server, connection);
    port->close(port->user, connection);
}

uint8_t movifb_modbus_server_open(movifb_modbus_server *server)
{
    const movifb_modbus_server_config *config = server->config;
    uint32_t now_us = port_now_us(config->port);
    uint32_t longest_us = EVICTABLE_AFTER_US - 1;
    uint8_t chosen = MOVIFB_MODBUS_NO_CONNECTION;
    movifb_modbus_connection *client = config->connections;
    for (uint8_t i = 0; i < config->connection_count; i++, client++) {
        uint32_t silence_us = client->state == CLOSED ? UINT32_MAX : now_us - client->heard_us;
        if (silence_us > longest_us && i != server->favoured) {
            longest_us = silence_us;
            chosen = i;
        }
    }
    if (chosen == MOVIFB_MODBUS_NO_CONNECTION) {
        server->counters.refusals++;
        return chosen;
    }
    client = &config->connections[chosen];
    if (client->state != CLOSED) {
        server->counters.evictions++;
        movifb_modbus_drop(server, chosen);
    }
    client->state = RECEIVING;
    client->length = 0;
    client->heard_us = now_us;
    return chosen;
}

uint32_t movifb_modbus_sweep(movifb_modbus_server *server)
{

    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    const movifb_modbus_server_config *config = server->config;
    uint32_t now_us = port_now_us(config->port);
    server->skips_sweep_for_us = MOVIFB_MAX_IDLE_US;
    server->swept_us = now_us;
    movifb_modbus_connection *client = config->connections;
    for (uint8_t i = 0; i < config->connection_count; i++, client++) {
        age_us(&client->heard_us, now_us);
        movifb_modbus_server_receive(server, i, (const uint8_t *)client->buffer, 0);
        if (client->state == SENDING) {
            idle_us = SEND_RETRY_US;
        }
    }
    server->may_skip_sweep = false;
    return idle_us;
}
