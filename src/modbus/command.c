#include "command.h"

#include "../core/blocks.h"
#include "../core/gate.h"

#define DEFAULT_TIMEOUT_US (500 * US_PER_MS)

static uint32_t limit_us_of(const movifb_modbus_drive_config *config)
{
    if (config->timeout_us == MOVIFB_MODBUS_NO_TIMEOUT) {
        return 0;
    }
    return config->timeout_us != 0 ? config->timeout_us : DEFAULT_TIMEOUT_US;
}

static void run_gate(movifb_modbus_drive *slave, uint32_t now_us, uint32_t *idle_us)
{
    movifb_gate *gate = &slave->gate;
    /* The server clears its favourite when that connection ends, and so may the application. */
    if (gate->master != slave->server.favoured) {
        gate_appoint(gate, slave->server.favoured, now_us);
    }
    movifb_gate_supervise(gate, limit_us_of(slave->config), now_us);
    movifb_gate_poll(gate, slave->config->hold_outputs, now_us, idle_us);
    slave->server.favoured = gate->master;
}

static void refuse(movifb_modbus_drive *slave, uint32_t now_us)
{
    movifb_gate_refuse(&slave->gate, now_us);
    slave->server.favoured = slave->gate.master;
}

void movifb_modbus_watch_master(movifb_modbus_drive *slave, uint32_t now_us, uint32_t *idle_us)
{
    run_gate(slave, now_us, idle_us);
    if (slave->writer == MOVIFB_MODBUS_NO_CONNECTION) {
        return;
    }
    /* A stop may be among the bytes that wait behind a slow request, or a reply that is unread. */
    const movifb_modbus_connection *writer = &slave->config->connections[slave->writer];
    if (writer->has_backlog &&
        movifb_gate_is_stale(&slave->gate, now_us - writer->input_arrived_us, now_us)) {
        refuse(slave, now_us);
    }
}

void movifb_modbus_hear(movifb_modbus_drive *slave, uint8_t connection)
{
    /* With no timeout, a client that only reads must not lock out a stop for ever. */
    if (connection == slave->server.favoured && slave->gate.limit_us != 0) {
        gate_appoint(&slave->gate, connection, slave->config->connections[connection].heard_us);
    }
}

void movifb_modbus_part(movifb_modbus_drive *slave, uint8_t connection)
{
    if (connection != slave->writer) {
        return;
    }
    slave->writer = MOVIFB_MODBUS_NO_CONNECTION;
    slave->gate.master = slave->server.favoured;
    if (slave->config->connections[connection].has_backlog) {
        refuse(slave, port_now_us(slave->config->port));
    }
}

/* A bit for each word that is not 0, and is not vouched for. */
static uint32_t words_left_by_others(const movifb_modbus_drive *slave, uint32_t vouched_for)
{
    uint32_t left = 0;
    for (unsigned i = 0; i < slave->config->output_words; i++) {
        left |= (uint32_t)(slave->outputs[i] != 0) << i;
    }
    return left & ~vouched_for;
}

/* A client keeps alive the words that it has written. Those that it found in force expire unless
 * somebody writes them again, which lets a master use a new connection for each request. */
static void feed_gate(movifb_modbus_drive *slave, uint32_t written, uint32_t now_us)
{
    if (slave->fresh_words == 0) {
        slave->fresh_since_us = now_us;
    }
    slave->own_words |= written;
    slave->fresh_words |= written;
    uint32_t inherited = words_left_by_others(slave, slave->own_words);
    if (inherited == 0 || !gate_is_flowing(&slave->gate)) {
        gate_feed(&slave->gate, now_us);
        slave->fresh_words = 0;
    } else if ((inherited & ~slave->fresh_words) == 0) {
        gate_feed(&slave->gate, slave->fresh_since_us);
        slave->fresh_words = 0;
    }
}

bool movifb_modbus_write_outputs(movifb_modbus_drive *slave, const movifb_modbus_request *request,
                                 const uint16_t *words)
{
    const movifb_modbus_drive_config *config = slave->config;
    uint8_t connection = request->connection;
    unsigned first = (unsigned)request->write_address - config->process_address;
    size_t bytes = request->write_count * sizeof *words;
    uint32_t now_us = port_now_us(config->port);
    uint32_t idle_us = 0;
    run_gate(slave, now_us, &idle_us); /* a late poll must not let old words live on */
    if (!gate_is_open_to(&slave->gate, connection)) {
        return false;
    }
    if (movifb_gate_is_stale(&slave->gate,
                             now_us - config->connections[connection].frame_arrived_us, now_us)) {
        if (!movifb_equal(slave->outputs + first, words, bytes)) {
            refuse(slave, now_us);
        }
        return false;
    }
    if (connection != slave->writer) {
        slave->writer = connection;
        slave->own_words = 0;
    }
    slave->server.favoured = connection;
    gate_appoint(&slave->gate, connection, now_us);
    movifb_copy(slave->outputs + first, words, bytes);
    feed_gate(slave, UINT32_MAX >> (32 - request->write_count) << first, now_us);
    movifb_gate_deliver(&slave->gate, config->output_words);
    return true;
}
