#include "handover.h"

unsigned movifb_handover_begin_write(const movifb_handover *handover)
{
    unsigned pair = !load_shared(&handover->pair_being_read);
    return 2 * pair + !handover->latest_in_pair[pair]; /* which only the writer changes */
}

void movifb_handover_end_write(movifb_handover *handover, unsigned slot)
{
    store_shared(&handover->latest_in_pair[slot / 2], slot % 2);
    store_shared(&handover->latest_pair, (uint8_t)(slot / 2));
}

unsigned movifb_handover_read(movifb_handover *handover)
{
    uint8_t pair = load_shared(&handover->latest_pair);
    store_shared(&handover->pair_being_read, pair);
    return 2U * pair + load_shared(&handover->latest_in_pair[pair]);
}
