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

static void start(movifb_modbus_drive *slave, const movifb_modbus_request *request,
                  const uint16_t *words)
{
    const movifb_modbus_drive_config *config = slave->config;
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
    slave->job_owner = request->connection;
    movifb_job_start(&slave->job, config->drive, &access, port_now_us(config->port));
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
    if (slave->job_owner == MOVIFB_MODBUS_NO_CONNECTION) {
        start(slave, request, words);
    } else if (slave->job_owner != request->connection) {
        return MOVIFB_MODBUS_DEVICE_BUSY;
    }
    uint32_t idle_us = 0;
    movifb_result result = movifb_job_poll(&slave->job, port_now_us(slave->config->port), &idle_us);
    if (result != MOVIFB_PENDING) {
        slave->job_owner = MOVIFB_MODBUS_NO_CONNECTION;
    }
    if (result == MOVIFB_OK && request->read_count != 0) {
        if (count != (movifb_type_bytes(slave->job.type) + 1U) / 2) {
            return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
        }
        words[0] = (uint16_t)(slave->job.value >> 16);
        words[count - 1] = (uint16_t)slave->job.value;
    }
    return exception_for(result);
}
