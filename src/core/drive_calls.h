/* How the stacks and devices call a drive. */
#ifndef MOVIFB_SRC_CORE_DRIVE_CALLS_H
#define MOVIFB_SRC_CORE_DRIVE_CALLS_H

#include <string.h>

#include "movifb/core/drive.h"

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

/* The one way that cyclic data ends on every bus: zeros unless they are held, then the event. */
void movifb_drive_stop(const movifb_drive *drive, uint16_t *outputs, size_t count, bool hold,
                       movifb_event event);

/* Checks a drive whose words and parameters are both served. */
movifb_result movifb_drive_check(const movifb_drive *drive);

/* Checks what serving only its parameters needs. */
movifb_result movifb_drive_check_params(const movifb_drive *drive);

/* Why the drive would refuse this write. One that cannot tell at once is taken to accept it. */
movifb_result movifb_drive_try_write(const movifb_drive *drive, movifb_access *access);

/* A parameter's value if the drive gives it at once, else the fallback. */
uint32_t movifb_drive_peek(const movifb_drive *drive, uint16_t index, uint32_t fallback);

/* Serves a device's own parameters in front of its drive's, as one list. */
movifb_result movifb_overlay_access(const movifb_params *own, const movifb_drive *drive,
                                    movifb_access *access);

#endif
