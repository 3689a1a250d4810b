/* The profile's objects in the node's SDOs and PDOs. */
#ifndef MOVIFB_SRC_DEVICES_CIA402_OBJECTS_H
#define MOVIFB_SRC_DEVICES_CIA402_OBJECTS_H

#include "movifb/devices/cia402_node.h"

#include "../../canopen/profile.h"

extern const movifb_canopen_profile_calls movifb_cia402_mapping_calls;

/* As `on_object` does. */
uint32_t movifb_cia402_serve(movifb_cia402_node *can, movifb_canopen_object *object);

/* Gives a PDO the profile's defaults. */
void movifb_cia402_map_by_default(movifb_cia402_node *can, unsigned number,
                                  movifb_canopen_pdo *pdo);

/* After the settings have changed. */
void movifb_cia402_follow_settings(movifb_cia402_node *can);

#endif
