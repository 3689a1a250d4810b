/* A drive's registers, whatever the transport: which block a request is for, and reading it. */
#ifndef MOVIFB_SRC_MODBUS_DRIVE_MAP_H
#define MOVIFB_SRC_MODBUS_DRIVE_MAP_H

#include "movifb/modbus/drive.h"

/* Checks the drive, the settings, and that no two things share a register. Then it prepares all but
 * the map's `command`, and all but the callbacks of its server's configuration. */
movifb_result movifb_modbus_map_init(movifb_modbus_map *map, movifb_modbus_server_config *server,
                                     const movifb_modbus_drive_config *config);

/* As a movifb_modbus_handler, for a request whose first byte arrived at that time. */
movifb_modbus_exception movifb_modbus_map_serve(movifb_modbus_map *map,
                                                movifb_modbus_request *request, uint16_t *words,
                                                uint32_t arrived_us);

/* As a server's `on_news`. */
void movifb_modbus_map_take_news(movifb_modbus_map *map, uint8_t news,
                                 const movifb_modbus_request *request, const uint16_t *words,
                                 uint32_t arrived_us);

/* For a request that is refused: if it writes outputs, they may have been a stop. */
void movifb_modbus_map_drop_outputs(movifb_modbus_map *map, const movifb_modbus_request *request,
                                    const uint16_t *words);

#endif
