#include "param_registers.h"

#include "../core/deadline.h"
#include "../core/table.h"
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

/* Registers rise with the table, as init has checked. So the entry is the last whose index is not
 * too high, unless its subindex is: then it lies a few steps back, within the same array. */
static const movifb_param *param_at(const movifb_params *params, uint16_t offset)
{
    if (params == NULL) {
        return NULL;
    }
    const movifb_param *above = movifb_params_seek(params, ((uint32_t)offset << 8) + 1);
    for (size_t i = above != NULL ? (size_t)(above - params->entries) : params->count; i > 0; i--) {
        const movifb_param *param = &params->entries[i - 1];
        if (register_offset_of(param) <= offset) {
            return register_offset_of(param) == offset ? param : NULL;
        }
    }
    return NULL;
}

static movifb_access access_for(const movifb_params *params, uint16_t offset,
                                const movifb_modbus_request *request, const uint16_t *words)
{
    const movifb_param *param = param_at(params, offset);
    movifb_access access = {
        .index = param != NULL ? param->index : offset,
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
    return result;
}

movifb_modbus_exception movifb_modbus_serve_param(movifb_modbus_param_job *slow,
                                                  const movifb_modbus_drive_config *config,
                                                  const movifb_modbus_request *request,
                                                  uint16_t *words)
{
    unsigned count = request->read_count + request->write_count;
    uint16_t address = first_register_of(request);
    if (request->function == MOVIFB_MODBUS_READ_WRITE || count > 2 ||
        address < config->params_offset) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    movifb_access access = access_for(config->drive->params,
                                      (uint16_t)(address - config->params_offset), request, words);
    movifb_result result = run_access(slow, config, request->connection, &access);
    if (result == MOVIFB_OK && request->read_count != 0) {
        if (count != (movifb_type_bytes(access.type) + 1U) / 2) {
            return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
        }
        words[0] = (uint16_t)(access.value >> 16);
        words[count - 1] = (uint16_t)access.value;
    }
    return exception_for(result);
}
