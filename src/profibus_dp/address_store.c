/* Set_Slave_Add. Receive takes one request at a time, and poll stores it outside the lock. */
#include "../core/bytes.h"
#include "slave_parts.h"

/* Offsets in the request. */
enum {
    NEW_ADDRESS = 0,
    IDENT = 1,
    NO_MORE_CHANGES = 3,
    REQUEST_BYTES = 4
};

static bool take_request(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    movifb_dp_address_store *store = slave->config->address_store;
    const uint8_t *data = request->data;
    if (slave->live.state != MOVIFB_DP_WAIT_PRM) {
        return false;
    }
    movifb_dp_acknowledge(slave, request);
    if (request->length >= REQUEST_BYTES && data[NEW_ADDRESS] < HIGHEST_ADDRESS &&
        get_be16(data + IDENT) == slave->config->ident && !store->is_locked &&
        !store->has_request) {
        store->new_address = data[NEW_ADDRESS];
        store->will_lock = data[NO_MORE_CHANGES] != 0;
        store->has_request = true;
    }
    return true;
}

static void change_address(movifb_dp_slave *slave)
{
    movifb_dp_address_store *store = slave->config->address_store;
    movifb_dp_lock(slave);
    bool has_request = store->has_request;
    movifb_dp_unlock(slave);
    if (!has_request) {
        return;
    }
    bool is_stored =
        store->config->store(store->config->user, store->new_address, store->will_lock);
    movifb_dp_lock(slave);
    if (is_stored) {
        slave->status.address = slave->live.address = store->new_address;
        slave->recorded_request = NOTHING_RECORDED;
        store->is_locked = store->will_lock;
    }
    store->has_request = false;
    movifb_dp_unlock(slave);
}

movifb_result movifb_dp_address_store_init(movifb_dp_address_store *store,
                                           const movifb_dp_address_store_config *config)
{
    if (config->store == NULL) {
        return MOVIFB_ERR_DRIVE;
    }
    *store = (movifb_dp_address_store){.serve = take_request,
                                       .poll = change_address,
                                       .config = config,
                                       .is_locked = config->is_locked};
    return MOVIFB_OK;
}
