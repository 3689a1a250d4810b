#include "transaction.h"

#include "../core/blocks.h"
#include "answer.h"
#include "call.h"
#include "connection.h"
#include "mbap.h"

static bool is_own_unit(uint8_t unit)
{
    return unit == 0 || unit == 0xFF;
}

/* Leaves the reply's length in the frame, since the codec cannot make this reply either. */
static movifb_modbus_exception serve_in_place(movifb_modbus_server *server,
                                              movifb_modbus_connection *client)
{
    uint8_t *frame = frame_of(client);
    modbus_call call = {.config = server->config,
                        .counters = &server->counters,
                        .request = &client->request,
                        .pdu = frame + MOVIFB_MBAP_BYTES,
                        .words = words_of(client),
                        .length = mbap_pdu_length(frame),
                        .client = client};
    movifb_modbus_exception answer = movifb_modbus_call_serve(&call);
    mbap_set_pdu_length(frame, call.length);
    return answer;
}

/* Returns whether the reply is ready. */
static bool serve(movifb_modbus_server *server, movifb_modbus_connection *client)
{
    const movifb_modbus_server_config *config = server->config;
    movifb_modbus_request *request = &client->request;
    uint8_t *pdu = frame_of(client) + MOVIFB_MBAP_BYTES;
    movifb_modbus_exception answer = (movifb_modbus_exception)client->refusal;
    if (answer == MOVIFB_MODBUS_OK) {
        answer = config->on_request(config->user, request, words_of(client));
    } else if (answer != MOVIFB_MODBUS_NO_PATH && !request->repeated) {
        tell_news(config, NEWS_UNDECODED, request, words_of(client));
    }
    const bool is_in_place = client->refusal == MOVIFB_MODBUS_ILLEGAL_FUNCTION;
    if (is_in_place) {
        answer = serve_in_place(server, client);
    }
    if (client->state != SERVING) {
        return false; /* a callback has closed the connection */
    }
    if (answer == MOVIFB_MODBUS_PENDING) {
        request->repeated = true;
        return false;
    }
    if (is_in_place) {
        if (answer == MOVIFB_MODBUS_OK) {
            return true;
        }
        request->function = pdu[0];
    }
    mbap_set_pdu_length(frame_of(client),
                        encode_answer(pdu, request, answer, words_of(client), &config->identity));
    count_answer(&server->counters, pdu);
    return true;
}

void movifb_modbus_resume(movifb_modbus_server *server, movifb_modbus_connection *client)
{
    const movifb_modbus_server_config *config = server->config;
    if (client->state == SERVING && !serve(server, client)) {
        return;
    }
    const movifb_port *port = config->port;
    const uint8_t *reply = frame_of(client);
    client->state = IDLE; /* first, since `send` may close the connection too */
    if (!port->send(port->user, client->number, reply, mbap_frame_length(reply)) &&
        client->state == IDLE) {
        client->state = SENDING;
    }
}

void movifb_modbus_begin(movifb_modbus_server *server, movifb_modbus_connection *client,
                         const uint8_t *frame)
{
    movifb_modbus_request *request = &client->request;
    mbap_echo(frame_of(client), frame);
    client->refusal = (uint8_t)movifb_modbus_decode_request(
        request, words_of(client), frame + MOVIFB_MBAP_BYTES, mbap_pdu_length(frame));
    request->unit = frame_of(client)[MBAP_UNIT];
    request->connection = client->number;
    if (server->config->strict_unit && !is_own_unit(request->unit)) {
        client->refusal = MOVIFB_MODBUS_NO_PATH;
    } else if (client->refusal == MOVIFB_MODBUS_ILLEGAL_FUNCTION) {
        movifb_copy(frame_of(client), frame, mbap_frame_length(frame));
    }
    server->counters.requests++;
    client->state = SERVING;
    movifb_modbus_resume(server, client);
}
