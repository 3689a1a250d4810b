#include "deadline.h"
#include "drive_calls.h"
#include "table.h"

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
    return movifb_params_are_valid(drive->params) ? MOVIFB_OK : MOVIFB_ERR_PARAMS;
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

/* Returns whether it has changed the parameter. */
static bool reload_param(const movifb_drive *drive, const movifb_param *param)
{
    movifb_access access = {.index = param->index, .subindex = param->subindex};
    if (!(param->flags & MOVIFB_WRITABLE)) {
        return false;
    }
    access.value = movifb_params_starting_value(drive->params, param);
    if (access.value == movifb_params_get(drive->params, param)) {
        return false;
    }
    access.service = MOVIFB_TRY_WRITE;
    movifb_result trial = movifb_drive_access(drive, &access);
    bool is_command = (param->flags & MOVIFB_WRITE_ONLY) != 0;
    access.service = MOVIFB_WRITE_VOLATILE;
    if (trial == MOVIFB_ERR_UNSUPPORTED && !is_command) {
        /* Only the write itself can ask this drive's guards. */
        return movifb_drive_access(drive, &access) == MOVIFB_OK;
    }
    if (trial != MOVIFB_OK) {
        return false;
    }
    if (is_command) {
        movifb_params_set(drive->params, param, access.value); /* which does not run it */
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
            has_changed |= reload_param(drive, &params->entries[i]);
        }
    }
}

uint32_t movifb_drive_peek(const movifb_drive *drive, uint16_t index, uint32_t fallback)
{
    movifb_access access = {.index = index, .service = MOVIFB_READ};
    return movifb_drive_access(drive, &access) == MOVIFB_OK ? access.value : fallback;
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
