#include "drive_map.h"

#include "../core/drive_calls.h"
#include "../core/flaws.h"
#include "call.h"
#include "command.h"
#include "param_pieces.h"
#include "param_registers.h"
#include "registers.h"
#include "wire.h"

enum {
    READ_BACK_OFFSET = 0x100
};

/* How far a register lies past the first process word. One that lies before it wraps, to beyond
 * the last that is read back. */
static uint16_t offset_of(const movifb_modbus_drive_config *config, uint16_t address)
{
    return (uint16_t)(address - config->process_address);
}

static bool are_outputs(const movifb_modbus_drive_config *config, uint16_t offset, uint16_t count)
{
    return (uint32_t)offset + count <= config->output_words;
}

static bool are_inputs(const movifb_modbus_drive_config *config, uint16_t offset, uint16_t count)
{
    return (uint32_t)offset + count <= config->input_words;
}

static bool are_read_back(const movifb_modbus_drive_config *config, uint16_t offset, uint16_t count)
{
    return offset >= READ_BACK_OFFSET &&
           are_outputs(config, (uint16_t)(offset - READ_BACK_OFFSET), count);
}

static bool is_process_register(const movifb_modbus_drive_config *config, uint16_t address)
{
    uint16_t offset = offset_of(config, address);
    return are_outputs(config, offset, 1) || are_inputs(config, offset, 1) ||
           are_read_back(config, offset, 1);
}

static bool is_free_for(const movifb_modbus_drive_config *config, const register_place *place,
                        uint32_t address)
{
    register_place found = *place;
    return address <= UINT16_MAX && !is_process_register(config, (uint16_t)address) &&
           movifb_modbus_find_place(config, (uint16_t)address, &found) &&
           found.param == place->param;
}

/* The first entry that lacks one of its registers, or NULL. */
static const movifb_param *find_misplaced(const movifb_modbus_drive_config *config)
{
    for (register_place place = {0}; movifb_modbus_next_place(config, &place);) {
        for (unsigned i = 0; i < place.claimed; i++) {
            if (!is_free_for(config, &place, place.address + i)) {
                return place.param;
            }
        }
    }
    return NULL;
}

static bool has_room_for_words(const movifb_modbus_drive_config *config)
{
    return (uint32_t)config->process_address + READ_BACK_OFFSET + config->output_words <=
           UINT32_C(0x10000);
}

bool movifb_modbus_drive_find_flaw(const movifb_modbus_drive_config *config, movifb_flaw *flaw)
{
    if (config->drive == NULL) {
        return false;
    }
    if (movifb_params_find_flaw(config->drive->params, flaw)) {
        return true;
    }
    if (!has_room_for_words(config)) {
        return movifb_flaw_blame(flaw, NULL, "the outputs' read-back lies beyond register 0xFFFF");
    }
    const movifb_param *culprit = find_misplaced(config);
    return culprit != NULL &&
           movifb_flaw_blame(flaw, culprit, "one of its registers is taken, or lies beyond 0xFFFF");
}

static movifb_result check_config(const movifb_modbus_drive_config *config)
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
    return has_room_for_words(config) && find_misplaced(config) == NULL ? MOVIFB_OK
                                                                        : MOVIFB_ERR_MAPPING;
}

movifb_result movifb_modbus_map_init(movifb_modbus_map *map, movifb_modbus_server_config *server,
                                     const movifb_modbus_drive_config *config)
{
    movifb_result result = check_config(config);
    if (result != MOVIFB_OK) {
        return result;
    }
    *map = (movifb_modbus_map){.config = config, .param_job.owner = MOVIFB_MODBUS_NO_CONNECTION};
    *server = (movifb_modbus_server_config){
        .port = config->port,
        .connections = config->connections,
        .connection_count = config->connection_count,
        .strict_unit = config->strict_unit,
        .identity = config->identity,
        .user = map,
        .keeps_place_for_master = config->keeps_place_for_master,
        .line = config->line,
        .options = config->options,
        .option_count = config->option_count,
        .no_single_writes = config->no_single_writes,
        .is_drive = true,
    };
    return MOVIFB_OK;
}

static bool writes_outputs(const movifb_modbus_drive_config *config,
                           const movifb_modbus_request *request)
{
    return request->write_count != 0 &&
           are_outputs(config, offset_of(config, request->write_address), request->write_count);
}

/* Whether both parts of a request lie within the process words. */
static bool fits_process_words(const movifb_modbus_drive_config *config,
                               const movifb_modbus_request *request)
{
    uint16_t offset = offset_of(config, request->read_address);
    uint16_t count = request->read_count;
    return (count == 0 || are_inputs(config, offset, count) ||
            are_read_back(config, offset, count)) &&
           (request->write_count == 0 || writes_outputs(config, request));
}

static void read_process_words(const movifb_modbus_drive_config *config, const uint16_t *outputs,
                               const movifb_modbus_request *request, uint16_t *words)
{
    unsigned offset = offset_of(config, request->read_address);
    unsigned count = request->read_count;
    if (offset >= READ_BACK_OFFSET) {
        copy_registers(words, &outputs[offset - READ_BACK_OFFSET], count);
        return;
    }
    clear_registers(words, config->input_words);
    config->drive->get_inputs(config->drive->user, words, config->input_words);
    if (offset != 0) {
        copy_registers(words, words + offset, count);
    }
}

