/* RTU frames on the TCP server's connections. A connection keeps its states, and as with MBAP its
 * later requests wait for the one before. */
#include "admission.h"
#include "connection.h"
#include "rtu_frames.h"
#include "rtu_request.h"

static rtu_input input_of(movifb_modbus_server *server, movifb_modbus_connection *client)
{
    return (rtu_input){.framer = &client->framer,
                       .frame = rtu_frame_in(client->buffer),
                       .address = server->config->line->address,
                       .counters = &server->counters};
}

static void resume(movifb_modbus_server *server, movifb_modbus_connection *client)
{
    const movifb_port *port = server->config->port;
    modbus_call call = {.config = server->config,
                        .counters = &server->counters,
                        .request = &client->request,
                        .client = client};
    /* A callback may close the connection, and so may `send`. */
    if (client->state == SERVING &&
        (!movifb_rtu_serve(&call, client->buffer, &client->gathered_bytes) ||
         client->state != SERVING)) {
        return;
    }
    client->state = IDLE;
    if (client->gathered_bytes != 0 &&
        !port->send(port->user, client->number, rtu_frame_in(client->buffer),
                    client->gathered_bytes) &&
        client->state == IDLE) {
        client->state = SENDING;
    }
}

/* With a length of 0, the framer has found no request. */
static void follow_framer(movifb_modbus_server *server, movifb_modbus_connection *client,
                          size_t length)
{
    if (length == 0) {
        client->state = is_mid_frame(&client->framer) ? GATHERING : IDLE;
        return;
    }
    if (length == RTU_MISSED) {
        client->request.connection = client->number;
        movifb_modbus_drop(server, client->number);
        tell_news(server->config, NEWS_MISSED, &client->request, NULL);
        return;
    }
    client->state = SERVING;
    client->heard_us = client->input_arrived_us;
    client->gathered_bytes = (uint16_t)length;
    client->request.repeated = false;
    resume(server, client);
}

/* Bytes that have waited in the port are offered together, and only their ages show a silence. */
static bool follows_silence(const movifb_modbus_server *server,
                            const movifb_modbus_connection *client, uint32_t now_us)
{
    uint32_t last_age_us = now_us - client->frame_arrived_us;
    uint32_t next_age_us = now_us - client->input_arrived_us;
    return server->config->port->input_age_us != NULL && last_age_us > next_age_us &&
           last_age_us - next_age_us >= rtu_chunk_silence_us(server->config->line);
}

static size_t take(movifb_modbus_server *server, movifb_modbus_connection *client,
                   const uint8_t *bytes, size_t count, uint32_t now_us)
{
    const rtu_input input = input_of(server, client);
    size_t taken = 0;
    if (client->state == GATHERING && follows_silence(server, client, now_us)) {
        follow_framer(server, client, movifb_rtu_end(&input));
    }
    while (taken < count && takes_bytes(client)) {
        if (client->state == IDLE) {
            client->framer = (movifb_modbus_framer){0};
        }
        /* Here both are the last byte's times. */
        client->frame_arrived_us = client->input_arrived_us;
        client->frame_begun_us = now_us;
        follow_framer(server, client, movifb_rtu_add_byte(&input, bytes[taken++]));
    }
    return taken;
}

static uint32_t attend(movifb_modbus_server *server, movifb_modbus_connection *client,
                       uint32_t now_us)
{
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    if (is_waiting(client)) {
        resume(server, client);
    } else if (has_lasted(client->frame_begun_us, rtu_chunk_silence_us(server->config->line),
                          now_us, &idle_us)) {
        const rtu_input input = input_of(server, client);
        follow_framer(server, client, movifb_rtu_end(&input));
    }
    return is_waiting(client) ? SEND_RETRY_US : idle_us;
}

const struct movifb_modbus_framing movifb_modbus_over_tcp = {.take = take, .attend = attend};
