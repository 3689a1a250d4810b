#include "movifb/modbus/drive.h"

#include "../core/deadline.h"
#include "../core/drive_calls.h"
#include "../core/gate.h"
#include "command.h"
#include "param_registers.h"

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
    if (writes && !lies_in(request->write_address, request->write_count, config->process_address,
                           config->output_words)) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    if (count != 0 && !reads_inputs && !reads_back) {
        if (writes) {
            movifb_modbus_drop_outputs(slave, request, words);
        }
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    if (writes && !movifb_modbus_write_outputs(slave, request, words)) {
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
    movifb_modbus_hear(slave, request->connection);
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
    movifb_modbus_part(slave, connection);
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
        .writer = MOVIFB_MODBUS_NO_CONNECTION,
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
                .keeps_place_for_master = config->keeps_place_for_master,
            },
    };
    result = movifb_modbus_server_init(&slave->server, &slave->server_config);
    if (result == MOVIFB_OK) {
        movifb_gate_init(&slave->gate, config->drive, slave->outputs, config->output_words,
                         port_now_us(config->port));
    }
    return result;
}

size_t movifb_modbus_drive_receive(movifb_modbus_drive *slave, uint8_t connection,
                                   const uint8_t *bytes, size_t count)
{
    return movifb_modbus_server_receive(&slave->server, connection, bytes, count);
}

uint32_t movifb_modbus_drive_poll(movifb_modbus_drive *slave)
{
    /* First, since a request that ends here may write outputs, or change the timeout. */
    uint32_t idle_us = movifb_modbus_server_poll(&slave->server);
    uint32_t now_us = port_now_us(slave->config->port);
    movifb_modbus_watch_master(slave, now_us, &idle_us);
    if (slave->job_owner != MOVIFB_MODBUS_NO_CONNECTION) {
        movifb_job_poll(&slave->job, now_us, &idle_us);
    }
    return idle_us;
}
