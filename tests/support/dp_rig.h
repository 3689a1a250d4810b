/* A generic DP slave at address 8 with ident 6003, between a fake drive and masters 2 and 3. */
#ifndef MOVIFB_TEST_DP_RIG_H
#define MOVIFB_TEST_DP_RIG_H

#include "dp_master.h"
#include "fake_drive.h"

/* Lock, Sync, Freeze, a watchdog of 300 ms, group 1. The second has no watchdog. */
#define DP_PRM           "B8 1E 01 00 6003 01 000000"
#define DP_PRM_UNWATCHED "B0 00 00 00 6003 01 000000"
#define DP_WATCHDOG_US   300000
/* The drive's three inputs, and outputs that run it. */
#define DP_INPUTS "0007 05DC 0000"
#define DP_RUN    "0006 05DC 0000"
/* The diagnosis in each state, and what the drive hears when it is released. */
#define DP_DIAG_WAIT_PRM  "02 05 00 FF 6003"
#define DP_DIAG_WAIT_CFG  "02 0C 00 02 6003"
#define DP_DIAG_DATA_EXCH "00 0C 00 02 6003"
#define DP_STOPPED        "0000 0000 0000, stopped"

/* The modules are F2, F0, "F0 F1", 10, 22 and "C1 C1 C0 AA", and two of them may be combined. */
typedef struct dp_rig {
    fake_port port; /* First, so that a hook of the port finds the rig in its `user`. */
    fake_drive drive;
    movifb_dp_slave_config config;
    movifb_dp_slave slave;
    dp_master master, other;
} dp_rig;

/* Returns the one rig, as new. Change its configuration, and then start it. */
dp_rig *dp_rig_prepare(void);

/* Initialises the slave, with no more memory than it must have, on the heap for ASan to watch. */
void dp_rig_start(dp_rig *rig);

/* Takes a started slave to a state. In DATA_EXCH the drive has DP_RUN, and its log is empty. */
void dp_rig_enter(dp_rig *rig, movifb_dp_state state);

/* All three steps. */
dp_rig *dp_rig_in(movifb_dp_state state);

#endif
