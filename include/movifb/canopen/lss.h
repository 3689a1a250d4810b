/** @file
 * @defgroup canopen_lss LSS slave
 * @ingroup canopen
 * Lets a master find the node by its identity, and set its node id and bit rate, after CiA 305.
 * @{ */
#ifndef MOVIFB_CANOPEN_LSS_H
#define MOVIFB_CANOPEN_LSS_H

#include "movifb/canopen/node.h"
#include "movifb/canopen/storage.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The service's constants. */
enum {
    MOVIFB_CANOPEN_UNCONFIGURED = 0xFF, /**< In place of a node id: the node serves only LSS. */
    MOVIFB_CANOPEN_LSS_BYTES = 5        /**< The size of the stored block. */
};

/** The service's configuration. */
typedef struct movifb_canopen_lss_config {
    /** Optional: where the node id and the bit rate are kept. They win over the configured ones. */
    const movifb_canopen_storage *storage;
    uint8_t block;            /**< Their block there. */
    bool starts_unconfigured; /**< Unless an id is stored, have none, whatever `node_id` says. */
    uint32_t bits_per_second; /**< Optional: the rate to set at the start, unless one is stored. */
    /** Optional: says which of the standard rates a master may choose. By default that is all, or
     * none if the port has no `set_rate`. */
    bool (*supports_rate)(uint32_t bits_per_second);
} movifb_canopen_lss_config;

/** The service. Its public fields are for reading. */
typedef struct movifb_canopen_lss {
    /** @privatesection */
    movifb_canopen_option option;

    /** @publicsection */
    uint32_t bits_per_second; /**< The active rate, or 0 if the service has set none. */
    /** The active id, or #MOVIFB_CANOPEN_UNCONFIGURED. It is up to date when `setup_pdo` runs. */
    uint8_t node_id;

    /** @privatesection */
    uint8_t pending_id, pending_rate;
    uint8_t selected, identified, scanned; /* how far each of these sequences has come */
    uint8_t switch_step;
    bool is_configuring, is_storing, is_damaged, owes_reply;
    uint8_t reply_command;
    uint32_t reply_value;
    uint16_t switch_delay_ms;
    movifb_canopen_error error;
    const movifb_canopen_lss_config *config;
    movifb_canopen_timer switch_timer;
    movifb_canopen_saving saving;
} movifb_canopen_lss;

/** Adds the service, loads what is stored, and sets the port's rate. Call it once, after the node's
 * init and before its first poll.
 * @return #MOVIFB_OK; #MOVIFB_ERR_PORT for a storage that lacks a callback, or for
 * `bits_per_second` without `set_rate`; or #MOVIFB_ERR_SETTING for a block that is taken. */
movifb_result movifb_canopen_add_lss(movifb_canopen_node *node, movifb_canopen_lss *lss,
                                     const movifb_canopen_lss_config *config);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
