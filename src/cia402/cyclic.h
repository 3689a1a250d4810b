/* What csp, csv and cst have in common. */
#ifndef MOVIFB_SRC_CIA402_CYCLIC_H
#define MOVIFB_SRC_CIA402_CYCLIC_H

#include "mode.h"

enum {
    STATUS_FOLLOWS_TARGET = 0x1000
};

static inline unsigned cyclic_status(movifb_cia402 *profile)
{
    return is_following(profile) ? STATUS_FOLLOWS_TARGET : 0;
}

#endif
