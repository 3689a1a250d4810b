/* The gateway's map in the state: a "drive" line for each drive. Format 1 has numbers in their
 * place: the count at 65280, and the drives at 65280.1 to 65280.8. */
#ifndef MOVIFB_SIM_DEVICES_UFO11A_MAP_H
#define MOVIFB_SIM_DEVICES_UFO11A_MAP_H

#include <movifb/devices/ufo11a.h>

#include "state.h"

typedef struct stored_map {
    movifb_ufo11a_map of_numbers;
    movifb_ufo11a_map_v2 of_lines;
} stored_map;

/* Points the configuration at the state's map, if there is one. Logs why it is damaged. */
bool map_load(const sim_state *state, stored_map *map, movifb_ufo11a_config *config);

/* `user` is the sim_state. A file keeps its numbers for as long as they can hold the map. */
bool map_store(void *user, const movifb_ufo11a_map_v2 *map);

/* Logs that the gateway refuses the map of numbers. One of lines has been checked by then. */
void map_complain(const sim_state *state);

#endif
