/* What the card shows of the bus: its state in P0740, and its rate in P0963. */
#ifndef MOVIFB_SRC_DEVICES_MW500_BUS_STATE_H
#define MOVIFB_SRC_DEVICES_MW500_BUS_STATE_H

#include "movifb/devices/mw500.h"

/* Shows a bus that has not been heard yet. */
void movifb_mw500_init_bus_state(movifb_mw500 *card);

/* Brings both up to date, and with them the alarm for Clear. */
void movifb_mw500_follow_bus(movifb_mw500 *card);

#endif
