/* Between the buffers and the drives. Each callback's user is the gateway. */
#ifndef MOVIFB_SRC_DEVICES_UFO11A_DRIVES_H
#define MOVIFB_SRC_DEVICES_UFO11A_DRIVES_H

#include "movifb/devices/ufo11a.h"

static inline bool halts_sbus(uint8_t fault)
{
    return (fault >= 17 && fault <= 25) || fault == 37 || fault == 45;
}

/* NULL if there is none, or the SBus is halted. */
const movifb_drive *movifb_ufo11a_drive_at(const movifb_ufo11a *gateway, uint8_t address);
void movifb_ufo11a_set_outputs(void *user, const uint16_t *words, size_t count);
void movifb_ufo11a_get_inputs(void *user, uint16_t *words, size_t count);
void movifb_ufo11a_tell_drives(const movifb_ufo11a *gateway, movifb_event event);

/* As movifb_ufo11a_set_map_v2(). With `may_lose_places`, `store_map` may store it without the
 * places of the status words. */
movifb_result movifb_ufo11a_take_map(movifb_ufo11a *gateway, const movifb_ufo11a_map_v2 *map,
                                     bool may_lose_places);

/* Sends the mapped drives zeros, which begins their cyclic data. */
void movifb_ufo11a_attach_drives(movifb_ufo11a *gateway);

/* Zeroes the words of drives that answer again, so that only newer ones can start them. */
void movifb_ufo11a_readmit_drives(movifb_ufo11a *gateway);

#endif
