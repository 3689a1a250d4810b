/* What the dispatcher asks of the SYNC service, the one option that lies on the path of a PDO. */
#ifndef MOVIFB_SRC_CANOPEN_SYNC_CALLS_H
#define MOVIFB_SRC_CANOPEN_SYNC_CALLS_H

#include "movifb/canopen/sync.h"

struct movifb_canopen_sync_calls {
    /* Whether a frame on SYNC's identifier that is too long for one goes to `take` all the same. */
    bool (*claims_long_frame)(const movifb_canopen_sync *sync, uint32_t id);
    /* False if the SYNC is not to be obeyed. */
    bool (*take)(movifb_canopen_sync *sync, const movifb_can_frame *frame);
    /* Whether the synchronous RPDO now in receive has come in time. */
    bool (*is_open)(const movifb_canopen_sync *sync);
    /* Begins each full poll. */
    void (*watch)(movifb_canopen_sync *sync);
};

#endif
