#include "command.h"

#include "../core/blocks.h"
#include "registers.h"

#define DEFAULT_TIMEOUT_US (500 * US_PER_MS)

void movifb_modbus_command_init(movifb_modbus_command *command,
                                const movifb_modbus_drive_config *config, uint8_t *favoured)
{
    *command = (movifb_modbus_command){.config = config, .writer = MOVIFB_MODBUS_NO_CONNECTION};
    command->favoured = favoured;
    movifb_gate_init(&command->gate, config->drive, command->outputs, config->output_words,
                     port_now_us(config->port));
}

static uint32_t limit_us_of(const movifb_modbus_drive_config *config)
{
    if (config->timeout_us == 0) {
        return DEFAULT_TIMEOUT_US;
    }
    return config->timeout_us != MOVIFB_MODBUS_NO_TIMEOUT ? config->timeout_us : 0;
}

void movifb_modbus_command_poll(movifb_modbus_command *command, uint32_t now_us, uint32_t *idle_us)
{
    movifb_gate *gate = &command->gate;
    /* The server clears its favourite when that connection ends, and so may the application. */
    if (gate->master != *command->favoured) {
        gate_appoint(gate, *command->favoured, now_us);
    }
    movifb_gate_supervise(gate, limit_us_of(command->config), now_us);
    movifb_gate_poll(gate, command->config->hold_outputs, now_us, idle_us);
    *command->favoured = gate->master;
}

static void refuse(movifb_modbus_command *command, uint32_t now_us)
{
    movifb_gate_refuse(&command->gate, now_us);
    *command->favoured = command->gate.master;
}

void movifb_modbus_command_watch_backlog(movifb_modbus_command *command, uint32_t arrived_us,
                                         uint32_t now_us)
{
    if (movifb_gate_is_stale(&command->gate, now_us - arrived_us, now_us)) {
        refuse(command, now_us);
    }
}

void movifb_modbus_command_part(movifb_modbus_command *command, uint8_t client, bool had_backlog)
{
    if (client != command->writer) {
        return;
    }
    command->writer = MOVIFB_MODBUS_NO_CONNECTION;
    command->gate.master = *command->favoured;
    if (had_backlog) {
        refuse(command, port_now_us(command->config->port));
    }
}

/* The usual write comes from the commanding client, before the timeout. No timer is due then. */
static bool is_master_in_time(const movifb_modbus_command *command, uint8_t client, uint32_t now_us)
{
    return client == *command->favoured && client == command->gate.master &&
           gate_flows_in_time(&command->gate, limit_us_of(command->config), now_us);
}

/* Any other write runs the timers first, since a late poll must not let old words live on. */
static bool is_open_to(movifb_modbus_command *command, uint8_t client, uint32_t now_us)
{
    uint32_t idle_us = 0;
    movifb_modbus_command_poll(command, now_us, &idle_us);
    return gate_is_open_to(&command->gate, client);
}

/* A bit for each output word that is not 0. */
static uint32_t words_in_force(const movifb_modbus_command *command)
{
    uint32_t in_force = 0;
    for (unsigned i = 0; i < command->config->output_words; i++) {
        in_force |= (uint32_t)(command->outputs[i] != 0) << i;
    }
    return in_force;
}

static void take_command(movifb_modbus_command *command, uint8_t client, uint32_t now_us)
{
    if (client != command->writer || !gate_has_words_in_force(&command->gate)) {
        command->writer = client;
        command->inherited_words = words_in_force(command);
    }
    *command->favoured = client;
    gate_appoint(&command->gate, client, now_us);
}

/* A client keeps alive the words that it has written. Those that it found in force expire unless
 * somebody writes them again, which lets a master use a new connection for each request. */
static void feed_gate(movifb_modbus_command *command, uint32_t written_words, uint32_t now_us)
{
    uint32_t shown_us = now_us;
    command->inherited_words &= ~written_words;
    if (command->inherited_words != 0 && gate_is_flowing(&command->gate)) {
        if (command->fresh_words == 0) {
            command->fresh_since_us = now_us;
        }
        command->fresh_words |= written_words;
        if ((command->inherited_words & ~command->fresh_words) != 0) {
            return;
        }
        shown_us = command->fresh_since_us;
    }
    command->fresh_words = 0;
    gate_feed(&command->gate, shown_us);
}

bool movifb_modbus_command_write(movifb_modbus_command *command,
                                 const movifb_modbus_request *request, const uint16_t *words,
                                 uint32_t arrived_us)
{
    const movifb_modbus_drive_config *config = command->config;
    uint32_t now_us = port_now_us(config->port);
    if (!is_master_in_time(command, request->connection, now_us) &&
        !is_open_to(command, request->connection, now_us)) {
        return false;
    }
    unsigned first = (unsigned)request->write_address - config->process_address;
    unsigned count = request->write_count;
    if (movifb_gate_is_stale(&command->gate, now_us - arrived_us, now_us)) {
        if (!movifb_equal(command->outputs + first, words, count * sizeof *words)) {
            refuse(command, now_us);
        }
        return false;
    }
    take_command(command, request->connection, now_us);
    copy_registers(command->outputs + first, words, count);
    feed_gate(command, UINT32_MAX >> (32 - count) << first, now_us);
    movifb_gate_deliver(&command->gate, config->output_words);
    return true;
}
