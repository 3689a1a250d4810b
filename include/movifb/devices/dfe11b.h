/** @file
 * @defgroup dfe11b SEW DFE11B
 * @ingroup devices
 * A MOVIDRIVE on Modbus/TCP: ten process words and the MOVILINK channel.
 *
 * The drive keeps P819 (index 8606) and P831 (8610). If it lacks them, the timeout is 500 ms and
 * zeroes the outputs. The card serves P780 to P784 itself, at the unconfirmed indexes 8992 to 8997.
 * The IP stack is the platform's: it asks the card for its address, and reports back.
 * @{ */
#ifndef MOVIFB_DEVICES_DFE11B_H
#define MOVIFB_DEVICES_DFE11B_H

#include "movifb/core/led.h"
#include "movifb/modbus/drive.h"
#include "movifb/movilink/channel.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The clients served at once. */
#define MOVIFB_DFE11B_CONNECTIONS 8

/** The process words in each direction. */
#define MOVIFB_DFE11B_WORDS 10

/** An IPv4 set-up. 192.168.10.4 is 0xC0A80A04. */
typedef struct movifb_ip_settings {
    uint32_t address; /**< The card's address. */
    uint32_t mask;    /**< The subnet mask. */
    uint32_t gateway; /**< The default gateway, or 0. */
} movifb_ip_settings;

/** Where the address comes from. */
typedef enum movifb_addressing {
    MOVIFB_ADDRESS_STATIC, /**< Use the settings that are given. */
    MOVIFB_ADDRESS_DHCP,   /**< Run a DHCP client. */
    MOVIFB_ADDRESS_INVALID /**< The switch is at 255: stay off the network. */
} movifb_addressing;

/** What the platform reports of its network interface. */
typedef struct movifb_dfe11b_network {
    movifb_ip_settings settings; /**< What it uses now; all 0 while it has no address. */
    uint32_t bits_per_second;    /**< The link's speed, for P783; 0 without a link. */
    bool has_failed;             /**< It could not start, or has stopped working. */
} movifb_dfe11b_network;

/** The three LEDs. Of the status LED's three colours, only one shows at a time. */
typedef struct movifb_dfe11b_leds {
    movifb_led red;    /**< On after a failure, or with an invalid switch. */
    movifb_led yellow; /**< On until the first report, then flashing until there is an address. */
    movifb_led green;  /**< On while running. */
    /** Link/Activity, green: on with a link, and flashing for 200 ms after a Modbus request. */
    movifb_led link;
    movifb_led fast; /**< 100MBit, green: on with a link of at least 100 Mbit/s. */
} movifb_dfe11b_leds;

/** A DFE11B's configuration. */
typedef struct movifb_dfe11b_config {
    const movifb_port *port;         /**< Needs `now_us`, `send` and `close`. */
    const movifb_drive *drive;       /**< The drive. */
    movifb_modbus_identity identity; /**< Optional: replaces SEW's. It must fit one reply. */
    bool any_unit;                   /**< Serve every unit id, not just 0 and 0xFF. */
    uint8_t address_switch; /**< 1 to 254 replaces the address's last byte, and 0 leaves it. */
    bool dhcp_switch;       /**< DHCP overrides the parameters and the other switch. */
    uint8_t mac[6];         /**< Shown in P784. */
    const movifb_storage *storage; /**< Optional: keeps P780 to P782. */
    bool keeps_place_for_master; /**< As in #movifb_modbus_drive_config; the real card does not. */
} movifb_dfe11b_config;

/** A DFE11B. */
typedef struct movifb_dfe11b {
    /** The stack underneath. Open and close connections on its `server`. */
    movifb_modbus_drive slave;
    /** The card's parameters in front of the drive's, as the bus sees them: for a keypad. */
    movifb_drive parameters;

    /** @privatesection */
    movifb_modbus_drive_config slave_config;
    movifb_modbus_connection connections[MOVIFB_DFE11B_CONNECTIONS];
    movifb_movilink_channel channels[MOVIFB_DFE11B_CONNECTIONS];
    bool has_asked[MOVIFB_DFE11B_CONNECTIONS];
    uint8_t latest_reply[MOVIFB_MOVILINK_BYTES];
    uint32_t channel_idle_us;
    uint32_t timeout_ms;
    movifb_params own_params;
    struct movifb_dfe11b_values {
        movifb_ip_settings settings;
        uint32_t bits_per_second, mac_high, mac_low;
    } values;
    movifb_ip_settings in_force;
    uint32_t seen_requests, activity_due_us;
    uint8_t address_switch;
    bool uses_dhcp, is_started, has_address, has_failed, shows_activity;
} movifb_dfe11b;

/** Checks the configuration and starts with no connections. */
movifb_result movifb_dfe11b_init(movifb_dfe11b *card, const movifb_dfe11b_config *config);

/** As movifb_modbus_server_receive(). */
size_t movifb_dfe11b_receive(movifb_dfe11b *card, uint8_t connection, const uint8_t *bytes,
                             size_t count);

/** Watches the timeout and finishes slow services. Returns the microseconds until the next poll. */
uint32_t movifb_dfe11b_poll(movifb_dfe11b *card);

/** Says how the platform must set up its interface, and fills in the static settings or the last
 * lease. A change of P780 to P782 shows here only after the next init. */
movifb_addressing movifb_dfe11b_get_address(const movifb_dfe11b *card,
                                            movifb_ip_settings *settings);

/** Takes the platform's news, once its IP stack runs and after each change. Under DHCP, P780 to
 * P782 then show the lease. */
void movifb_dfe11b_report(movifb_dfe11b *card, const movifb_dfe11b_network *network);

/** Returns what the LEDs show, as of the last report and poll. */
movifb_dfe11b_leds movifb_dfe11b_get_leds(const movifb_dfe11b *card);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
