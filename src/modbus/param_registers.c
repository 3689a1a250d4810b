#include "param_registers.h"

#include "../core/deadline.h"
#include "../core/table.h"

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

/* Init has made sure that registers rise with the table, so it can be searched by register. */
static const movifb_param *param_at(const movifb_modbus_drive_config *config, uint16_t address)
{
    const movifb_params *params = config->drive->params;
    size_t low = 0;
    size_t high = params != NULL ? params->count : 0;
    while (low < high) {
        size_t middle = (low + high) / 2;
        uint32_t found = register_of(config, &params->entries[middle]);
        if (found == address) {
            return &params->entries[middle];
        }
        if (found < address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return NULL;
}

static movifb_access access_for(const movifb_modbus_drive_config *config,
                                const movifb_modbus_request *request, const uint16_t *words)
{
    uint16_t address = request->write_count != 0 ? request->write_address : request->read_address;
    const movifb_param *param = param_at(config, address);
    movifb_access access = {
        .index = param != NULL ? param->index : (uint16_t)(address - config->params_offset),
        .subindex = param != NULL ? param->subindex : 0,
        .service = request->write_count != 0 ? MOVIFB_WRITE : MOVIFB_READ,
    };
    if (request->write_count == 2) {
        access.type = MOVIFB_U32;
        access.value = (uint32_t)words[0] << 16 | words[1];
    } else if (request->write_count == 1) {
        /* A register is wider than an 8-bit parameter, so its limits judge the whole register. */
        bool is_byte = param != NULL && movifb_type_bytes(param->type) == 1;
        uint32_t sign = is_byte && param->type == MOVIFB_I8 ? 0x8000 : 0;
        access.type = is_byte ? MOVIFB_NUMBER : MOVIFB_U16;
        access.value = (words[0] ^ sign) - sign;
    }
    return access;
}

/* One access at a time may wait. Meanwhile, other clients can read what is at hand. */
static movifb_result run_access(movifb_modbus_drive *slave, uint8_t connection,
                                movifb_access *access)
{
    const movifb_modbus_drive_config *config = slave->config;
    uint32_t now_us = port_now_us(config->port);
    uint32_t idle_us = 0;
    if (slave->job_owner == MOVIFB_MODBUS_NO_CONNECTION) {
        movifb_job_start(&slave->job, config->drive, access, now_us);
    } else if (slave->job_owner != connection) {
        return access->service == MOVIFB_READ ? movifb_drive_access(config->drive, access)
                                              : MOVIFB_ERR_BUSY;
    }
    movifb_result result = movifb_job_poll(&slave->job, now_us, &idle_us);
    slave->job_owner = result == MOVIFB_PENDING ? connection : (uint8_t)MOVIFB_MODBUS_NO_CONNECTION;
    access->value = slave->job.value;
    access->type = slave->job.type;
    return result;
}

movifb_modbus_exception movifb_modbus_serve_param(movifb_modbus_drive *slave,
                                                  const movifb_modbus_request *request,
                                                  uint16_t *words)
{
    unsigned count = request->read_count + request->write_count;
    unsigned address = request->read_address + request->write_address;
    if (request->function == MOVIFB_MODBUS_READ_WRITE || count > 2 ||
        address < slave->config->params_offset) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    movifb_access access = access_for(slave->config, request, words);
    movifb_result result = run_access(slave, request->connection, &access);
    if (result == MOVIFB_OK && request->read_count != 0) {
        if (count != (movifb_type_bytes(access.type) + 1U) / 2) {
            return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
        }
        words[0] = (uint16_t)(access.value >> 16);
        words[count - 1] = (uint16_t)access.value;
    }
    return exception_for(result);
}
