/** @file
 * @defgroup dp_address_store Set_Slave_Add
 * @ingroup profibus_dp
 * Lets a master change the slave's address.
 *
 * Initialise a #movifb_dp_address_store and name it in movifb_dp_slave_config::address_store.
 * @{ */
#ifndef MOVIFB_PROFIBUS_DP_ADDRESS_STORE_H
#define MOVIFB_PROFIBUS_DP_ADDRESS_STORE_H

#include "movifb/profibus_dp/slave.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The configuration of Set_Slave_Add. */
typedef struct movifb_dp_address_store_config {
    void *user; /**< Passed to `store`. */
    /** Stores what the next start must be given. Poll calls it, and the new address counts only if
     * it returns true. */
    bool (*store)(void *user, uint8_t address, bool is_locked);
    bool is_locked; /**< An earlier Set_Slave_Add has forbidden further changes. */
} movifb_dp_address_store_config;

/** Set_Slave_Add for one slave. */
typedef struct movifb_dp_address_store {
    /** @privatesection */
    void (*take_request)(struct movifb_dp_address_store *store, const movifb_fdl_frame *request,
                         uint16_t ident);
    bool (*store_request)(struct movifb_dp_address_store *store, const movifb_port *port,
                          uint8_t *address);
    const movifb_dp_address_store_config *config;
    uint8_t new_address;
    bool has_request, will_lock, is_locked;
} movifb_dp_address_store;

/** Checks the configuration. Call it before the slave's init. */
movifb_result movifb_dp_address_store_init(movifb_dp_address_store *store,
                                           const movifb_dp_address_store_config *config);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