void movifb_modbus_map_drop_outputs(movifb_modbus_map *map, const movifb_modbus_request *request,
                                    const uint16_t *words)
{
    if (writes_outputs(map->config, request)) {
        movifb_modbus_command_drop(&map->command, request, words);
    }
}

static bool has_process_register(const movifb_modbus_drive_config *config,
                                 const movifb_modbus_request *request)
{
    unsigned count = request->write_count != 0 ? request->write_count : request->read_count;
    while (count != 0 &&
           !is_process_register(config, (uint16_t)(first_register_of(request) + count - 1))) {
        count--;
    }
    return count != 0;
}

/* A write to the process words feeds the timeout only by being delivered, or a stop that is refused
 * again and again would keep the motor running. */
static void keep_alive(movifb_modbus_map *map, const movifb_modbus_request *request,
                       uint32_t arrived_us)
{
    bool writes = request->write_count != 0 || request->reads_for_mask;
    if (!request->repeated && !(writes && has_process_register(map->config, request))) {
        movifb_modbus_command_keep_alive(&map->command, request->connection, arrived_us);
    }
}

void movifb_modbus_map_take_news(movifb_modbus_map *map, uint8_t news,
                                 const movifb_modbus_request *request, const uint16_t *words,
                                 uint32_t arrived_us)
{
    if (news == NEWS_MISSED) {
        movifb_modbus_command_miss(&map->command, request->connection);
    } else if (request->function == MOVIFB_MODBUS_READ_WRITE) {
        movifb_modbus_map_drop_outputs(map, request, words);
    } else if (map->config->any_request_keeps_alive &&
               (news == NEWS_COILS_WRITTEN || !only_writes(request->function))) {
        movifb_modbus_command_keep_alive(&map->command, request->connection, arrived_us);
    }
}

/* A 32-bit parameter may lie just ahead of the process words, since its first register names it. */
static bool is_one_long_value(const movifb_modbus_drive_config *config,
                              const movifb_modbus_request *request)
{
    param_piece piece = {0};
    uint16_t address = first_register_of(request);
    return request->read_count + request->write_count == 2 &&
           !is_process_register(config, address) &&
           movifb_modbus_find_piece(config, address, 2, &piece) && piece.registers == 2 &&
           piece.skipped == 0;
}

static movifb_modbus_exception serve_other(movifb_modbus_map *map,
                                           const movifb_modbus_request *request, uint16_t *words)
{
    const movifb_modbus_drive_config *config = map->config;
    if (config->no_params ||
        (has_process_register(config, request) && !is_one_long_value(config, request))) {
        movifb_modbus_map_drop_outputs(map, request, words);
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    if (map->command.asker != request->connection) {
        return MOVIFB_MODBUS_DEVICE_FAILURE; /* the hook has closed it, so it can own no job */
    }
    return movifb_modbus_serve_param(&map->param_job, config, request, words);
}

/* A mask changes the outputs, not the inputs at their address. Those that have expired go first, or
 * their bits would be written anew. */
static movifb_modbus_exception read_for_mask(movifb_modbus_map *map,
                                             const movifb_modbus_request *request, uint16_t *words)
{
    const movifb_modbus_drive_config *config = map->config;
    uint16_t offset = offset_of(config, request->read_address);
    uint32_t idle_us = 0;
    if (!are_outputs(config, offset, request->read_count)) {
        return serve_other(map, request, words);
    }
    movifb_modbus_command_poll(&map->command, port_now_us(config->port), &idle_us);
    copy_registers(words, &map->command.outputs[offset], request->read_count);
    return MOVIFB_MODBUS_OK;
}

/* A hook may bar clients from writing, and those must not stop the motor by being refused. */
static void follow_hook(movifb_modbus_map *map, const movifb_modbus_request *request,
                        const uint16_t *words, movifb_modbus_exception answer)
{
    if (answer != MOVIFB_MODBUS_OK && answer != MOVIFB_MODBUS_PENDING &&
        request->connection == map->command.writer) {
        movifb_modbus_map_drop_outputs(map, request, words);
    }
}

movifb_modbus_exception movifb_modbus_map_serve(movifb_modbus_map *map,
                                                movifb_modbus_request *request, uint16_t *words,
                                                uint32_t arrived_us)
{
    const movifb_modbus_drive_config *config = map->config;
    if (config->any_request_keeps_alive) {
        keep_alive(map, request, arrived_us);
    }
    /* The hook has already passed a request whose parameter access is under way. */
    if (config->on_request != NULL && map->param_job.owner != request->connection) {
        movifb_modbus_exception answer = config->on_request(config->user, request, words);
        if (answer != MOVIFB_MODBUS_PASS) {
            follow_hook(map, request, words, answer);
            return answer;
        }
    }
    if (request->function == MOVIFB_MODBUS_IDENTIFY) {
        return MOVIFB_MODBUS_OK;
    }
    if (request->reads_for_mask) {
        return read_for_mask(map, request, words);
    }
    if (!fits_process_words(config, request)) {
        return serve_other(map, request, words);
    }
    if (request->write_count != 0 &&
        !movifb_modbus_command_write(&map->command, request, words, arrived_us)) {
        return MOVIFB_MODBUS_DEVICE_BUSY;
    }
    if (request->read_count != 0) {
        read_process_words(config, map->command.outputs, request, words);
    }
    return MOVIFB_MODBUS_OK;
}
