/* From a connection's bytes to its replies. */
#include "connections.h"

#include <string.h>

#include "../core/deadline.h"
#include "mbap.h"
#include "register_pdu.h"

#define BLOCK_WORDS    8
#define MORE_TO_COME   SIZE_MAX
#define FRAME_LIMIT_US US_PER_S

/* The buffer holds the reply, and before that a request that came in pieces. A frame starts at its
 * second byte, which puts a reply's registers on a word boundary: the handler works on them where
 * they are sent from. */
static uint8_t *frame_of(movifb_modbus_connection *client)
{
    return (uint8_t *)client->buffer + 1;
}

static uint16_t *words_of(movifb_modbus_connection *client)
{
    return client->buffer + (1 + MOVIFB_MBAP_BYTES + READ_HEADER_BYTES) / 2;
}

/* Between wire order and host order, either way. Blocks let a compiler use vectors. */
static inline void convert_block(uint16_t *words, const uint8_t *bytes)
{
    uint16_t block[BLOCK_WORDS];
    for (size_t i = 0; i < BLOCK_WORDS; i++) {
        memcpy(&block[i], bytes + 2 * i, 2);
    }
    for (size_t i = 0; i < BLOCK_WORDS; i++) {
        words[i] = get_be16((const uint8_t *)&block[i]);
    }
}

static movifb_modbus_exception check_unit(uint8_t unit, movifb_modbus_exception otherwise)
{
    return unit == 0 || unit == 0xFF ? otherwise : MOVIFB_MODBUS_NO_PATH;
}

/* Returns the exception that the frame has earned, if any. */
static movifb_modbus_exception read_request(movifb_modbus_connection *client, const uint8_t *frame,
                                            size_t length, bool strict_unit)
{
    const uint8_t *pdu = frame + MOVIFB_MBAP_BYTES;
    movifb_modbus_exception exception =
        decode_request_header(&client->request, pdu, length - MOVIFB_MBAP_BYTES);
    uint32_t transaction_and_protocol = 0;
    memcpy(&transaction_and_protocol, frame, sizeof transaction_and_protocol);
    memcpy(frame_of(client), &transaction_and_protocol, sizeof transaction_and_protocol);
    client->request.unit = frame_of(client)[MBAP_UNIT] = frame[MBAP_UNIT];
    if (exception == MOVIFB_MODBUS_OK) {
        size_t count = client->request.write_count;
        const uint8_t *values = frame + length - 2 * count;
        size_t done = 0;
        for (; done + BLOCK_WORDS <= count; done += BLOCK_WORDS) {
            convert_block(words_of(client) + done, values + 2 * done);
        }
        for (; done < count; done++) {
            words_of(client)[done] = get_be16(values + 2 * done);
        }
    }
    return strict_unit ? check_unit(client->request.unit, exception) : exception;
}

static void write_reply(movifb_modbus_server *server, movifb_modbus_connection *client,
                        movifb_modbus_exception answer)
{
    const movifb_modbus_request *request = &client->request;
    uint8_t *pdu = frame_of(client) + MOVIFB_MBAP_BYTES;
    size_t length = 0;
    if (answer != MOVIFB_MODBUS_OK) {
        length = encode_exception(pdu, request->function, (uint8_t)answer);
        server->counters.exceptions++;
    } else if (request->function == MOVIFB_MODBUS_IDENTIFY) {
        length = movifb_modbus_encode_identity(pdu, request, &server->config->identity);
        server->counters.exceptions += pdu[0] / EXCEPTION_FLAG;
    } else {
        length = encode_response_header(pdu, request);
        /* The buffer has room for the whole of the last block. */
        for (size_t i = 0, count = request->read_count; i < count; i += BLOCK_WORDS) {
            convert_block(words_of(client) + i, (const uint8_t *)(words_of(client) + i));
        }
    }
    mbap_set_pdu_length(frame_of(client), length);
}

/* Leaves the reply ready to send, unless the handler has none yet. */
static void answer(movifb_modbus_server *server, movifb_modbus_connection *client,
                   movifb_modbus_exception exception)
{
    if (exception == MOVIFB_MODBUS_PENDING) {
        client->request.repeated = true;
    } else if (client->state != CLOSED) { /* as a callback may have made it */
        write_reply(server, client, exception);
        client->state = SENDING;
    }
}

/* Takes a connection's request as far as it will go. True once it is free for the next. */
static bool resume(movifb_modbus_server *server, movifb_modbus_connection *client)
{
    const movifb_modbus_server_config *config = server->config;
    const movifb_port *port = config->port;
    const uint8_t *frame = frame_of(client);
    if (client->state == SERVING) {
        answer(server, client,
               config->on_request(config->user, &client->request, words_of(client)));
    }
    if (client->state == SENDING &&
        port->send(port->user, client->request.connection, frame,
                   MBAP_PREFIX_BYTES + (size_t)frame[MBAP_LENGTH_LOW])) {
        client->state = RECEIVING;
    }
    return client->state == RECEIVING;
}

