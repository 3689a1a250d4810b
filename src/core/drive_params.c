#include "deadline.h"
#include "drive_calls.h"
#include "flaws.h"
#include "integers.h"
#include "table.h"
#include "types.h"

enum {
    RELOAD_ROUNDS = 4
};

movifb_result movifb_drive_check(const movifb_drive *drive)
{
    return has_process_words(drive) ? movifb_drive_check_params(drive) : MOVIFB_ERR_DRIVE;
}

movifb_result movifb_drive_check_params(const movifb_drive *drive)
{
    if (drive->access_limit_us > LONGEST_US) {
        return MOVIFB_ERR_SETTING;
    }
    return params_are_valid(drive->params) ? MOVIFB_OK : MOVIFB_ERR_PARAMS;
}

movifb_result movifb_drive_try_write(const movifb_drive *drive, movifb_access *access)
{
    access->service = MOVIFB_TRY_WRITE;
    movifb_result result = movifb_drive_access(drive, access);
    return result == MOVIFB_ERR_UNSUPPORTED || result == MOVIFB_ERR_BUSY ? MOVIFB_OK : result;
}

movifb_result movifb_drive_update(const movifb_drive *drive, uint16_t index, uint8_t subindex,
                                  unsigned bytes, uint32_t value)
{
    movifb_access access = {.index = index, .subindex = subindex, .service = MOVIFB_READ};
    if (movifb_drive_access(drive, &access) == MOVIFB_OK &&
        movifb_type_bytes(access.type) == bytes &&
        (access.value ^ value) << (32 - 8 * bytes) == 0) {
        return MOVIFB_OK;
    }
    access.service = MOVIFB_WRITE_VOLATILE;
    access.type = type_of_bytes(bytes);
    access.value = value;
    return movifb_drive_access(drive, &access);
}

/* False if the value that it would start with is in effect. */
static bool prepare_reload(const movifb_params *params, const movifb_param *param,
                           movifb_access *write, uint64_t *room)
{
    if (!is_plain(param)) {
        return params->types->prepare_reload(params, param, write, room);
    }
    write->value = movifb_params_starting_value(params, param);
    return write->value != movifb_params_get(params, param);
}

/* Returns whether it has changed the value. */
static bool reload_value(const movifb_drive *drive, const movifb_param *param, unsigned element)
{
    movifb_access access = {.index = param->index,
                            .subindex = (uint8_t)(param->subindex + element)};
    uint64_t room = 0;
    if (!(param->flags & MOVIFB_WRITABLE) ||
        !prepare_reload(drive->params, param, &access, &room)) {
        return false;
    }
    access.service = MOVIFB_TRY_WRITE;
    movifb_result trial = movifb_drive_access(drive, &access);
    bool is_write_only = (param->flags & MOVIFB_WRITE_ONLY) != 0;
    access.service = MOVIFB_WRITE_VOLATILE;
    if (trial == MOVIFB_ERR_UNSUPPORTED && !is_write_only) {
        /* Only the write itself can ask this drive's guards. */
        return movifb_drive_access(drive, &access) == MOVIFB_OK;
    }
    if (trial != MOVIFB_OK) {
        return false;
    }
    if (is_write_only) {
        movifb_params_start(drive->params, param, element); /* which does not run it */
        return true;
    }
    return movifb_params_access(drive->params, &access) == MOVIFB_OK;
}

void movifb_drive_reload(const movifb_drive *drive)
{
    const movifb_params *params = drive->params;
    bool has_changed = params != NULL;
    /* One value may be refused until another has changed, as a minimum is until its maximum has. */
    for (unsigned round = 0; has_changed && round < RELOAD_ROUNDS; round++) {
        has_changed = false;
        for (size_t i = 0; i < params->count; i++) {
            const movifb_param *param = &params->entries[i];
            for (unsigned element = 0; element < movifb_param_values(param); element++) {
                has_changed |= reload_value(drive, param, element);
            }
        }
    }
}

uint32_t movifb_drive_peek(const movifb_drive *drive, uint16_t index, uint32_t fallback)
{
    movifb_access access = {.index = index, .service = MOVIFB_READ};
    return movifb_drive_access(drive, &access) == MOVIFB_OK && !is_wide_type(access.type)
               ? access.value
               : fallback;
}

static void merge_next_index(const movifb_params *other, movifb_access *access)
{
    uint32_t next = access->value >> 16;
    uint32_t other_next = movifb_params_next_index(other, access->index);
    if (other_next != 0 && (next == 0 || other_next < next)) {
        access->value = other_next << 16 | (access->value & UINT16_MAX);
    }
}

movifb_result movifb_overlay_access(const movifb_params *own, const movifb_drive *drive,
                                    movifb_access *access)
{
    const movifb_params *other = drive->params;
    movifb_result result = movifb_params_access(own, access);
    if (result == MOVIFB_ERR_NO_INDEX) {
        other = own;
        result = movifb_drive_access(drive, access);
    }
    if (result == MOVIFB_OK && access->service == MOVIFB_READ_ATTRIBUTES) {
        merge_next_index(other, access);
    }
    return result;
}
