/** @file
 * @defgroup ufo11a SEW UFO11A
 * @ingroup devices
 * A CANopen gateway for up to eight drives, which it reaches as drive objects: see @ref sbus.
 *
 * A drive's first input word is its status word 1. Guarding and the heartbeat are off until the
 * master sets them, and until then a lost master leaves the drives running.
 * @{ */
#ifndef MOVIFB_DEVICES_UFO11A_H
#define MOVIFB_DEVICES_UFO11A_H

#include "movifb/canopen/eds.h"
#include "movifb/core/led.h"
#include "movifb/movilink/sbus.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Sizes. */
enum movifb_ufo11a_size {
    MOVIFB_UFO11A_DRIVES = 8, /**< The most drives. */
    MOVIFB_UFO11A_PDOS = 8,   /**< The PDOs in each direction. */
    MOVIFB_UFO11A_WORDS = 24  /**< The buffer words in each direction. */
};

/** One drive's place in the buffers. */
typedef struct movifb_ufo11a_route {
    uint8_t address;     /**< Its SBus address, 1 to 63. */
    uint8_t words;       /**< 1 to 3, in each direction. */
    uint8_t output_word; /**< Its first output word, from 0. Drives may share them. */
    uint8_t input_word;  /**< Its first input word, from 0. Drives may not share them. */
} movifb_ufo11a_route;

/** Which words go to which drive. It is 34 plain bytes, which may be stored as they are. */
typedef struct movifb_ufo11a_map {
    uint8_t count;     /**< The drives. */
    uint8_t is_expert; /**< 0 if autosetup made it. Otherwise it lights the USER LED. */
    movifb_ufo11a_route routes[MOVIFB_UFO11A_DRIVES]; /**< The first `count` are in use. */
} movifb_ufo11a_map;

/** A UFO11A's configuration. */
typedef struct movifb_ufo11a_config {
    const movifb_port *port;      /**< The CANopen side. Needs `now_us` and `send_frame`. */
    const movifb_port *sbus_port; /**< Optional: its `set_rate` follows P816 (index 8603). */
    /** Optional: keeps the gateway's own parameters. Storing a value other than 0 at index 8594,
     * the factory setting, must forget them all; with `store_all`, that is called in its place. */
    const movifb_storage *storage;
    const movifb_ufo11a_map *map; /**< Optional: the map to start with, as it was stored. */
    const movifb_canopen_identity *identity; /**< Optional: replaces SEW's. */
    uint32_t bits_per_second; /**< The switch: 125, 250, 500 (the default) or 1000 kbit/s. */
    uint8_t node_id;          /**< The switch: 1 to 63. The real unit leaves the factory with 63. */
    uint8_t process_words; /**< The switch: 0 to 24, and more counts as 24. The factory sets 12. */
    void *drives;          /**< Passed to `drive_at`. */
    /** Returns the drive at an SBus address, or NULL. See movifb_sbus_master_drive(). */
    const movifb_drive *(*drive_at)(void *drives, uint8_t address);
    void *user; /**< Passed to `store_map`. */
    /** Optional: stores a new map, which counts only if this returns true. */
    bool (*store_map)(void *user, const movifb_ufo11a_map *map);
} movifb_ufo11a_config;

/** The six LEDs. */
typedef struct movifb_ufo11a_leds {
    movifb_led comm;      /**< Green: blinks on traffic. */
    movifb_led guard;     /**< On while guarding or a consumer is set; flashing on a timeout. */
    movifb_led state;     /**< Green: flashing in pre-operational, on in operational. */
    movifb_led bus_fault; /**< Red: flashing when error-passive, on at bus-off. */
    /** Red: blinking in autosetup, flashing on a gateway fault, on while drives are missing. */
    movifb_led system_fault;
    movifb_led user; /**< Green: on with an expert map. */
} movifb_ufo11a_leds;

/** A UFO11A. */
typedef struct movifb_ufo11a {
    movifb_canopen_node node; /**< The stack underneath: its state, and the controller's news. */
    /** Parameters as the bus sees them: subindex 0 is the gateway, and 1 to 63 are the drives. */
    movifb_drive parameters;
    movifb_ufo11a_map map; /**< For reading: the map in force. */
    bool is_in_autosetup;  /**< For reading. */

    /** @privatesection */
    const movifb_ufo11a_config *config;
    movifb_canopen_node_config node_config;
    movifb_params own_params;
    movifb_storage own_storage;
    struct movifb_ufo11a_values {
        uint16_t words[2 * MOVIFB_UFO11A_WORDS];
        uint16_t status, word_count, node_id, factory_setting, rs485_timeout, sbus_rate, reaction,
            reset;
        uint32_t bits_per_second, life_time_ms;
    } values;
    movifb_canopen_pdo pdos[2 * MOVIFB_UFO11A_PDOS];
    movifb_canopen_consumer consumer;
    movifb_canopen_error own_error;
    struct movifb_ufo11a_watch {
        movifb_canopen_error fault, supply;
    } watches[MOVIFB_UFO11A_DRIVES];
    movifb_job probes[16];
    movifb_ufo11a_map found;
    uint32_t comm_due_us, batch_due_us, sbus_bits_per_second;
    uint16_t traffic;
    uint8_t fault, next_address, missing_routes, returned_routes;
    bool is_batch_started, shows_traffic, misses_drives, is_off_bus;
} movifb_ufo11a;

/** Checks the configuration, loads the gateway's parameters, and sends the mapped drives zeros.
 * After #MOVIFB_ERR_ADDRESS it stays off the bus, and only movifb_ufo11a_get_leds() may be called,
 * to show that. */
movifb_result movifb_ufo11a_init(movifb_ufo11a *gateway, const movifb_ufo11a_config *config);

/** As movifb_canopen_node_receive(). */
void movifb_ufo11a_receive(movifb_ufo11a *gateway, const movifb_can_frame *frame);

/** As movifb_canopen_node_poll(). It also watches the drives and runs autosetup. */
uint32_t movifb_ufo11a_poll(movifb_ufo11a *gateway);

/** The autosetup switch has gone on. The old map stays in force until the scan is complete; if the
 * new one cannot be stored, the gateway has fault 25.
 * @return #MOVIFB_OK, #MOVIFB_ERR_BUSY during autosetup, or #MOVIFB_ERR_WRONG_STATE while a fault
 * halts the SBus. */
movifb_result movifb_ufo11a_autosetup(movifb_ufo11a *gateway);

/** Stores a map and puts it into effect. If it differs from the old one, all outputs go to zero.
 * @return #MOVIFB_OK; or, with nothing changed, #MOVIFB_ERR_MAPPING, #MOVIFB_ERR_NOT_STORED,
 * or #MOVIFB_ERR_BUSY during autosetup. */
movifb_result movifb_ufo11a_set_map(movifb_ufo11a *gateway, const movifb_ufo11a_map *map);

/** Raises a fault of the gateway itself, or resets it with 0. Faults 17 to 25, 37 and 45 send the
 * drives zeros and halt the SBus; such a fault stays until it is reset. */
void movifb_ufo11a_set_fault(movifb_ufo11a *gateway, uint8_t number);

/** Returns what the LEDs show, as of the last poll. */
movifb_ufo11a_leds movifb_ufo11a_get_leds(const movifb_ufo11a *gateway);

/** Writes the EDS file with SEW's names. For others, give `node` to movifb_canopen_write_eds(). */
movifb_result movifb_ufo11a_write_eds(movifb_ufo11a *gateway, const movifb_writer *writer);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
