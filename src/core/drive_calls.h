/* How the stacks and devices call a drive. */
#ifndef MOVIFB_SRC_CORE_DRIVE_CALLS_H
#define MOVIFB_SRC_CORE_DRIVE_CALLS_H

#include <string.h>

#include "movifb/core/drive.h"

#include "deadline.h"

static inline uint32_t access_limit_us(const movifb_drive *drive)
{
    return drive->access_limit_us != 0 ? drive->access_limit_us : US_PER_S;
}

static inline bool has_process_words(const movifb_drive *drive)
{
    return drive != NULL && drive->set_outputs != NULL && drive->get_inputs != NULL;
}

static inline void tell_drive(const movifb_drive *drive, movifb_event event)
{
    if (drive->on_event != NULL) {
        drive->on_event(drive->user, event);
    }
}

static inline void read_inputs(const movifb_drive *drive, uint16_t *words, size_t count)
{
    memset(words, 0, count * sizeof *words);
    drive->get_inputs(drive->user, words, count);
}

/* Checks a drive whose words and parameters are both served. */
movifb_result movifb_drive_check(const movifb_drive *drive);

/* Checks what serving only its parameters needs. */
movifb_result movifb_drive_check_params(const movifb_drive *drive);

/* Why the drive would refuse this write. One that cannot tell at once is taken to accept it. */
movifb_result movifb_drive_try_write(const movifb_drive *drive, movifb_access *access);

/* A volatile write from cyclic data. A value that the parameter already has is no write. */
movifb_result movifb_drive_update(const movifb_drive *drive, uint16_t index, uint8_t subindex,
                                  unsigned bytes, uint32_t value);

/* Gives each parameter the value that it would start with, as far as its guards allow. */
void movifb_drive_reload(const movifb_drive *drive);

/* A parameter's value if the drive gives it at once, else the fallback. */
uint32_t movifb_drive_peek(const movifb_drive *drive, uint16_t index, uint32_t fallback);

/* Serves a device's own parameters in front of its drive's, as one list. */
movifb_result movifb_overlay_access(const movifb_params *own, const movifb_drive *drive,
                                    movifb_access *access);

#endif
