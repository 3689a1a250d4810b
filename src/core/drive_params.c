#include "deadline.h"
#include "drive_calls.h"
#include "table.h"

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
