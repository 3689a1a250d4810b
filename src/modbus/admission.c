#include "admission.h"

#include "../core/gate.h"
#include "connection.h"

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

/* A free connection, or else the one that has been dead for longest. */
static uint8_t find_vacancy(const movifb_modbus_server *server, uint32_t now_us)
{
    const movifb_modbus_server_config *config = server->config;
    uint32_t longest_us = DEAD_AFTER_US - 1;
    uint8_t chosen = MOVIFB_MODBUS_NO_CONNECTION;
    for (uint8_t i = 0; i < config->connection_count; i++) {
        const movifb_modbus_connection *client = &config->connections[i];
        uint32_t silence_us = client->state == CLOSED ? UINT32_MAX : now_us - client->heard_us;
        if (silence_us > longest_us && i != server->favoured) {
            longest_us = silence_us;
            chosen = i;
        }
    }
    return chosen;
}

/* They yield in turn, so that a master has time to write before returning pollers reach it. */
static uint8_t make_place_for_master(movifb_modbus_server *server)
{
    uint8_t chosen = server->next_to_yield;
    if (!server->config->keeps_place_for_master ||
        server->favoured != MOVIFB_MODBUS_NO_CONNECTION) {
        return MOVIFB_MODBUS_NO_CONNECTION;
    }
    server->next_to_yield = (uint8_t)((chosen + 1U) % server->config->connection_count);
    return chosen;
}

uint8_t movifb_modbus_server_open(movifb_modbus_server *server)
{
    uint32_t now_us = port_now_us(server->config->port);
    uint8_t chosen = find_vacancy(server, now_us);
    if (chosen == MOVIFB_MODBUS_NO_CONNECTION) {
        chosen = make_place_for_master(server);
    }
    if (chosen == MOVIFB_MODBUS_NO_CONNECTION) {
        server->counters.refusals++;
        return chosen;
    }
    movifb_modbus_connection *client = &server->config->connections[chosen];
    if (client->state != CLOSED) {
        server->counters.evictions++;
        movifb_modbus_drop(server, chosen);
    }
    client->state = IDLE;
    client->has_backlog = client->is_behind = false;
    client->heard_us = now_us;
    return chosen;
}
