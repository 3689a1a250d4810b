/* What the parts of the UFO11A share. Each callback's user is the gateway. */
#ifndef MOVIFB_SRC_DEVICES_UFO11A_PARTS_H
#define MOVIFB_SRC_DEVICES_UFO11A_PARTS_H

#include "movifb/devices/ufo11a.h"

enum {
    UFO_OUTPUTS_INDEX = 0x3DB8,
    UFO_INPUTS_INDEX = 0x3E1C,
    UFO_REACTION_NONE = 0
};

static inline bool halts_sbus(uint8_t fault)
{
    return (fault >= 17 && fault <= 25) || fault == 37 || fault == 45;
}

/* drives.c. NULL if there is none, or the SBus is halted. */
const movifb_drive *movifb_ufo11a_drive_at(const movifb_ufo11a *gateway, uint8_t address);
bool movifb_ufo11a_is_valid_map(const movifb_ufo11a_map *map);
void movifb_ufo11a_set_outputs(void *user, const uint16_t *words, size_t count);
void movifb_ufo11a_get_inputs(void *user, uint16_t *words, size_t count);
void movifb_ufo11a_on_event(void *user, movifb_event event);
/* Sends the mapped drives zeros, which begins their cyclic data. */
void movifb_ufo11a_attach_drives(movifb_ufo11a *gateway);
/* Zeroes the words of drives that answer again, so that only newer ones can start them. */
void movifb_ufo11a_readmit_drives(movifb_ufo11a *gateway);

/* errors.c */
void movifb_ufo11a_watch(movifb_ufo11a *gateway);
/* Errors that are still present will be sent again. */
void movifb_ufo11a_forget_emergencies(movifb_ufo11a *gateway);

/* autosetup.c */
void movifb_ufo11a_poll_autosetup(movifb_ufo11a *gateway, uint32_t now_us, uint32_t *idle_us);

/* params.c: sets up own_params and parameters. */
movifb_result movifb_ufo11a_load_params(movifb_ufo11a *gateway);
/* Puts the values into effect after they were loaded. */
void movifb_ufo11a_obey_params(movifb_ufo11a *gateway);

/* objects.c */
void movifb_ufo11a_setup_pdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo);
uint32_t movifb_ufo11a_on_object(void *user, movifb_canopen_object *object);

#endif
