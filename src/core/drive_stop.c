#include "drive_calls.h"

void movifb_drive_stop(const movifb_drive *drive, uint16_t *outputs, size_t count, bool hold,
                       movifb_event event)
{
    if (!hold && count != 0) {
        memset(outputs, 0, count * sizeof *outputs);
        drive->set_outputs(drive->user, outputs, count);
    }
    tell_drive(drive, event);
}
