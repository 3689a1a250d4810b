/* Set_Slave_Add. Receive takes one request at a time, and poll stores it outside the lock. */
#include "movifb/profibus_dp/address_store.h"

#include "../core/bytes.h"
#include "lock.h"

/* Offsets in the request. */
enum {
    NEW_ADDRESS = 0,
    IDENT = 1,
    NO_MORE_CHANGES = 3,
    REQUEST_BYTES = 4
};

enum {
    HIGHEST_NEW_ADDRESS = 125
};

static void take_request(movifb_dp_address_store *store, const movifb_fdl_frame *request,
                         uint16_t ident)
{
    const uint8_t *data = request->data;
    if (request->length >= REQUEST_BYTES && data[NEW_ADDRESS] <= HIGHEST_NEW_ADDRESS &&
        get_be16(data + IDENT) == ident && !store->is_locked && !store->has_request) {
        store->new_address = data[NEW_ADDRESS];
        store->will_lock = data[NO_MORE_CHANGES] != 0;
        store->has_request = true;
    }
}

/* True if it has stored a new address, which the slave must then take. */
static bool store_request(movifb_dp_address_store *store, const movifb_port *port, uint8_t *address)
{
    movifb_dp_lock(port);
    bool has_request = store->has_request;
    movifb_dp_unlock(port);
    if (!has_request) {
        return false;
    }
    *address = store->new_address;
    bool is_stored = store->config->store(store->config->user, *address, store->will_lock);
    movifb_dp_lock(port);
    store->is_locked = is_stored && store->will_lock;
    store->has_request = false;
    movifb_dp_unlock(port);
    return is_stored;
}

movifb_result movifb_dp_address_store_init(movifb_dp_address_store *store,
                                           const movifb_dp_address_store_config *config)
{
    if (config->store == NULL) {
        return MOVIFB_ERR_DRIVE;
    }
    *store = (movifb_dp_address_store){.take_request = take_request,
                                       .store_request = store_request,
                                       .config = config,
                                       .is_locked = config->is_locked};
    return MOVIFB_OK;
}
