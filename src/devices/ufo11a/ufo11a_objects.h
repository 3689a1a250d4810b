/* Where the gateway's dictionary differs from the generic node's. The user is the gateway. */
#ifndef MOVIFB_SRC_DEVICES_UFO11A_OBJECTS_H
#define MOVIFB_SRC_DEVICES_UFO11A_OBJECTS_H

#include "movifb/devices/ufo11a.h"

enum {
    UFO_OUTPUTS_INDEX = 0x3DB8,
    UFO_INPUTS_INDEX = 0x3E1C
};

void movifb_ufo11a_setup_pdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo);
uint32_t movifb_ufo11a_on_object(void *user, movifb_canopen_object *object);

#endif
