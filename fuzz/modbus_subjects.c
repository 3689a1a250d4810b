/* The configurations of the Modbus harnesses. */
#include <movifb/modbus/options.h>
#include <string.h>

#include "modbus.h"

enum {
    REGISTERS = 200,
    COILS = 2048,
    CONNECTIONS = 8
};

static test_drive *const drive = &bench.drives[0];

static struct {
    uint16_t registers[REGISTERS], diagnostic_register;
    bool coils[COILS];
    uint64_t waiting_since_us[CONNECTIONS];
} map;

/* A slow request takes up to a second. */
static movifb_modbus_exception admit(const movifb_modbus_request *request, int size)
{
    if (!request->repeated) {
        map.waiting_since_us[request->connection] = bench.now_us;
    }
    if (drive->mode == SLOW_ACCESS &&
        bench.now_us - map.waiting_since_us[request->connection] < 1000 * MS) {
        return MOVIFB_MODBUS_PENDING;
    }
    if (drive->mode != HEALTHY) {
        return MOVIFB_MODBUS_DEVICE_FAILURE;
    }
    return request->write_address + request->write_count > size ||
                   request->read_address + request->read_count > size
               ? MOVIFB_MODBUS_ILLEGAL_ADDRESS
               : MOVIFB_MODBUS_OK;
}

static movifb_modbus_exception serve_registers(void *user, movifb_modbus_request *request,
                                               uint16_t *words)
{
    (void)user;
    REQUIRE(request->read_count <= 125 && request->write_count <= 123);
    movifb_modbus_exception answer = admit(request, REGISTERS);
    if (answer == MOVIFB_MODBUS_OK) {
        memcpy(map.registers + request->write_address, words, sizeof *words * request->write_count);
        memcpy(words, map.registers + request->read_address, sizeof *words * request->read_count);
        drive->state.stores += request->write_count;
    }
    return answer;
}

static movifb_modbus_exception serve_coils(void *user, const movifb_modbus_request *request,
                                           uint8_t *bits)
{
    (void)user;
    REQUIRE(request->read_count <= 2000 && request->write_count <= 1968);
    movifb_modbus_exception answer = admit(request, COILS);
    if (answer != MOVIFB_MODBUS_OK) {
        return answer;
    }
    for (unsigned i = 0; i < request->write_count; i++) {
        map.coils[request->write_address + i] = (bits[i / 8] >> i % 8 & 1) != 0;
    }
    for (unsigned i = 0; i < request->read_count; i++) {
        REQUIRE(bits[i / 8] >> i % 8 == 0);
        bits[i / 8] = (uint8_t)(bits[i / 8] | map.coils[request->read_address + i] << i % 8);
    }
    drive->state.stores += request->write_count;
    return MOVIFB_MODBUS_OK;
}

uint16_t modbus_server_register(uint16_t address)
{
    return map.registers[address];
}

movifb_modbus_server_config modbus_server_config(uint8_t variant)
{
    static char long_text[245];
    static const movifb_modbus_object objects[] = {
        {0, "Vendor"}, {1, "Code"}, {2, "1.0"}, {4, long_text}, {0x80, "Extra"}};
    static const movifb_modbus_option options[] = {
        MOVIFB_MODBUS_BITS(NULL, serve_coils), MOVIFB_MODBUS_INPUT_REGISTERS(NULL, serve_registers),
        MOVIFB_MODBUS_DIAGNOSTICS(&map.diagnostic_register),
        MOVIFB_MODBUS_SERVER_ID(1, long_text, NULL, NULL)};
    memset(long_text, 'x', sizeof long_text - 1);
    memset(&map, 0, sizeof map);
    return (movifb_modbus_server_config){
        .strict_unit = variant & 1,
        .identity = {.objects = objects, .count = MOVIFB_COUNT(objects)},
        .on_request = serve_registers,
        .options = options,
        .option_count = MOVIFB_COUNT(options)};
}

movifb_modbus_drive_config modbus_drive_config(uint8_t variant)
{
    static const movifb_modbus_option options[] = {
        MOVIFB_MODBUS_DRIVE_BITS, MOVIFB_MODBUS_INPUT_REGISTERS(NULL, NULL),
        MOVIFB_MODBUS_DIAGNOSTICS(NULL), MOVIFB_MODBUS_SERVER_ID(1, "Drive", NULL, NULL)};
    return (movifb_modbus_drive_config){.drive = &drive->object,
                                        .strict_unit = variant & 1,
                                        .hold_outputs = variant & 2,
                                        .output_words = variant & 4 ? 32 : 3,
                                        .input_words = variant & 8 ? 32 : 3,
                                        .holes_read_zero = variant & 0x10,
                                        .low_word_first = variant & 0x10,
                                        .no_overlap = variant & 0x10,
                                        .process_address = MODBUS_PROCESS_ADDRESS,
                                        .options = options,
                                        .option_count = MOVIFB_COUNT(options)};
}

judge_map modbus_judged_map(const movifb_modbus_drive_config *config)
{
    return (judge_map){.process_address = config->process_address,
                       .words = config->output_words < config->input_words ? config->output_words
                                                                           : config->input_words,
                       .has_single_writes = true,
                       .has_coils = true};
}
