/* The axis rig as a PROFIdrive drive at address 8 with ident 7FF2, under master 2. The control
 * loop runs one cycle in each poll. */
#ifndef MOVIFB_TEST_PROFIDRIVE_RIG_H
#define MOVIFB_TEST_PROFIDRIVE_RIG_H

#include "axis_rig.h"
#include "dpv1_master.h"

#include "movifb/devices/profidrive_dp.h"

/* Lock and a watchdog of 300 ms. The user data follow. */
#define PROFIDRIVE_PRM "88 1E 01 00 7FF2 00"

typedef struct profidrive_rig {
    fake_port port;
    axis_rig *motor;
    movifb_profidrive_dp_config config;
    movifb_profidrive_dp drive;
    dp_master master;
} profidrive_rig;

/* Returns the one rig, as new and waiting for Set_Prm. */
profidrive_rig *profidrive_rig_start(void);

/* Takes it to data exchange with DP-V1, and returns its master. */
dp_master *profidrive_rig_connect(profidrive_rig *rig, const char *identifiers);

#endif
