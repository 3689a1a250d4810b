/** @file
 * @defgroup cia402_node CiA 402 node
 * @ingroup devices
 * An axis as a CiA 402 drive on CANopen. The vendor's parameters are at 0x2000 + their index, which
 * must lie outside 0x6000 to 0x67FF. A change of its drive's `access` or `volatile_writes` counts
 * from the next SDO request or NMT command.
 * @{ */
#ifndef MOVIFB_DEVICES_CIA402_NODE_H
#define MOVIFB_DEVICES_CIA402_NODE_H

#include "movifb/canopen/node.h"
#include "movifb/cia402/profile.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The sizes of the memory that a node brings. */
enum movifb_cia402_node_constant {
    MOVIFB_CIA402_PDOS = 6,           /**< The PDOs in each direction. */
    MOVIFB_CIA402_CONSUMERS = 2,      /**< The entries of 1016. */
    MOVIFB_CIA402_ERRORS = 8,         /**< The entries of 1003, and the faults that show at once. */
    MOVIFB_CIA402_DOWNLOAD_BYTES = 64 /**< The longest string that a master can write. */
};

/** A node's configuration. It stays in place while the node runs. */
typedef struct movifb_cia402_node_config {
    movifb_axis *axis;       /**< An axis that has been initialised. */
    const movifb_port *port; /**< Needs `now_us` and `send_frame`. */
    uint8_t node_id;         /**< 1 to 127. */
    uint8_t source;          /**< Its number on the axis; by default #MOVIFB_SOURCE_CANOPEN. */
    /** Who it is. By default `device_type` is a frequency converter's if vl is the only mode, and
     * otherwise a servo's. */
    movifb_canopen_identity identity;
    /** At least one, such as `&movifb_cia402_vl`. The first is in force after a reset. */
    const movifb_cia402_mode *modes[MOVIFB_CIA402_MAX_MODES];

    /** The unit of every velocity but vl's, in 0.001 rpm; by default 1000. */
    uint16_t velocity_unit_mrpm;
    /** Optional: those that the controller knows, ending with 0. By default 35 and 37. */
    const int8_t *homing_methods;
    /** Optional: as movifb_canopen_node_config::bit_mapping. */
    const struct movifb_canopen_bit_calls *bit_mapping;

    void *user; /**< Passed to the callbacks. */
    /** Optional: changes the settings' defaults, at init and at each reset of the node. */
    void (*setup_settings)(void *user, movifb_cia402_settings *settings);
    /** Optional: as movifb_canopen_node_config::setup_pdo, after the profile's defaults. */
    void (*setup_pdo)(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo);
    /** Optional: as movifb_canopen_node_config::on_object. */
    uint32_t (*on_object)(void *user, movifb_canopen_object *object);
} movifb_cia402_node_config;

/** A node. */
typedef struct movifb_cia402_node {
    movifb_cia402 profile; /**< Its state, mode and settings, as of the last poll. */
    /** For movifb_canopen_node_report(), the EDS writer, the optional services and the ports. */
    movifb_canopen_node node;
    /** For movifb_canopen_node_find_flaw() after a failed init, and for the parameter list. */
    movifb_canopen_node_config node_config;

    /** @privatesection */
    const movifb_cia402_node_config *config;
    movifb_canopen_option option;
    movifb_canopen_profile mapping;
    movifb_drive drive;
    movifb_result (*pass_access)(void *user, movifb_access *access);
    uint16_t words[2];
    const movifb_fault *shown_faults[MOVIFB_CIA402_ERRORS];
    movifb_canopen_error errors[MOVIFB_CIA402_ERRORS];
    uint32_t history[MOVIFB_CIA402_ERRORS];
    movifb_canopen_consumer consumers[MOVIFB_CIA402_CONSUMERS];
    movifb_canopen_pdo pdos[2 * MOVIFB_CIA402_PDOS];
    uint8_t download_buffer[MOVIFB_CIA402_DOWNLOAD_BYTES];
} movifb_cia402_node;

/** Checks the configuration, and puts the node on the axis.
 * @return What movifb_canopen_node_init() does; #MOVIFB_ERR_DRIVE without an axis; or
 * #MOVIFB_ERR_SETTING for no mode, a source that is bad or taken, or a default from
 * `setup_settings` that a master could not write. */
movifb_result movifb_cia402_node_init(movifb_cia402_node *can,
                                      const movifb_cia402_node_config *config);

/** Takes one frame. It is the same as movifb_canopen_node_receive() with `node`. */
void movifb_cia402_node_receive(movifb_cia402_node *can, const movifb_can_frame *frame);

/** Does what is due, and returns the microseconds until the next poll. It is the same as
 * movifb_canopen_node_poll() with `node`. Call it after movifb_axis_poll(). */
uint32_t movifb_cia402_node_poll(movifb_cia402_node *can);

/** For movifb_canopen_store_config::profile: 0x1010.3 then stores the profile's settings. */
extern const struct movifb_canopen_stored_profile movifb_cia402_stored_settings;

/** The most bytes of their block. The communication objects need another, which is longer:
 * `MOVIFB_CANOPEN_STORE_BYTES(MOVIFB_CIA402_CONSUMERS, 2 * MOVIFB_CIA402_PDOS)`. */
#define MOVIFB_CIA402_STORE_BYTES 262U

#ifdef __cplusplus
}
#endif

/** @} */

#endif
