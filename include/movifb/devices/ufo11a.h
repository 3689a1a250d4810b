/** @file
 * @defgroup ufo11a SEW UFO11A
 * @ingroup devices
 * A CANopen gateway for up to eight drives, which it reaches as drive objects: see @ref sbus.
 *
 * Guarding and the heartbeat are off until the master sets them, and until then a lost master
 * leaves the drives running.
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

/** One drive's place in a #movifb_ufo11a_map. Its first input word is its status word 1. */
typedef struct movifb_ufo11a_route {
    uint8_t address;     /**< Its SBus address, 1 to 63. */
    uint8_t words;       /**< 1 to 3, in each direction. */
    uint8_t output_word; /**< Its first output word, from 0. Drives may share them. */
    uint8_t input_word;  /**< Its first input word, from 0. Drives may not share them. */
} movifb_ufo11a_route;

/** The first format of the map: 34 plain bytes, which may be stored as they are. The gateway turns
 * it into a #movifb_ufo11a_map_v2, which new firmware should use. */
typedef struct movifb_ufo11a_map {
    uint8_t count;     /**< The drives. */
    uint8_t is_expert; /**< 0 if autosetup made it. Otherwise it lights the USER LED. */
    movifb_ufo11a_route routes[MOVIFB_UFO11A_DRIVES]; /**< The first `count` are in use. */
} movifb_ufo11a_map;

/** The first byte of a #movifb_ufo11a_map_v2. No #movifb_ufo11a_map begins with it. */
#define MOVIFB_UFO11A_MAP_V2 0x82

/** One drive's place in the buffers. */
typedef struct movifb_ufo11a_route_v2 {
    uint8_t address;      /**< Its SBus address, 1 to 63. */
    uint8_t output_word;  /**< Its first output word, from 0. Drives may share them. */
    uint8_t output_words; /**< 1 to 3. With more inputs than that, zeros make up the number. */
    uint8_t input_word;   /**< Its first input word, from 0. Drives may not share them. */
    uint8_t input_words;  /**< 1 to 3. */
    /** Which of its inputs is status word 1: 1 to `input_words`, for PI1 to PI3. With 0 it has
     * none, and its faults send no emergency. */
    uint8_t status_place;
} movifb_ufo11a_route_v2;

/** Which words go to which drive. It is 51 plain bytes, which may be stored as they are. */
typedef struct movifb_ufo11a_map_v2 {
    uint8_t format;    /**< #MOVIFB_UFO11A_MAP_V2. */
    uint8_t count;     /**< The drives. */
    uint8_t is_expert; /**< 0 if autosetup made it. Otherwise it lights the USER LED. */
    movifb_ufo11a_route_v2 routes[MOVIFB_UFO11A_DRIVES]; /**< The first `count` are in use. */
} movifb_ufo11a_map_v2;

/** A UFO11A's configuration. */
typedef struct movifb_ufo11a_config {
    const movifb_port *port;      /**< The CANopen side. Needs `now_us` and `send_frame`. */
    const movifb_port *sbus_port; /**< Optional: its `set_rate` follows P816 (index 8603). */
    /** Optional: keeps the gateway's own parameters. Storing a value other than 0 at index 8594,
     * the factory setting, must forget them all; with `store_all`, that is called in its place. */
    const movifb_storage *storage;
    const movifb_ufo11a_map *map;            /**< Optional: as `map_v2`, in the first format. */
    const movifb_canopen_identity *identity; /**< Optional: replaces SEW's. */
    uint32_t bits_per_second; /**< The switch: 125, 250, 500 (the default) or 1000 kbit/s. */
    uint8_t node_id;          /**< The switch: 1 to 63. The real unit leaves the factory with 63. */
    uint8_t process_words; /**< The switch: 0 to 24, and more counts as 24. The factory sets 12. */
    void *drives;          /**< Passed to `drive_at`. */
    /** Returns the drive at an SBus address, or NULL. See movifb_sbus_master_drive(). */
    const movifb_drive *(*drive_at)(void *drives, uint8_t address);
    void *user; /**< Passed to `store_map` and `store_map_v2`. */
    /** Optional: as `store_map_v2`, in the first format. That has no room for the status words'
     * places, so those that autosetup finds last only until the next start. */
    bool (*store_map)(void *user, const movifb_ufo11a_map *map);
    /** Optional: the map to start with, as it was stored. It comes before `map`. */
    const movifb_ufo11a_map_v2 *map_v2;
    /** Optional: stores a new map, which counts only if this returns true. With it, `store_map` is
     * never called. */
    bool (*store_map_v2)(void *user, const movifb_ufo11a_map_v2 *map);
    /** Optional: what P015 (index 8328) read at the last power-off. It counts on from there. */
    uint32_t seconds_on;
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
    /** For reading: `map_v2` in the first format, with the shorter of each drive's lengths. */
    movifb_ufo11a_map map;
    bool is_in_autosetup;        /**< For reading. */
    movifb_ufo11a_map_v2 map_v2; /**< For reading: the map in force. */

    /** @privatesection */
    const movifb_ufo11a_config *config;
    movifb_canopen_node_config node_config;
    movifb_params own_params;
    movifb_storage own_storage;
    struct movifb_ufo11a_values {
        uint16_t words[2 * MOVIFB_UFO11A_WORDS];
        uint16_t status, word_count, node_id, factory_setting, rs485_timeout, sbus_rate, reaction,
            reset;
        uint32_t bits_per_second, life_time_ms, seconds_on;
    } values;
    movifb_canopen_pdo pdos[2 * MOVIFB_UFO11A_PDOS];
    movifb_canopen_consumer consumer;
    movifb_canopen_error own_error;
    struct movifb_ufo11a_watch {
        movifb_canopen_error fault, supply;
    } watches[MOVIFB_UFO11A_DRIVES];
    movifb_job probe_jobs[16];
    struct movifb_ufo11a_probe {
        uint8_t question, status_place;
        bool has_asked, is_present, is_done;
    } probes[16];
    movifb_ufo11a_map_v2 found;
    uint32_t comm_due_us, batch_due_us, counted_us, sbus_bits_per_second;
    uint16_t traffic, statuses[MOVIFB_UFO11A_DRIVES];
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

/** The autosetup switch has gone on. It finds the drives, and in each one's P873 to P875 the place
 * of its status word. The old map stays in force until the scan is complete; if the new one cannot
 * be stored, the gateway has fault 25.
 * @return #MOVIFB_OK, #MOVIFB_ERR_BUSY during autosetup, or #MOVIFB_ERR_WRONG_STATE while a fault
 * halts the SBus. */
movifb_result movifb_ufo11a_autosetup(movifb_ufo11a *gateway);

/** Stores a map and puts it into effect. If it differs from the old one, all outputs go to zero.
 * @return #MOVIFB_OK; or, with nothing changed, #MOVIFB_ERR_MAPPING, #MOVIFB_ERR_NOT_STORED,
 * or #MOVIFB_ERR_BUSY during autosetup. A map that does not fit the first format is not stored if
 * there is only `store_map`. */
movifb_result movifb_ufo11a_set_map_v2(movifb_ufo11a *gateway, const movifb_ufo11a_map_v2 *map);

/** As movifb_ufo11a_set_map_v2(), for a map in the first format. */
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
