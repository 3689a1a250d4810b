#ifndef MOVIFB_SRC_DEVICES_DFE11B_NETWORK_H
#define MOVIFB_SRC_DEVICES_DFE11B_NETWORK_H

#include "movifb/devices/dfe11b.h"

/* Loads P780 to P782, settles the address for this start, and sets up `parameters`. */
movifb_result movifb_dfe11b_init_network(movifb_dfe11b *card, const movifb_dfe11b_config *config);

/* Makes the link LED flash after a request. */
void movifb_dfe11b_watch_activity(movifb_dfe11b *card, uint32_t *idle_us);

#endif
