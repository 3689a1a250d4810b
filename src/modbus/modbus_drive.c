#include "movifb/modbus/drive.h"

#include "../core/deadline.h"
#include "../core/drive_calls.h"
#include "param_registers.h"

#define DEFAULT_TIMEOUT_US (500 * US_PER_MS)
/* With no timeout, a dead connection must still not lock out a stop for ever. */
#define COMMAND_LAPSES_US (10 * US_PER_S)

enum {
    READ_BACK_OFFSET = 0x100
};

static bool lies_in(uint32_t address, uint16_t count, uint32_t first, uint8_t words)
{
    return address >= first && address + count <= first + words;
}

static uint32_t read_back_address(const movifb_modbus_drive_config *config)
{
    return (uint32_t)config->process_address + READ_BACK_OFFSET;
}

static bool is_process_register(const movifb_modbus_drive_config *config, uint32_t address)
{
    return lies_in(address, 1, config->process_address, config->output_words) ||
           lies_in(address, 1, config->process_address, config->input_words) ||
           lies_in(address, 1, read_back_address(config), config->output_words);
}

static void watch_master(movifb_modbus_drive *slave, uint32_t now_us, uint32_t *idle_us)
{
    const movifb_modbus_drive_config *config = slave->config;
    if (!slave->online) {
        return;
    }
    bool is_watched = config->timeout_us != MOVIFB_MODBUS_NO_TIMEOUT;
    uint32_t timeout_us = config->timeout_us != 0 ? config->timeout_us : DEFAULT_TIMEOUT_US;
    uint32_t limit_us = is_watched ? timeout_us : COMMAND_LAPSES_US;
    uint32_t silence_us = age_us(&slave->written_us, now_us);
    if (silence_us < limit_us) {
        wake_within(idle_us, limit_us - silence_us);
        return;
    }
    slave->server.favoured = MOVIFB_MODBUS_NO_CONNECTION;
    if (is_watched) {
        slave->online = false;
        movifb_drive_stop(config->drive, slave->outputs, config->output_words, config->hold_outputs,
                          MOVIFB_EVENT_LOST);
    }
}

static bool write_outputs(movifb_modbus_drive *slave, const movifb_modbus_request *request,
                          const uint16_t *words)
{
    const movifb_modbus_drive_config *config = slave->config;
    uint32_t now_us = port_now_us(config->port);
    uint32_t idle_us = 0;
    watch_master(slave, now_us, &idle_us); /* a late poll must not let old words live on */
    uint8_t commander = slave->server.favoured;
    if (commander != MOVIFB_MODBUS_NO_CONNECTION && commander != request->connection) {
        return false;
    }
    slave->server.favoured = request->connection;
    slave->written_us = now_us;
    memcpy(slave->outputs + (request->write_address - config->process_address), words,
           request->write_count * sizeof *words);
    if (!slave->online) {
        slave->online = true;
        tell_drive(config->drive, MOVIFB_EVENT_ONLINE);
    }
    config->drive->set_outputs(config->drive->user, slave->outputs, config->output_words);
    return true;
}

static movifb_modbus_exception serve_words(movifb_modbus_drive *slave,
                                           const movifb_modbus_request *request, uint16_t *words)
{
    const movifb_modbus_drive_config *config = slave->config;
    uint16_t address = request->read_address;
    uint16_t count = request->read_count;
    bool reads_inputs =
        count != 0 && lies_in(address, count, config->process_address, config->input_words);
    bool reads_back =
        count != 0 && lies_in(address, count, read_back_address(config), config->output_words);
    bool writes = request->write_count != 0;
    if ((count != 0 && !reads_inputs && !reads_back) ||
        (writes && !lies_in(request->write_address, request->write_count, config->process_address,
                            config->output_words))) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    if (writes && !write_outputs(slave, request, words)) {
        return MOVIFB_MODBUS_DEVICE_BUSY;
    }
    if (reads_inputs) {
        read_inputs(config->drive, words, config->input_words);
        memmove(words, words + (address - config->process_address), count * sizeof *words);
    } else if (reads_back) {
        memcpy(words, slave->outputs + (address - read_back_address(config)),
               count * sizeof *words);
    }
    return MOVIFB_MODBUS_OK;
}

