#include "command.h"

#include "../core/blocks.h"
#include "registers.h"
#include "word_ages.h"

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
        command->is_writer_dismissed = true;
    }
    uint32_t limit_us = limit_us_of(command->config);
    if (limit_us != gate->limit_us) {
        movifb_gate_supervise(gate, limit_us, now_us);
        movifb_modbus_ages_restart(&command->ages, now_us);
    }
    /* A client that has only adopted held words does not keep them past the choice to hold. */
    if (command->ages.held_words != 0 && !command->config->hold_outputs) {
        command->ages.held_words = 0;
        movifb_gate_refuse(gate, now_us);
    }
    movifb_gate_poll(gate, command->config->hold_outputs, now_us, idle_us);
    *command->favoured = gate->master;
}

void movifb_modbus_command_refuse(movifb_modbus_command *command, uint32_t now_us)
{
    movifb_gate_refuse(&command->gate, now_us);
    *command->favoured = command->gate.master;
}

void movifb_modbus_command_watch_backlog(movifb_modbus_command *command, uint32_t arrived_us,
                                         uint32_t now_us)
{
    if (movifb_gate_is_stale(&command->gate, now_us - arrived_us, now_us)) {
        movifb_modbus_command_refuse(command, now_us);
    }
}

void movifb_modbus_command_part(movifb_modbus_command *command, uint8_t client, bool had_backlog)
{
    if (client == command->asker) {
        command->asker = MOVIFB_MODBUS_NO_CONNECTION;
    }
    if (client != command->writer) {
        return;
    }
    command->writer = MOVIFB_MODBUS_NO_CONNECTION;
    command->gate.master = *command->favoured;
    if (had_backlog) {
        movifb_modbus_command_refuse(command, port_now_us(command->config->port));
    }
}

/* The usual write comes from the client that commands and wrote last, before the timeout. No timer
 * is due then, and nothing changes hands. */
static bool is_usual_write(const movifb_modbus_command *command, uint8_t client, uint32_t now_us)
{
    return client == command->writer && client == *command->favoured &&
           client == command->gate.master &&
           gate_flows_in_time(&command->gate, limit_us_of(command->config), now_us);
}

static void appoint(movifb_modbus_command *command, uint8_t client, uint32_t now_us)
{
    *command->favoured = client;
    gate_appoint(&command->gate, client, now_us);
    command->is_writer_dismissed = false;
}

void movifb_modbus_command_keep_alive(movifb_modbus_command *command, uint8_t client,
                                      uint32_t arrived_us)
{
    uint32_t now_us = port_now_us(command->config->port);
    movifb_gate *gate = &command->gate;
    /* After 10 s of silence anybody may take over, but until then the last writer goes on. */
    bool may_command = !command->is_writer_dismissed && *command->favoured == gate->master &&
                       gate_is_open_to(gate, client);
    if (client == command->writer && may_command &&
        gate_flows_in_time(gate, limit_us_of(command->config), now_us) &&
        !movifb_gate_is_stale(gate, now_us - arrived_us, now_us)) {
        appoint(command, client, now_us);
        gate_feed(gate, ages_note_write(&command->ages, 0, 0, now_us));
    }
}

/* Any other write runs the timers first, since a late poll must not let old words live on. */
static bool is_open_to(movifb_modbus_command *command, uint8_t client, uint32_t now_us)
{
    uint32_t idle_us = 0;
    movifb_modbus_command_poll(command, now_us, &idle_us);
    /* The drive may have closed the connection when it heard of a loss. */
    return client == command->asker && gate_is_open_to(&command->gate, client);
}

static void take_command(movifb_modbus_command *command, uint8_t client, uint32_t now_us)
{
    if (client != command->writer) {
        command->writer = client;
        movifb_modbus_ages_hand_over(&command->ages, command->outputs,
                                     command->config->output_words);
    }
    /* Words that are being held have expired once, and do not again for their age. */
    if (!gate_is_flowing(&command->gate)) {
        ages_adopt_all(&command->ages, gate_has_words_in_force(&command->gate));
    }
    appoint(command, client, now_us);
}

static unsigned first_word_of(const movifb_modbus_drive_config *config,
                              const movifb_modbus_request *request)
{
    return (unsigned)request->write_address - config->process_address;
}

/* A write that cannot be delivered may have been a stop, unless it would have changed nothing. */
static void refuse_write(movifb_modbus_command *command, const movifb_modbus_request *request,
                         const uint16_t *words, uint32_t now_us)
{
    if (!movifb_equal(command->outputs + first_word_of(command->config, request), words,
                      request->write_count * sizeof *words)) {
        movifb_modbus_command_refuse(command, now_us);
    }
}

/* Writes of the other words must not keep alive what the writer has tried to replace. */
static void let_changed_words_expire(movifb_modbus_command *command,
                                     const movifb_modbus_request *request, const uint16_t *words)
{
    unsigned first = first_word_of(command->config, request);
    for (unsigned i = 0; i < request->write_count; i++) {
        if (command->outputs[first + i] != 0 && command->outputs[first + i] != words[i]) {
            movifb_modbus_ages_disown(&command->ages, first + i);
        }
    }
}

/* Whether outputs that nobody writes again come to an end. */
static bool outputs_can_expire(const movifb_modbus_drive_config *config)
{
    return config->timeout_us != MOVIFB_MODBUS_NO_TIMEOUT && !config->hold_outputs &&
           !config->any_request_keeps_alive;
}

void movifb_modbus_command_drop(movifb_modbus_command *command,
                                const movifb_modbus_request *request, const uint16_t *words)
{
    const movifb_modbus_drive_config *config = command->config;
    if (command->gate.state == GATE_HOLDING ||
        (!outputs_can_expire(config) && gate_is_open_to(&command->gate, request->connection))) {
        refuse_write(command, request, words, port_now_us(config->port));
    } else if (request->connection == command->writer) {
        let_changed_words_expire(command, request, words);
    }
}

void movifb_modbus_command_miss(movifb_modbus_command *command, uint8_t client)
{
    if (gate_is_open_to(&command->gate, client)) {
        movifb_modbus_command_refuse(command, port_now_us(command->config->port));
    }
}

bool movifb_modbus_command_write(movifb_modbus_command *command,
                                 const movifb_modbus_request *request, const uint16_t *words,
                                 uint32_t arrived_us)
{
    const movifb_modbus_drive_config *config = command->config;
    uint32_t now_us = port_now_us(config->port);
    bool is_usual = is_usual_write(command, request->connection, now_us);
    if (!is_usual && !is_open_to(command, request->connection, now_us)) {
        return false;
    }
    if (movifb_gate_is_stale(&command->gate, now_us - arrived_us, now_us)) {
        refuse_write(command, request, words, now_us);
        return false;
    }
    if (!is_usual) {
        take_command(command, request->connection, now_us);
    }
    unsigned first = first_word_of(config, request);
    unsigned count = request->write_count;
    copy_registers(command->outputs + first, words, count);
    gate_feed(&command->gate, ages_note_write(&command->ages, first, count, now_us));
    movifb_gate_deliver(&command->gate, config->output_words);
    return true;
}
