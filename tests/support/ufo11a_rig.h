/* A UFO11A as node 3, with 12 words, and fake drives that are mapped at the addresses 1 to 4. */
#ifndef MOVIFB_TEST_UFO11A_RIG_H
#define MOVIFB_TEST_UFO11A_RIG_H

#include "can_bus.h"
#include "fake_drive.h"

#include "movifb/devices/ufo11a.h"

typedef struct ufo11a_rig {
    can_bus bus;
    movifb_ufo11a gateway;
    movifb_ufo11a_config config;
    fake_drive drives[MOVIFB_SBUS_MAX_ADDRESS + 1]; /* By address. The first lends its storage. */
    bool is_present[MOVIFB_SBUS_MAX_ADDRESS + 1];
    movifb_ufo11a_map stored_map;
    bool refuses_maps;
    movifb_sbus_master master;
    movifb_sbus_slave slaves[4];
} ufo11a_rig;

/* Fills in the configuration, which a test may then change. Drive A reports 0206 000A 00A0. */
void ufo11a_rig_configure(ufo11a_rig *rig);

/* Initialises the gateway, takes its boot-up, and clears the drives' logs. */
void ufo11a_rig_boot(ufo11a_rig *rig);

/* The same, with the first four drives behind an SBus master. */
void ufo11a_rig_boot_on_an_sbus(ufo11a_rig *rig);

/* Enters operational, gives drive 1 the words 0006 05DC 0000, and clears the drives' logs. */
void ufo11a_rig_run(ufo11a_rig *rig);

/* Sends frames and a SYNC, and drops the TPDOs. */
void ufo11a_rig_cycle(ufo11a_rig *rig, const char *frames);

#endif
