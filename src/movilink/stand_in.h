/* The status words that stand in for a drive which has not answered on the SBus. */
#ifndef MOVIFB_SRC_MOVILINK_STAND_IN_H
#define MOVIFB_SRC_MOVILINK_STAND_IN_H

#include "movifb/core/drive.h"
#include "movifb/movilink/words.h"

enum {
    INDEX_STATUS_WORD = 8310,
    STATUS_UNHEARD = MOVIFB_SEW_STATE_INHIBITED << 8,
    STATUS_MISSING = MOVIFB_SEW_FAULT_SBUS_TIMEOUT << 8 | MOVIFB_SEW_STATUS_FAULT
};

/* The word that a link is about to give as the first input, or 0 if the inputs are the drive's own.
 * The words alone cannot tell, where the first is a speed. */
static inline uint16_t stand_in_status_of(const movifb_drive *drive)
{
    movifb_access access = {.index = INDEX_STATUS_WORD, .service = MOVIFB_READ};
    switch (movifb_drive_access(drive, &access)) {
    case MOVIFB_ERR_TIMEOUT:
        return STATUS_MISSING;
    case MOVIFB_ERR_WRONG_STATE:
        return STATUS_UNHEARD;
    default:
        return 0;
    }
}

#endif
