/* From a connection's bytes to its replies. */
#include "connections.h"

#include <string.h>

#include "../core/deadline.h"
#include "mbap.h"
#include "register_pdu.h"

#define BLOCK_WORDS  8
#define MORE_TO_COME SIZE_MAX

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

/* Asks the handler, unless the request has earned an exception. False while it has no answer. */
static bool serve(movifb_modbus_server *server, const movifb_modbus_server_config *config,
                  movifb_modbus_connection *client, movifb_modbus_exception answer)
{
    if (answer == MOVIFB_MODBUS_OK) {
        answer = config->on_request(config->user, &client->request, words_of(client));
    }
    if (answer == MOVIFB_MODBUS_PENDING) {
        client->request.repeated = true;
        return false;
    }
    write_reply(server, client, answer);
    return true;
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

size_t movifb_modbus_server_receive(movifb_modbus_server *server, uint8_t connection,
                                    const uint8_t *bytes, size_t count)
{
    const movifb_modbus_server_config *config = server->config;
    if (connection >= config->connection_count) {
        return count;
    }
    movifb_modbus_connection *client = &config->connections[connection];
    const uint8_t *end = bytes + count;
    uint32_t now_us = port_now_us(config->port);
    server->may_skip_sweep = now_us - server->swept_us < server->skips_sweep_for_us;
    for (;;) {
        movifb_modbus_exception answer = MOVIFB_MODBUS_OK;
        uint8_t state = client->state;
        if (state == RECEIVING) {
            const uint8_t *frame = NULL;
            size_t length = take_frame(client, &frame, &bytes, end);
            if (length == MORE_TO_COME) {
                return count;
            }
            if (length == 0) {
                server->counters.bad_headers++;
                movifb_modbus_drop(server, connection);
                return count;
            }
            server->counters.requests++;
            client->heard_us = now_us;
            answer = read_request(client, frame, length, config->strict_unit);
            client->request.connection = connection;
        } else if (state == CLOSED) {
            return count;
        }
        if (state != SENDING && !serve(server, config, client, answer)) {
            client->state = SERVING;
            break;
        }
        if (!config->port->send(config->port->user, client->request.connection, frame_of(client),
                                MBAP_PREFIX_BYTES + (size_t)frame_of(client)[MBAP_LENGTH_LOW])) {
            client->state = SENDING;
            break;
        }
        client->state = RECEIVING;
        if (bytes == end) {
            return count;
        }
    }
    /* This connection waits, so every poll must sweep. */
    server->may_skip_sweep = false;
    server->skips_sweep_for_us = 0;
    return count - (size_t)(end - bytes);
}

uint32_t movifb_modbus_server_poll(movifb_modbus_server *server)
{
    /* The poll that follows a request has nothing to do, unless a sweep is due. */
    if (server->may_skip_sweep) {
        server->may_skip_sweep = false;
        return MOVIFB_MAX_IDLE_US;
    }
    return movifb_modbus_sweep(server);
}
