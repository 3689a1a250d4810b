/* The map's two formats. Only the second is used beyond this file. */
#ifndef MOVIFB_SRC_DEVICES_UFO11A_MAPS_H
#define MOVIFB_SRC_DEVICES_UFO11A_MAPS_H

#include "movifb/devices/ufo11a.h"

/* Values of status_place. */
enum {
    NO_STATUS = 0,
    STATUS_FIRST = 1
};

bool movifb_ufo11a_is_valid_map(const movifb_ufo11a_map_v2 *map);

/* Loses nothing, and keeps a bad map bad. */
void movifb_ufo11a_upgrade_map(movifb_ufo11a_map_v2 *upgraded, const movifb_ufo11a_map *map);

/* Returns whether the routes in use have lost nothing. */
bool movifb_ufo11a_downgrade_map(movifb_ufo11a_map *downgraded, const movifb_ufo11a_map_v2 *map);

#endif
