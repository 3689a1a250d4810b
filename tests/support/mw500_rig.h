/* An MW500 at address 1 with ident FFF0, between a fake inverter, master 2 and a tool at 3. */
#ifndef MOVIFB_TEST_MW500_RIG_H
#define MOVIFB_TEST_MW500_RIG_H

#include "dpv1_master.h"
#include "fake_drive.h"

#include "movifb/devices/mw500.h"

/* Lock, Sync, Freeze, a watchdog of 300 ms, and DP-V1. */
#define MW500_PRM         "B8 1E 01 00 FFF0 00 800000"
#define MW500_UNLOCK      "40 00 00 00 FFF0 00"
#define MW500_WATCHDOG_US 300000

/* The inverter has P0002 = 100, P0003 = 50, P0048, P0049, P0100 = 100 (1 to 9990), P0134 = 600 (0
 * to 5000), P0403 = 60, P0760 to P0763 = 760 to 763, and 32 bits at 1000. */
typedef struct mw500_rig {
    fake_port port;
    fake_drive drive;
    struct mw500_rig_values {
        uint32_t wide;
        uint16_t alarm, fault, ramp, maximum;
    } values;
    movifb_mw500_config config;
    movifb_mw500 card;
    dp_master master, tool;
} mw500_rig;

/* Initialises the rig and its card. */
void mw500_rig_start(mw500_rig *rig);

/* Both go through the keypad's view, and poll. */
uint16_t mw500_get(mw500_rig *rig, uint16_t index);
movifb_result mw500_set(mw500_rig *rig, uint16_t index, uint16_t value);

#endif
