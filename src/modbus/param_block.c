#include "param_block.h"

#include "../core/deadline.h"
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "param_pieces.h"
#include "registers.h"
#include "wire.h"

/* How long old values are offered to a drive or storage that is busy. */
#define TAKE_BACK_LIMIT_US (10 * US_PER_S)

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
    slow->is_writing = false;
    return MOVIFB_PENDING;
}

static bool can_be_taken_back(const movifb_param *param)
{
    return param != NULL && !(param->flags & MOVIFB_WRITE_ONLY) && !is_command(param);
}

static movifb_result keep_old_values(const movifb_modbus_drive_config *config,
                                     const param_piece *piece, uint16_t *words)
{
    for (unsigned i = 0; i < piece->count; i++) {
        movifb_access read = access_to(piece->index, (uint8_t)(piece->subindex + i), MOVIFB_READ);
        movifb_result result = movifb_drive_access(config->drive, &read);
        if (result != MOVIFB_OK) {
            return result == MOVIFB_ERR_BUSY ? result : MOVIFB_ERR_UNSUPPORTED;
        }
        for (unsigned position = 0; position < piece->registers; position++) {
            *words++ = movifb_modbus_register_of(config, &read, position, piece->registers);
        }
    }
    return MOVIFB_OK;
}

/* Starts the write of a piece, or looks how it stands. On the way forward, the old values take the
 * place of the new ones. */
static movifb_result write_piece(movifb_modbus_param_job *slow,
                                 const movifb_modbus_drive_config *config, const param_piece *piece,
                                 uint16_t *words, uint32_t *idle_us)
{
    uint32_t now_us = port_now_us(config->port);
    if (!slow->is_writing) {
        uint16_t room[MAX_WRITE_WORDS];
        movifb_access access;
        movifb_modbus_describe_write(config, piece, words, room, &access);
        bool keeps =
            slow->is_block && slow->refusal == MOVIFB_OK && can_be_taken_back(piece->param);
        movifb_result kept = keeps ? keep_old_values(config, piece, words) : MOVIFB_OK;
        if (kept != MOVIFB_OK) {
            return kept;
        }
        movifb_job_start(&slow->job, config->drive, &access, now_us);
    }
    movifb_result result = movifb_job_poll(&slow->job, now_us, idle_us);
    slow->is_writing = result == MOVIFB_PENDING;
    return result;
}

static movifb_result write_on(movifb_modbus_param_job *slow,
                              const movifb_modbus_drive_config *config, uint32_t *idle_us)
{
    param_piece piece = {0};
    movifb_result result = MOVIFB_OK;
    while (result == MOVIFB_OK && slow->at != slow->count) {
        find_whole(slow, config, slow->at, &piece);
        result = write_piece(slow, config, &piece, slow->words + slow->at, idle_us);
        /* A write that has timed out may still take effect, so it is taken back with the others. */
        if (result == MOVIFB_OK || result == MOVIFB_ERR_TIMEOUT) {
            slow->at = (uint8_t)(slow->at + span_of(&piece));
        }
    }
    return result;
}

/* Returns the first register of the piece that ends at `slow->at`. */
static unsigned find_last_written(const movifb_modbus_param_job *slow,
                                  const movifb_modbus_drive_config *config, param_piece *piece)
{
    unsigned at = 0;
    while (find_whole(slow, config, at, piece) && at + span_of(piece) != slow->at) {
        at += span_of(piece);
    }
    return at;
}

/* Last first, so that a `check` sees only combinations that it has allowed before. */
static movifb_result take_back(movifb_modbus_param_job *slow,
                               const movifb_modbus_drive_config *config, uint32_t now_us,
                               uint32_t *idle_us)
{
    param_piece piece = {0};
    while (slow->at != 0) {
        unsigned at = find_last_written(slow, config, &piece);
        movifb_result result = can_be_taken_back(piece.param)
                                   ? write_piece(slow, config, &piece, slow->words + at, idle_us)
                                   : MOVIFB_ERR_UNSUPPORTED;
        if (result == MOVIFB_ERR_BUSY &&
            !has_lasted(slow->refused_us, TAKE_BACK_LIMIT_US, now_us, idle_us)) {
            wake_within(idle_us, SEND_RETRY_US);
            return MOVIFB_PENDING;
        }
        if (result == MOVIFB_PENDING) {
            return result;
        }
        if (result != MOVIFB_OK) {
            slow->refusal = MOVIFB_ERR_NOT_STORED; /* no answer may say that nothing has changed */
        }
        slow->at = (uint8_t)at;
    }
    return (movifb_result)slow->refusal;
}

movifb_result movifb_modbus_block_run(movifb_modbus_param_job *slow,
                                      const movifb_modbus_drive_config *config, uint32_t now_us,
                                      uint32_t *idle_us)
{
    if (slow->refusal == MOVIFB_OK) {
        movifb_result result = write_on(slow, config, idle_us);
        if (result == MOVIFB_OK || result == MOVIFB_PENDING || !slow->is_block) {
            return result;
        }
        slow->refusal = (uint8_t)result;
        slow->refused_us = now_us;
    }
    return take_back(slow, config, now_us, idle_us);
}
