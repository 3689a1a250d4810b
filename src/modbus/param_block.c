#include "param_block.h"

#include "../core/deadline.h"
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "param_pieces.h"
#include "registers.h"
#include "wire.h"

static unsigned span_of(const param_piece *piece)
{
    return piece->count * piece->registers;
}

/* False unless whole values begin at this register of the block. */
static bool find_whole(const movifb_modbus_param_job *slow,
                       const movifb_modbus_drive_config *config, unsigned at, param_piece *piece)
{
    bool is_found =
        movifb_modbus_find_piece(config, (uint16_t)(slow->address + at), slow->count - at, piece);
    return is_found && piece->skipped == 0 && piece->count != 0 &&
           (piece->param != NULL || span_of(piece) == slow->count);
}

/* These are the right registers, so a string that is too long for them is a bad value. */
static movifb_result as_registers_go(const param_piece *piece, movifb_result result)
{
    bool is_string = piece->param != NULL && piece->param->type == MOVIFB_STRING;
    return is_string && result == MOVIFB_ERR_TOO_WIDE ? MOVIFB_ERR_TOO_LARGE : result;
}

static movifb_result try_piece(const movifb_modbus_param_job *slow,
                               const movifb_modbus_drive_config *config, unsigned at,
                               const param_piece *piece)
{
    uint16_t room[MAX_WRITE_WORDS];
    movifb_access access;
    if (!movifb_modbus_describe_write(config, piece, slow->words + at, room, &access)) {
        return piece->param->flags & MOVIFB_WRITABLE ? MOVIFB_ERR_TOO_LARGE : MOVIFB_ERR_READ_ONLY;
    }
    return slow->is_block || access.data != NULL
               ? as_registers_go(piece, movifb_drive_try_write(config->drive, &access))
               : MOVIFB_OK;
}

/* False if the drive does not tell them, as for a command. */
static bool keep_old_values(const movifb_modbus_drive_config *config, const param_piece *piece,
                            uint16_t *words)
{
    for (unsigned i = 0; i < piece->count; i++) {
        movifb_access read = access_to(piece->index, (uint8_t)(piece->subindex + i), MOVIFB_READ);
        if (movifb_drive_access(config->drive, &read) != MOVIFB_OK) {
            return false;
        }
        for (unsigned position = 0; position < piece->registers; position++) {
            *words++ = movifb_modbus_register_of(config, &read, position, piece->registers);
        }
    }
    return true;
}

/* Exchanges the values at `at` with the drive's, which does as well for taking them back. */
static void start_piece(movifb_modbus_param_job *slow, const movifb_modbus_drive_config *config,
                        const param_piece *piece, uint32_t now_us)
{
    uint16_t room[MAX_WRITE_WORDS];
    movifb_access access;
    movifb_modbus_describe_write(config, piece, slow->words + slow->at, room, &access);
    bool has_old_values = slow->is_block && keep_old_values(config, piece, slow->words + slow->at);
    if (has_old_values || slow->refusal == MOVIFB_OK) {
        movifb_job_start(&slow->job, config->drive, &access, now_us);
    }
}

movifb_result movifb_modbus_block_begin(movifb_modbus_param_job *slow,
                                        const movifb_modbus_drive_config *config,
                                        const movifb_modbus_request *request, const uint16_t *words)
{
    param_piece piece = {0};
    slow->address = request->write_address;
    slow->count = (uint8_t)request->write_count;
    slow->is_block = false;
    for (unsigned at = 0; at != slow->count; at += span_of(&piece)) {
        if (!find_whole(slow, config, at, &piece)) {
            return MOVIFB_ERR_NO_INDEX;
        }
        slow->is_block = at != 0;
    }
    copy_registers(slow->words, words, slow->count);
    for (unsigned at = 0; at != slow->count; at += span_of(&piece)) {
        find_whole(slow, config, at, &piece);
        movifb_result result = try_piece(slow, config, at, &piece);
        if (result != MOVIFB_OK) {
            return result;
        }
    }
    slow->at = 0;
    slow->refusal = MOVIFB_OK;
    find_whole(slow, config, 0, &piece);
    start_piece(slow, config, &piece, port_now_us(config->port));
    return MOVIFB_PENDING;
}

static void step_back(movifb_modbus_param_job *slow, const movifb_modbus_drive_config *config,
                      param_piece *piece)
{
    unsigned at = 0;
    while (find_whole(slow, config, at, piece) && at + span_of(piece) != slow->at) {
        at += span_of(piece);
    }
    slow->at = (uint8_t)at;
}

movifb_result movifb_modbus_block_run(movifb_modbus_param_job *slow,
                                      const movifb_modbus_drive_config *config, uint32_t now_us,
                                      uint32_t *idle_us)
{
    param_piece piece = {0};
    for (;;) {
        movifb_result result = movifb_job_poll(&slow->job, now_us, idle_us);
        if (result == MOVIFB_PENDING || !slow->is_block) {
            return result;
        }
        if (slow->refusal == MOVIFB_OK) {
            slow->refusal = (uint8_t)result;
        }
        if (slow->refusal == MOVIFB_OK) {
            find_whole(slow, config, slow->at, &piece);
            slow->at = (uint8_t)(slow->at + span_of(&piece));
        }
        if (slow->at == (slow->refusal == MOVIFB_OK ? slow->count : 0)) {
            return (movifb_result)slow->refusal;
        }
        if (slow->refusal == MOVIFB_OK) {
            find_whole(slow, config, slow->at, &piece);
        } else {
            step_back(slow, config, &piece);
        }
        start_piece(slow, config, &piece, now_us);
    }
}
