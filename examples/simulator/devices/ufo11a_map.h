/* The gateway's map in the state: its count at 65280, and its drives at 65280.1 to 65280.8. */
#ifndef MOVIFB_SIM_DEVICES_UFO11A_MAP_H
#define MOVIFB_SIM_DEVICES_UFO11A_MAP_H

#include <movifb/devices/ufo11a.h>

typedef enum map_presence {
    MAP_ABSENT,
    MAP_PRESENT,
    MAP_DAMAGED /* and logged */
} map_presence;

map_presence map_load(movifb_ufo11a_map *map);

bool map_store(void *user, const movifb_ufo11a_map *map);

/* Logs that the gateway refuses the stored map. */
void map_complain(void);

#endif