static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    movifb_modbus_drive *slave = user;
    const movifb_modbus_drive_config *config = slave->config;
    if (config->on_request != NULL && slave->job_owner != request->connection) {
        movifb_modbus_exception answer = config->on_request(config->user, request, words);
        if (answer != MOVIFB_MODBUS_PASS) {
            return answer;
        }
    }
    if (request->function == MOVIFB_MODBUS_IDENTIFY) {
        return MOVIFB_MODBUS_OK;
    }
    if (is_process_register(config, request->write_count != 0 ? request->write_address
                                                              : request->read_address)) {
        return serve_words(slave, request, words);
    }
    return config->no_params ? MOVIFB_MODBUS_ILLEGAL_ADDRESS
                             : movifb_modbus_serve_param(slave, request, words);
}

static void on_close(void *user, uint8_t connection)
{
    movifb_modbus_drive *slave = user;
    if (slave->job_owner == connection) {
        slave->job_owner = MOVIFB_MODBUS_NO_CONNECTION;
    }
    if (slave->config->on_close != NULL) {
        slave->config->on_close(slave->config->user, connection);
    }
}

static bool has_room_for_registers(const movifb_modbus_drive_config *config)
{
    const movifb_params *params = config->no_params ? NULL : config->drive->params;
    uint32_t lowest = 0;
    for (size_t i = 0; params != NULL && i < params->count; i++) {
        uint32_t address = register_of(config, &params->entries[i]);
        if (address < lowest || address > UINT16_MAX || is_process_register(config, address)) {
            return false;
        }
        lowest = address + 1;
    }
    return read_back_address(config) + config->output_words <= UINT32_C(0x10000);
}

movifb_result movifb_modbus_drive_init(movifb_modbus_drive *slave,
                                       const movifb_modbus_drive_config *config)
{
    movifb_result result = movifb_drive_check(config->drive);
    if (result != MOVIFB_OK) {
        return result;
    }
    if (config->output_words > MOVIFB_MODBUS_MAX_PROCESS_WORDS ||
        config->input_words > MOVIFB_MODBUS_MAX_PROCESS_WORDS ||
        (config->timeout_us > LONGEST_US && config->timeout_us != MOVIFB_MODBUS_NO_TIMEOUT)) {
        return MOVIFB_ERR_SETTING;
    }
    if (!has_room_for_registers(config)) {
        return MOVIFB_ERR_MAPPING;
    }
    *slave = (movifb_modbus_drive){
        .config = config,
        .job_owner = MOVIFB_MODBUS_NO_CONNECTION,
        .server_config =
            {
                .port = config->port,
                .connections = config->connections,
                .connection_count = config->connection_count,
                .strict_unit = config->strict_unit,
                .identity = config->identity,
                .user = slave,
                .on_request = on_request,
                .on_close = on_close,
            },
    };
    return movifb_modbus_server_init(&slave->server, &slave->server_config);
}

size_t movifb_modbus_drive_receive(movifb_modbus_drive *slave, uint8_t connection,
                                   const uint8_t *bytes, size_t count)
{
    return movifb_modbus_server_receive(&slave->server, connection, bytes, count);
}

uint32_t movifb_modbus_drive_poll(movifb_modbus_drive *slave)
{
    uint32_t now_us = port_now_us(slave->config->port);
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    watch_master(slave, now_us, &idle_us);
    if (slave->job_owner != MOVIFB_MODBUS_NO_CONNECTION) {
        movifb_job_poll(&slave->job, now_us, &idle_us);
    }
    wake_within(&idle_us, movifb_modbus_server_poll(&slave->server));
    return idle_us;
}
