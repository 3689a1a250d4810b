/* A drive's place in the gateway's buffers, as people write it: "outputs 1-3, inputs 4, status 4".
 * Words count from 1, as PO1 and PI1 do. */
#ifndef MOVIFB_SIM_DEVICES_UFO11A_ROUTE_H
#define MOVIFB_SIM_DEVICES_UFO11A_ROUTE_H

#include <movifb/devices/ufo11a.h>

#include "log.h"

/* Fills in all but the address. Returns NULL, or what is wrong. */
const char *route_parse(movifb_ufo11a_route_v2 *route, const char *chars);

void text_add_route(text *line, const movifb_ufo11a_route_v2 *route);

#endif
