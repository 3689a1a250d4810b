/* SEW's parameters for a lost bus, which the drive keeps and the interfaces obey. */
#ifndef MOVIFB_SRC_MOVILINK_SUPERVISION_H
#define MOVIFB_SRC_MOVILINK_SUPERVISION_H

#include "movifb/movilink/words.h"

#include "../core/deadline.h"
#include "../core/drive_calls.h"

#define SEW_TIMEOUT_OFF_MS UINT32_C(650000)

enum {
    SEW_REACTION_SHOW_ONLY = 1,
    SEW_REACTION_DEFAULT = 7
};

/* Reads P815 or P819 into *timeout_ms, which a drive that is too busy to answer leaves as it was.
 * Returns the time that it stands for; 0 if it is turned off. */
static inline uint32_t sew_follow_timeout_us(const movifb_drive *drive, uint16_t index,
                                             uint32_t *timeout_ms)
{
    *timeout_ms = movifb_drive_peek(drive, index, *timeout_ms);
    return *timeout_ms < SEW_TIMEOUT_OFF_MS ? *timeout_ms * US_PER_MS : 0;
}

/* Whether P831 keeps the motor running on a lost bus. */
static inline bool sew_holds_outputs(const movifb_drive *drive)
{
    return movifb_drive_peek(drive, MOVIFB_SEW_INDEX_TIMEOUT_REACTION, SEW_REACTION_DEFAULT) <=
           SEW_REACTION_SHOW_ONLY;
}

#endif
