#include "command.h"

#include "../core/blocks.h"
#include "../core/gate.h"
#include "connections.h"

#define DEFAULT_TIMEOUT_US (500 * US_PER_MS)

static uint32_t limit_us_of(const movifb_modbus_drive_config *config)
{
    if (config->timeout_us == MOVIFB_MODBUS_NO_TIMEOUT) {
        return 0;
    }
    return config->timeout_us != 0 ? config->timeout_us : DEFAULT_TIMEOUT_US;
}

static void restart_words(movifb_modbus_drive *slave, uint32_t now_us)
{
    slave->written_us = now_us;
    for (unsigned i = 0; i < slave->config->output_words; i++) {
        slave->kept_alive_us[i] = now_us;
    }
}

static void run_gate(movifb_modbus_drive *slave, uint32_t now_us, uint32_t *idle_us)
{
    movifb_gate *gate = &slave->gate;
    /* The server clears its favourite when that connection ends, and so may the application. */
    if (gate->master != slave->server.favoured) {
        gate_appoint(gate, slave->server.favoured, now_us);
    }
    if (gate->limit_us != limit_us_of(slave->config)) {
        movifb_gate_supervise(gate, limit_us_of(slave->config), now_us);
        restart_words(slave, now_us);
    }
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

/* The words that are not 0 pass to the new client, with the time at which they were last kept
 * alive. Words that are being held expire no more. */
static void change_writer(movifb_modbus_drive *slave, uint8_t connection)
{
    uint32_t inherited = 0;
    for (unsigned i = 0; i < slave->config->output_words; i++) {
        if (!(slave->inherited_words >> i & 1)) {
            slave->kept_alive_us[i] = slave->written_us;
        }
        inherited |= (uint32_t)(slave->outputs[i] != 0) << i;
    }
    slave->inherited_words = inherited;
    slave->writer = connection;
}

/* A client keeps alive the words that it has written. Those that it found in force expire unless
 * somebody writes them again, which lets a master use a new connection for each request. */
static void feed_gate(movifb_modbus_drive *slave, uint32_t written, uint32_t now_us)
{
    uint32_t oldest_age_us = 0;
    slave->written_us = now_us;
    slave->inherited_words &= gate_is_flowing(&slave->gate) ? ~written : 0;
    for (uint32_t i = 0, left = slave->inherited_words; left != 0; i++, left >>= 1) {
        if ((left & 1) && now_us - slave->kept_alive_us[i] > oldest_age_us) {
            oldest_age_us = now_us - slave->kept_alive_us[i];
        }
    }
    gate_feed(&slave->gate, now_us - oldest_age_us);
}

void movifb_modbus_drop_outputs(movifb_modbus_drive *slave, const movifb_modbus_request *request,
                                const uint16_t *words)
{
    const uint16_t *held =
        slave->outputs + (request->write_address - slave->config->process_address);
    if (slave->gate.state == GATE_HOLDING &&
        !movifb_equal(held, words, request->write_count * sizeof *words)) {
        refuse(slave, port_now_us(slave->config->port));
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
    /* The drive may have closed the connection when it heard of the loss. */
    if (!gate_is_open_to(&slave->gate, connection) ||
        !movifb_modbus_is_open(&slave->server, connection)) {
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
        change_writer(slave, connection);
    }
    slave->server.favoured = connection;
    gate_appoint(&slave->gate, connection, now_us);
    movifb_copy(slave->outputs + first, words, bytes);
    feed_gate(slave, UINT32_MAX >> (32 - request->write_count) << first, now_us);
    movifb_gate_deliver(&slave->gate, config->output_words);
    return true;
}
