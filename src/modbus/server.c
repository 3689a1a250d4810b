#include "movifb/modbus/server.h"

#include <string.h>

#include "../core/deadline.h"
#include "mbap.h"
#include "wire.h"

#define EVICTABLE_AFTER_US (10 * US_PER_S)

enum {
    CLOSED,
    RECEIVING,
    SERVING,
    SENDING
};

/* The reply replaces the request. The frame starts at the buffer's second byte, which puts a
 * reply's registers on a word boundary: the handler works on them where they are sent from. */
static uint8_t *frame_of(movifb_modbus_connection *client)
{
    return (uint8_t *)client->buffer + 1;
}

static uint16_t *words_of(movifb_modbus_connection *client)
{
    return client->buffer + (1 + MOVIFB_MBAP_BYTES + 2) / 2;
}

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

static void drop(movifb_modbus_server *server, uint8_t connection)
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
    for (uint8_t i = 0; i < config->connection_count; i++) {
        const movifb_modbus_connection *client = &config->connections[i];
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
    movifb_modbus_connection *client = &config->connections[chosen];
    if (client->state != CLOSED) {
        server->counters.evictions++;
        drop(server, chosen);
    }
    client->state = RECEIVING;
    client->length = 0;
    client->heard_us = now_us;
    return chosen;
}

static void send_reply(const movifb_port *port, movifb_modbus_connection *client)
{
    client->state = SENDING;
    if (port->send(port->user, client->request.connection, frame_of(client), client->length)) {
        client->state = RECEIVING;
        client->length = 0;
    }
}

/* Asks the handler, unless the request has already earned an exception, and replies. */
static void serve(movifb_modbus_server *server, movifb_modbus_connection *client,
                  movifb_modbus_exception exception)
{
    const movifb_modbus_server_config *config = server->config;
    movifb_modbus_request *request = &client->request;
    uint8_t *pdu = frame_of(client) + MOVIFB_MBAP_BYTES;
    if (exception == MOVIFB_MODBUS_OK) {
        exception = config->on_request(config->user, request, words_of(client));
    }
    if (exception == MOVIFB_MODBUS_PENDING) {
        request->repeated = true;
        client->state = SERVING;
        return;
    }
    size_t length = 0;
    if (exception != MOVIFB_MODBUS_OK) {
        length = movifb_modbus_encode_exception(pdu, request->function, (uint8_t)exception);
    } else if (request->function == MOVIFB_MODBUS_IDENTIFY) {
        length = movifb_modbus_encode_identity(pdu, request, &config->identity);
    } else {
        length = movifb_modbus_encode_response(pdu, request, words_of(client));
    }
    if (pdu[0] & EXCEPTION_FLAG) {
        server->counters.exceptions++;
    }
    mbap_set_pdu_length(frame_of(client), length);
    client->length = (uint16_t)(MOVIFB_MBAP_BYTES + length);
    send_reply(config->port, client);
}

static void on_frame(movifb_modbus_server *server, movifb_modbus_connection *client,
                     uint8_t connection)
{
    const uint8_t *frame = frame_of(client);
    uint8_t unit = frame[MBAP_UNIT];
    movifb_modbus_exception exception =
        movifb_modbus_decode_request(&client->request, words_of(client), frame + MOVIFB_MBAP_BYTES,
                                     client->length - (size_t)MOVIFB_MBAP_BYTES);
    if (server->config->strict_unit && unit != 0 && unit != 0xFF) {
        exception = MOVIFB_MODBUS_NO_PATH;
    }
    client->request.unit = unit;
    client->request.connection = connection;
    client->heard_us = port_now_us(server->config->port);
    server->counters.requests++;
    serve(server, client, exception);
}

size_t movifb_modbus_server_receive(movifb_modbus_server *server, uint8_t connection,
                                    const uint8_t *bytes, size_t count)
{
    if (connection >= server->config->connection_count) {
        return count;
    }
    movifb_modbus_connection *client = &server->config->connections[connection];
    uint8_t *frame = frame_of(client);
    size_t taken = 0;
    while (taken < count && client->state == RECEIVING) {
        /* Copy as much as a frame could hold, and then count only what belongs to this one. */
        size_t held = client->length;
        size_t part = count - taken;
        if (part > MOVIFB_MODBUS_MAX_FRAME_BYTES - held) {
            part = MOVIFB_MODBUS_MAX_FRAME_BYTES - held;
        }
        memcpy(frame + held, bytes + taken, part);
        size_t whole = held + part < MBAP_PREFIX_BYTES ? SIZE_MAX : mbap_frame_length(frame);
        if (whole == 0) {
            server->counters.bad_headers++;
            drop(server, connection);
        } else if (held + part < whole) {
            client->length = (uint16_t)(held + part);
            return count;
        } else {
            client->length = (uint16_t)whole;
            taken += whole - held;
            on_frame(server, client, connection);
        }
    }
    return client->state == CLOSED ? count : taken;
}

uint32_t movifb_modbus_server_poll(movifb_modbus_server *server)
{
    const movifb_modbus_server_config *config = server->config;
    uint32_t now_us = port_now_us(config->port);
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    movifb_modbus_connection *end = config->connections + config->connection_count;
    for (movifb_modbus_connection *client = config->connections; client != end; client++) {
        if (client->state == CLOSED) {
            continue;
        }
        age_us(&client->heard_us, now_us);
        if (client->state == SERVING) {
            serve(server, client, MOVIFB_MODBUS_OK);
        } else if (client->state == SENDING) {
            send_reply(config->port, client);
        }
        if (client->state == SENDING) {
            idle_us = SEND_RETRY_US;
        }
    }
    return idle_us;
}
