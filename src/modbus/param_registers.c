#include "param_registers.h"

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "../core/deadline.h"
#include "../core/table.h"
#include "param_layout.h"
#include "registers.h"

static movifb_modbus_exception exception_for(movifb_result result)
{
    switch (result) {
    case MOVIFB_OK:
        return MOVIFB_MODBUS_OK;
    case MOVIFB_PENDING:
        return MOVIFB_MODBUS_PENDING;
    case MOVIFB_ERR_NO_INDEX:
    case MOVIFB_ERR_NO_SUBINDEX:
    case MOVIFB_ERR_READ_ONLY:
    case MOVIFB_ERR_WRITE_ONLY:
    case MOVIFB_ERR_TOO_WIDE:
    case MOVIFB_ERR_TOO_NARROW:
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    case MOVIFB_ERR_TOO_LARGE:
    case MOVIFB_ERR_TOO_SMALL:
    case MOVIFB_ERR_INVALID_VALUE:
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    case MOVIFB_ERR_BUSY:
        return MOVIFB_MODBUS_DEVICE_BUSY;
    default:
        return MOVIFB_MODBUS_DEVICE_FAILURE;
    }
}

/* What a request asks for: one value, or a run of an array's. */
typedef struct value_run {
    const movifb_param *param; /* NULL if only the drive's `access` can know it */
    uint16_t index;
    uint8_t subindex;
    unsigned count, registers; /* values, and the registers of each */
} value_run;

static bool find_run(const movifb_modbus_drive_config *config, uint16_t address, unsigned registers,
                     value_run *run)
{
    register_place place;
    *run = (value_run){
        .index = (uint16_t)(address - config->params_offset), .count = 1, .registers = registers};
    if (!movifb_modbus_find_place(config, address, &place)) {
        return address >= config->params_offset && registers <= 2 &&
               movifb_params_find(config->drive->params, run->index, 0) == NULL;
    }
    const movifb_param *param = run->param = place.param;
    unsigned skipped = (unsigned)(address - place.address);
    run->index = param->index;
    run->subindex = param->subindex;
    if (is_plain(param)) {
        return skipped == 0 && registers <= 2; /* the drive judges its width */
    }
    run->registers = value_registers(param);
    run->count = registers / run->registers;
    unsigned first = skipped / run->registers;
    run->subindex = (uint8_t)(run->subindex + first);
    return skipped % run->registers == 0 && registers % run->registers == 0 &&
           first + run->count <= movifb_param_values(param);
}

/* A register is wider than an 8-bit parameter, so its limits judge the whole register. */
static uint32_t number_in(const movifb_param *byte_param, uint16_t word)
{
    uint32_t sign = byte_param->type == MOVIFB_I8 ? 0x8000 : 0;
    return (word ^ sign) - sign;
}

static void describe_number(const value_run *run, const uint16_t *words, movifb_access *access)
{
    if (run->registers == 2) {
        access->type = MOVIFB_U32;
        access->value = (uint32_t)words[0] << 16 | words[1];
    } else if (run->param != NULL && movifb_type_bytes(run->param->type) == 1) {
        access->value = number_in(run->param, words[0]);
    } else {
        access->type = MOVIFB_U16;
        access->value = words[0];
    }
}

/* Turns the registers into the access's data, in place. False if one is too large for a byte. */
static bool describe_data(const value_run *run, uint16_t *words, movifb_access *access)
{
    const movifb_param *param = run->param;
    uint8_t *bytes = (uint8_t *)words;
    unsigned size = movifb_type_bytes(param->type);
    unsigned registers = run->count * run->registers;
    access->type = param->type;
    access->data = bytes;
    if (size != 1 || param->type == MOVIFB_STRING) {
        access->length = (uint16_t)(2 * registers);
        put_be_words(bytes, words, registers);
        movifb_reorder(bytes, access->length, size, false);
        return true;
    }
    access->length = (uint16_t)registers;
    for (unsigned i = 0; i < registers; i++) {
        uint32_t number = number_in(param, words[i]);
        if (number + (param->type == MOVIFB_I8 ? 0x80U : 0U) > UINT8_MAX) {
            return false;
        }
        bytes[i] = (uint8_t)number;
    }
    return true;
}

