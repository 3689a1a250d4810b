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

/* The owner is set before the drive is called, since a callback may close its connection. */
static movifb_result note_outcome(movifb_modbus_param_job *slow, movifb_result result)
{
    if (result != MOVIFB_PENDING) {
        slow->owner = MOVIFB_MODBUS_NO_CONNECTION;
    }
    return result;
}

static movifb_result write_run(movifb_modbus_param_job *slow,
                               const movifb_modbus_drive_config *config,
                               const movifb_modbus_request *request, const uint16_t *words)
{
    uint32_t idle_us = 0;
    movifb_result result = MOVIFB_PENDING;
    if (slow->owner == MOVIFB_MODBUS_NO_CONNECTION) {
        slow->owner = request->connection;
        result = movifb_modbus_block_begin(slow, config, request, words);
    } else if (slow->owner != request->connection) {
        return MOVIFB_ERR_BUSY;
    }
    if (result == MOVIFB_PENDING) {
        result = movifb_modbus_block_run(slow, config, port_now_us(config->port), &idle_us);
    }
    return note_outcome(slow, result);
}

/* While one client's access waits, the others can read what is at hand. */
static movifb_result read_first(movifb_modbus_param_job *slow,
                                const movifb_modbus_drive_config *config, uint8_t client,
                                movifb_access *access)
{
    uint32_t now_us = port_now_us(config->port);
    uint32_t idle_us = 0;
    if (slow->owner == MOVIFB_MODBUS_NO_CONNECTION) {
        slow->owner = client;
        slow->is_block = false;
        movifb_job_start(&slow->job, config->drive, access, now_us);
    } else if (slow->owner != client) {
        return movifb_drive_access(config->drive, access);
    }
    access->value = slow->job.value;
    access->type = slow->job.type;
    access->length = slow->job.length;
    access->data = slow->job.data;
    return note_outcome(slow, movifb_job_poll(&slow->job, now_us, &idle_us));
}

static bool drive_has(const movifb_drive *drive, uint16_t index)
{
    movifb_access read = access_to(index, 0, MOVIFB_READ);
    return movifb_drive_access(drive, &read) != MOVIFB_ERR_NO_INDEX;
}

/* The second register of a 32-bit integer is its own unless another parameter begins there. */
static bool find_readable(const movifb_modbus_drive_config *config, uint16_t address,
                          param_piece *piece)
{
    bool is_found = movifb_modbus_find_piece(config, address, 1, piece);
    if (piece->param != NULL) {
        return true;
    }
    param_piece half = {0};
    if (movifb_modbus_find_second_half(config, address, &half) &&
        !(is_found && drive_has(config->drive, piece->index))) {
        *piece = half;
        return true;
    }
    return is_found;
}

static bool is_hole(const movifb_modbus_drive_config *config, uint16_t address,
                    movifb_result result)
{
    param_piece half = {0};
    return (result == MOVIFB_ERR_NO_INDEX || result == MOVIFB_ERR_NO_SUBINDEX) &&
           movifb_modbus_is_among_params(config, address) &&
           !movifb_modbus_find_second_half(config, address, &half);
}

static bool reads_as_zero(const movifb_modbus_drive_config *config,
                          const movifb_modbus_request *request, uint16_t address,
                          movifb_result result)
{
    return config->holes_read_zero && !request->reads_for_mask &&
           (result == MOVIFB_ERR_WRITE_ONLY || is_hole(config, address, result));
}

/* A drive's `access` may give more than the table says, which must not be cut off unseen. */
static bool fits_registers(const param_piece *piece, const movifb_access *read)
{
    if (is_wide_type(read->type)) {
        return piece->param != NULL && read->length <= 2 * piece->registers;
    }
    return piece->param == NULL || read->type == MOVIFB_NUMBER ||
           movifb_type_bytes(read->type) <= 2 * piece->registers;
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
            find_readable(config, address, &piece) ? MOVIFB_OK : MOVIFB_ERR_NO_INDEX;
        movifb_access read = access_to(piece.index, piece.subindex, MOVIFB_READ);
        if (result == MOVIFB_OK) {
            result = at == 0 ? read_first(slow, config, request->connection, &read)
                             : movifb_drive_access(config->drive, &read);
        }
        if (reads_as_zero(config, request, address, result)) {
            words[at++] = 0;
            continue;
        }
        if (result != MOVIFB_OK || !fits_registers(&piece, &read)) {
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
        note_outcome(slow, movifb_modbus_block_run(slow, config, now_us, idle_us));
    } else {
        movifb_job_poll(&slow->job, now_us, idle_us);
    }
}
