/** @file
 * @defgroup dfe11b SEW DFE11B
 * @ingroup devices
 * A MOVIDRIVE on Modbus/TCP: ten process words and the MOVILINK channel.
 *
 * The drive keeps P819 (index 8606) and P831 (8610). If it lacks them, the timeout is 500 ms and
 * zeroes the outputs.
 * @{ */
#ifndef MOVIFB_DEVICES_DFE11B_H
#define MOVIFB_DEVICES_DFE11B_H

#include "movifb/modbus/drive.h"
#include "movifb/movilink/channel.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The clients served at once. */
#define MOVIFB_DFE11B_CONNECTIONS 8

/** The process words in each direction. */
#define MOVIFB_DFE11B_WORDS 10

/** A DFE11B's configuration. */
typedef struct movifb_dfe11b_config {
    const movifb_port *port;         /**< Needs `now_us`, `send` and `close`. */
    const movifb_drive *drive;       /**< The drive. */
    movifb_modbus_identity identity; /**< Optional: replaces SEW's. It must fit one reply. */
    bool any_unit;                   /**< Serve every unit id, not just 0 and 0xFF. */
} movifb_dfe11b_config;

/** A DFE11B. */
typedef struct movifb_dfe11b {
    /** The stack underneath. Open and close connections on its `server`. */
    movifb_modbus_drive slave;

    /** @privatesection */
    movifb_modbus_drive_config slave_config;
    movifb_modbus_connection connections[MOVIFB_DFE11B_CONNECTIONS];
    movifb_movilink_channel channels[MOVIFB_DFE11B_CONNECTIONS];
    bool has_asked[MOVIFB_DFE11B_CONNECTIONS];
    uint8_t latest_reply[MOVIFB_MOVILINK_BYTES];
    uint32_t channel_idle_us;
    uint32_t timeout_ms;
} movifb_dfe11b;

/** Checks the configuration and starts with no connections. */
movifb_result movifb_dfe11b_init(movifb_dfe11b *card, const movifb_dfe11b_config *config);

/** As movifb_modbus_server_receive(). */
size_t movifb_dfe11b_receive(movifb_dfe11b *card, uint8_t connection, const uint8_t *bytes,
                             size_t count);

/** Watches the timeout and finishes slow services. Returns the microseconds until the next poll. */
uint32_t movifb_dfe11b_poll(movifb_dfe11b *card);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
