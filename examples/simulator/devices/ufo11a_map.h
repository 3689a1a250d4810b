/* The gateway's map in the state: its count at 65280, and its drives at 65280.1 to 65280.8. */
#ifndef MOVIFB_SIM_DEVICES_UFO11A_MAP_H
#define MOVIFB_SIM_DEVICES_UFO11A_MAP_H

#include <movifb/devices/ufo11a.h>

#include "state.h"

typedef enum map_presence {
    MAP_ABSENT,
    MAP_PRESENT,
    MAP_DAMAGED /* and logged */
} map_presence;

map_presence map_load(const sim_state *state, movifb_ufo11a_map *map);

/* `user` is the sim_state. */
bool map_store(void *user, const movifb_ufo11a_map *map);

/* Logs that the gateway refuses the stored map. */
void map_complain(const sim_state *state);

#endif
