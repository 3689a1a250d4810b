#include "param_registers.h"

#include "../core/deadline.h"
#include "../core/table.h"
#include "param_block.h"
#include "param_pieces.h"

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

static movifb_result note_outcome(movifb_modbus_param_job *slow, uint8_t client,
                                  movifb_result result)
{
    slow->owner = result == MOVIFB_PENDING ? client : (uint8_t)MOVIFB_MODBUS_NO_CONNECTION;
    return result;
}

static movifb_result write_run(movifb_modbus_param_job *slow,
                               const movifb_modbus_drive_config *config,
                               const movifb_modbus_request *request, const uint16_t *words)
{
    uint32_t idle_us = 0;
    movifb_result result = MOVIFB_PENDING;
    if (slow->owner == MOVIFB_MODBUS_NO_CONNECTION) {
        result = movifb_modbus_block_begin(slow, config, request, words);
    } else if (slow->owner != request->connection) {
        return MOVIFB_ERR_BUSY;
    }
    if (result == MOVIFB_PENDING) {
        result = movifb_modbus_block_run(slow, config, port_now_us(config->port), &idle_us);
    }
    return note_outcome(slow, request->connection, result);
}

/* While one client's access waits, the others can read what is at hand. */
static movifb_result read_first(movifb_modbus_param_job *slow,
                                const movifb_modbus_drive_config *config, uint8_t client,
                                movifb_access *access)
{
    uint32_t now_us = port_now_us(config->port);
    uint32_t idle_us = 0;
    if (slow->owner == MOVIFB_MODBUS_NO_CONNECTION) {
        slow->is_block = false;
        movifb_job_start(&slow->job, config->drive, access, now_us);
    } else if (slow->owner != client) {
        return movifb_drive_access(config->drive, access);
    }
    access->value = slow->job.value;
    access->type = slow->job.type;
    access->length = slow->job.length;
    access->data = slow->job.data;
    return note_outcome(slow, client, movifb_job_poll(&slow->job, now_us, &idle_us));
}

static bool reads_as_zero(const movifb_modbus_drive_config *config,
                          const movifb_modbus_request *request, uint16_t address,
                          movifb_result result)
{
    bool is_hole = result == MOVIFB_ERR_NO_INDEX || result == MOVIFB_ERR_NO_SUBINDEX;
    return config->holes_read_zero && !request->reads_for_mask &&
           (result == MOVIFB_ERR_WRITE_ONLY ||
            (is_hole && movifb_modbus_is_among_params(config, address)));
}

/* Only the first value can be waited for. Each is read once, so that its halves belong together. */
static movifb_result read_run(movifb_modbus_param_job *slow,
                              const movifb_modbus_drive_config *config,
                              const movifb_modbus_request *request, uint16_t *words)
{
    param_piece piece = {0};
    for (unsigned at = 0; at != request->read_count;) {
        uint16_t address = (uint16_t)(request->read_address + at);
        movifb_result result =
            movifb_modbus_find_piece(config, address, request->read_count - at, &piece)
                ? MOVIFB_OK
                : MOVIFB_ERR_NO_INDEX;
        movifb_access read = access_to(piece.index, piece.subindex, MOVIFB_READ);
        if (result == MOVIFB_OK) {
            result = at == 0 ? read_first(slow, config, request->connection, &read)
                             : movifb_drive_access(config->drive, &read);
        }
        if (reads_as_zero(config, request, address, result)) {
            words[at++] = 0;
            continue;
        }
        if (result != MOVIFB_OK || (piece.param == NULL && is_wide_type(read.type))) {
            return result != MOVIFB_OK ? result : MOVIFB_ERR_TOO_NARROW;
        }
        unsigned registers =
            piece.param != NULL ? piece.registers : (movifb_type_bytes(read.type) + 1U) / 2;
        for (unsigned position = piece.skipped; position != registers && at != request->read_count;
             position++) {
            words[at++] = movifb_modbus_register_of(config, &read, position, registers);
        }
    }
    return MOVIFB_OK;
}

movifb_modbus_exception movifb_modbus_serve_param(movifb_modbus_param_job *slow,
                                                  const movifb_modbus_drive_config *config,
                                                  const movifb_modbus_request *request,
                                                  uint16_t *words)
{
    if (request->function == MOVIFB_MODBUS_READ_WRITE) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    return exception_for(request->write_count != 0 ? write_run(slow, config, request, words)
                                                   : read_run(slow, config, request, words));
}

void movifb_modbus_param_job_run(movifb_modbus_param_job *slow,
                                 const movifb_modbus_drive_config *config, uint32_t now_us,
                                 uint32_t *idle_us)
{
    if (slow->owner == GONE_OWNER) {
        note_outcome(slow, GONE_OWNER, movifb_modbus_block_run(slow, config, now_us, idle_us));
    } else {
        movifb_job_poll(&slow->job, now_us, idle_us);
    }
}
