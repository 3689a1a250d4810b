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

/** Stores what the next start must be given. Poll calls it, and the new address counts only if it
 * returns true. */
typedef bool movifb_dp_store_address(void *user, uint8_t address, bool is_locked);

/** Set_Slave_Add for one slave. */
typedef struct movifb_dp_address_store {
    /** @privatesection */
    bool (*serve)(movifb_dp_slave *slave, const movifb_fdl_frame *request);
    void (*poll)(movifb_dp_slave *slave);
    movifb_dp_store_address *save;
    void *user;
    uint8_t new_address;
    bool has_request, will_lock, is_locked;
} movifb_dp_address_store;

/** Prepares the service. Call it before the slave's init.
 * @param store The service.
 * @param save Stores a new address.
 * @param user Passed to `save`.
 * @param is_locked An earlier Set_Slave_Add has forbidden further changes.
 * @return #MOVIFB_OK, or #MOVIFB_ERR_DRIVE without `save`. */
movifb_result movifb_dp_address_store_init(movifb_dp_address_store *store,
                                           movifb_dp_store_address *save, void *user,
                                           bool is_locked);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
