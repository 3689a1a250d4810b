/* The TCP server's three calls. They cut each stream into frames, and keep its time. */
#include "../core/deadline.h"
#include "admission.h"
#include "call.h"
#include "connection.h"
#include "mbap.h"
#include "rtu_frames.h"
#include "transaction.h"

#define FRAME_LIMIT_US US_PER_S

movifb_result movifb_modbus_server_init(movifb_modbus_server *server,
                                        const movifb_modbus_server_config *config)
{
    const movifb_modbus_line *line = config->line;
    movifb_result result = movifb_modbus_check_config(config);
    if (result != MOVIFB_OK) {
        return result;
    }
    if (config->port->close == NULL) {
        return MOVIFB_ERR_PORT;
    }
    if (line != NULL && (line->framing == NULL || line->framing->take == NULL || line->hears_echo ||
                         line->checks_gaps)) {
        return MOVIFB_ERR_SETTING;
    }
    if (config->connections == NULL ||
        !is_count(config->connection_count, MOVIFB_MODBUS_NO_CONNECTION - 1)) {
        return MOVIFB_ERR_MEMORY;
    }
    *server = (movifb_modbus_server){.config = config, .favoured = MOVIFB_MODBUS_NO_CONNECTION};
    for (uint8_t i = 0; i < config->connection_count; i++) {
        config->connections[i].number = i;
        config->connections[i].state = CLOSED;
    }
    return MOVIFB_OK;
}

static void drop_bad_stream(movifb_modbus_server *server, const movifb_modbus_connection *client)
{
    server->counters.bad_headers++;
    movifb_modbus_drop(server, client->number);
}

/* Goes on with what a connection is in the middle of. Returns how soon it needs that again. */
static uint32_t attend(movifb_modbus_server *server, movifb_modbus_connection *client,
                       uint32_t now_us)
{
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    if (server->config->line != NULL) {
        return server->config->line->framing->attend(server, client, now_us);
    }
    if (client->state == GATHERING) {
        /* TCP marks no frame's start, so the rest of a stalled one cannot be told from the next. */
        if (has_lasted(client->frame_begun_us, FRAME_LIMIT_US, now_us, &idle_us)) {
            client->has_backlog = true; /* A stop may have come behind it. */
            drop_bad_stream(server, client);
        }
    } else if (is_waiting(client)) {
        movifb_modbus_resume(server, client);
    }
    return is_waiting(client) ? SEND_RETRY_US : idle_us;
}

/* Collects a frame that comes in pieces, and returns how many of the bytes belong to it. */
static size_t gather(movifb_modbus_server *server, movifb_modbus_connection *client,
                     const uint8_t *bytes, size_t count, uint32_t now_us)
{
    uint8_t *frame = frame_of(client);
    if (client->state == IDLE) {
        client->state = GATHERING;
        client->gathered_bytes = 0;
        client->frame_begun_us = now_us;
    }
    size_t taken = 0;
    while (taken < count) {
        frame[client->gathered_bytes++] = bytes[taken++];
        if (client->gathered_bytes == MBAP_PREFIX_BYTES && !mbap_is_sound(frame)) {
            drop_bad_stream(server, client);
            break;
        }
        if (client->gathered_bytes > MBAP_PREFIX_BYTES &&
            client->gathered_bytes == mbap_frame_length(frame)) {
            client->heard_us = client->input_arrived_us;
            movifb_modbus_begin(server, client, frame);
            break;
        }
    }
    return taken;
}

static bool begins_with_whole_frame(const uint8_t *bytes, size_t count)
{
    return count > MBAP_PREFIX_BYTES && mbap_is_sound(bytes) && mbap_frame_length(bytes) <= count;
}

/* Takes one frame's bytes, and returns how many. A whole frame is served where it lies. */
static size_t take_frame(movifb_modbus_server *server, movifb_modbus_connection *client,
                         const uint8_t *bytes, size_t count, uint32_t now_us)
{
    if (client->state == IDLE) {
        client->frame_arrived_us = client->input_arrived_us;
        if (begins_with_whole_frame(bytes, count)) {
            size_t length = mbap_frame_length(bytes);
            client->heard_us = client->input_arrived_us;
            movifb_modbus_begin(server, client, bytes);
            return length;
        }
    }
    return gather(server, client, bytes, count, now_us);
}

/* Unless the port knows better, all that follows bytes left over is as old as they are. */
static void note_arrival(movifb_modbus_connection *client, const movifb_port *port, uint32_t now_us)
{
    if (port->input_age_us != NULL) {
        client->input_arrived_us = now_us - port->input_age_us(port->user);
    } else if (!client->is_behind) {
        client->input_arrived_us = now_us;
    }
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
    uint32_t now_us = port_now_us(config->port);
    note_arrival(client, config->port, now_us);
    if (client->state != IDLE) {
        attend(server, client, now_us);
    }
    size_t taken = config->line != NULL
                       ? config->line->framing->take(server, client, bytes, count, now_us)
                       : 0;
    while (taken < count && takes_bytes(client)) {
        taken += take_frame(server, client, bytes + taken, count - taken, now_us);
    }
    client->has_backlog = false;
    if (taken == count || client->state == CLOSED) {
        return count;
    }
    client->has_backlog = client->is_behind = true;
    return taken;
}

/* Keeps a connection's old stamps from wrapping to young. */
static void age_stamps(movifb_modbus_connection *client, uint32_t now_us)
{
    age_us(&client->heard_us, now_us);
    if (client->is_behind) {
        age_us(&client->input_arrived_us, now_us);
        client->is_behind = client->has_backlog;
    }
}

uint32_t movifb_modbus_server_poll(movifb_modbus_server *server)
{
    const movifb_modbus_server_config *config = server->config;
    uint32_t now_us = port_now_us(config->port);
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    movifb_modbus_connection *client = config->connections;
    unsigned left = config->connection_count;
    do {
        if (client->state != CLOSED) {
            age_stamps(client, now_us);
            if (client->state != IDLE) {
                wake_within(&idle_us, attend(server, client, now_us));
            }
        }
        client++;
    } while (--left != 0);
    return idle_us;
}