/* While one client's access waits, the others can read what is at hand. */
static movifb_result run_access(movifb_modbus_param_job *slow,
                                const movifb_modbus_drive_config *config, uint8_t client,
                                movifb_access *access)
{
    uint32_t now_us = port_now_us(config->port);
    uint32_t idle_us = 0;
    if (slow->owner == MOVIFB_MODBUS_NO_CONNECTION) {
        movifb_job_start(&slow->job, config->drive, access, now_us);
    } else if (slow->owner != client) {
        return access->service == MOVIFB_READ ? movifb_drive_access(config->drive, access)
                                              : MOVIFB_ERR_BUSY;
    }
    movifb_result result = movifb_job_poll(&slow->job, now_us, &idle_us);
    slow->owner = result == MOVIFB_PENDING ? client : (uint8_t)MOVIFB_MODBUS_NO_CONNECTION;
    access->value = slow->job.value;
    access->type = slow->job.type;
    access->length = slow->job.length;
    access->data = slow->job.data;
    return result;
}

static movifb_result write_run(movifb_modbus_param_job *slow,
                               const movifb_modbus_drive_config *config, uint8_t client,
                               const value_run *run, uint16_t *words)
{
    movifb_access access = access_to(run->index, run->subindex, MOVIFB_WRITE);
    bool has_data = run->param != NULL && (run->count > 1 || is_wide_type(run->param->type));
    if (!has_data) {
        describe_number(run, words, &access);
    } else if (slow->owner != client && !describe_data(run, words, &access)) {
        return run->param->flags & MOVIFB_WRITABLE ? MOVIFB_ERR_TOO_LARGE : MOVIFB_ERR_READ_ONLY;
    }
    movifb_result result = run_access(slow, config, client, &access);
    /* These are the right registers, so a string that is too long for them is a bad value. */
    return has_data && result == MOVIFB_ERR_TOO_WIDE ? MOVIFB_ERR_TOO_LARGE : result;
}

/* False if the value has another number of registers. A string is filled up with zeros. */
static bool put_value(const movifb_access *read, uint16_t *words, unsigned registers)
{
    unsigned size = movifb_type_bytes(read->type);
    if (!is_wide_type(read->type)) {
        words[0] = (uint16_t)(read->value >> 16);
        words[registers - 1] = (uint16_t)read->value;
        return registers == (size + 1) / 2;
    }
    if (read->length > 2 * registers) {
        return false;
    }
    memset(words, 0, registers * sizeof *words);
    movifb_copy(words, read->data, read->length);
    movifb_reorder((uint8_t *)words, read->length, size, false);
    get_be_words(words, (const uint8_t *)words, registers);
    return true;
}

/* Only the first value of a run can be waited for. */
static movifb_result read_run(movifb_modbus_param_job *slow,
                              const movifb_modbus_drive_config *config, uint8_t client,
                              const value_run *run, uint16_t *words)
{
    movifb_result result = MOVIFB_OK;
    for (unsigned i = 0; result == MOVIFB_OK && i < run->count; i++, words += run->registers) {
        movifb_access access = access_to(run->index, (uint8_t)(run->subindex + i), MOVIFB_READ);
        result = i == 0 ? run_access(slow, config, client, &access)
                        : movifb_drive_access(config->drive, &access);
        if (result == MOVIFB_OK && !put_value(&access, words, run->registers)) {
            result = MOVIFB_ERR_TOO_NARROW;
        }
    }
    return result;
}

movifb_modbus_exception movifb_modbus_serve_param(movifb_modbus_param_job *slow,
                                                  const movifb_modbus_drive_config *config,
                                                  const movifb_modbus_request *request,
                                                  uint16_t *words)
{
    value_run run;
    unsigned registers = request->read_count + request->write_count;
    if (request->function == MOVIFB_MODBUS_READ_WRITE ||
        !find_run(config, first_register_of(request), registers, &run)) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    return exception_for(request->write_count != 0
                             ? write_run(slow, config, request->connection, &run, words)
                             : read_run(slow, config, request->connection, &run, words));
}