/* 0 if the bytes are not Modbus. */
static size_t frame_length(const uint8_t *bytes, size_t count)
{
    return count < MBAP_PREFIX_BYTES ? MORE_TO_COME : mbap_frame_length(bytes);
}

/* Takes the next frame's bytes, and returns its length. A whole one is read where it lies. */
static size_t take_frame(movifb_modbus_connection *client, const uint8_t **frame,
                         const uint8_t **at, const uint8_t *end)
{
    size_t length = client->length == 0 ? frame_length(*at, (size_t)(end - *at)) : MORE_TO_COME;
    if (length <= (size_t)(end - *at)) {
        *frame = *at;
        *at += length;
        return length;
    }
    *frame = frame_of(client);
    while (*at != end) {
        frame_of(client)[client->length++] = *(*at)++;
        length = frame_length(*frame, client->length);
        if (length <= client->length) {
            client->length = 0;
            return length;
        }
    }
    return MORE_TO_COME;
}

static void drop_bad_stream(movifb_modbus_server *server, uint8_t connection)
{
    server->counters.bad_headers++;
    movifb_modbus_drop(server, connection);
}

/* TCP marks no frame's start, so the rest of a stalled one cannot be told from the next. */
static void watch_frame(movifb_modbus_server *server, uint8_t connection, uint32_t now_us,
                        uint32_t *idle_us)
{
    const movifb_modbus_connection *client = &server->config->connections[connection];
    if (client->state == RECEIVING && client->length != 0 &&
        has_lasted(client->frame_begun_us, FRAME_LIMIT_US, now_us, idle_us)) {
        drop_bad_stream(server, connection);
    }
}

/* Returns where the next request begins. */
static const uint8_t *take_request(movifb_modbus_server *server, uint8_t connection,
                                   const uint8_t *bytes, const uint8_t *end, uint32_t now_us)
{
    movifb_modbus_connection *client = &server->config->connections[connection];
    const uint8_t *frame = NULL;
    if (client->length == 0) {
        client->frame_begun_us = now_us;
        client->frame_arrived_us = client->input_arrived_us;
    }
    size_t length = take_frame(client, &frame, &bytes, end);
    if (length == 0) {
        drop_bad_stream(server, connection);
    } else if (length != MORE_TO_COME) {
        movifb_modbus_exception exception =
            read_request(client, frame, length, server->config->strict_unit);
        server->counters.requests++;
        client->heard_us = now_us;
        client->request.connection = connection;
        client->state = SERVING;
        if (exception != MOVIFB_MODBUS_OK) {
            answer(server, client, exception);
        }
    }
    return bytes;
}

size_t movifb_modbus_server_receive(movifb_modbus_server *server, uint8_t connection,
                                    const uint8_t *bytes, size_t count)
{
    const movifb_modbus_server_config *config = server->config;
    if (connection >= config->connection_count || config->connections[connection].state == CLOSED ||
        count == 0) {
        return count;
    }
    movifb_modbus_connection *client = &config->connections[connection];
    const uint8_t *end = bytes + count;
    uint32_t now_us = port_now_us(config->port);
    uint32_t idle_us = 0;
    watch_frame(server, connection, now_us, &idle_us);
    /* Unless the port knows better, all that follows bytes left over is as old as they are. */
    if (!client->is_behind || config->port->input_age_us != NULL) {
        client->input_arrived_us = now_us - port_input_age_us(config->port);
    }
    while (resume(server, client) && bytes != end) {
        bytes = take_request(server, connection, bytes, end, now_us);
    }
    if (client->state == CLOSED) {
        return count;
    }
    client->has_backlog = bytes != end;
    client->is_behind |= client->has_backlog;
    return count - (size_t)(end - bytes);
}

uint32_t movifb_modbus_server_poll(movifb_modbus_server *server)
{
    const movifb_modbus_server_config *config = server->config;
    uint32_t now_us = port_now_us(config->port);
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    for (uint8_t i = 0; i < config->connection_count; i++) {
        movifb_modbus_connection *client = &config->connections[i];
        if (client->state == CLOSED) {
            continue;
        }
        age_us(&client->heard_us, now_us);
        age_us(&client->input_arrived_us, now_us);
        client->is_behind = client->has_backlog;
        if (!resume(server, client)) {
            wake_within(&idle_us, SEND_RETRY_US);
        }
        watch_frame(server, i, now_us, &idle_us);
    }
    return idle_us;
}
