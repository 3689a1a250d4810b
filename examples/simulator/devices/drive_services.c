#include "drive_services.h"

#include <movifb/devices/cia402_node.h>
#include <string.h>

#include "drive_blocks.h"

enum {
    DOMAIN_INDEX = 0x3000,
    /* TCP and ptys have no bit timing, but an interface may run at any rate. */
    VIRTUAL_GAP_US = 1
};

enum {
    COMMUNICATION_BLOCK,
    LSS_BLOCK,
    PROFILE_BLOCK
};

static uint32_t begin(void *user, bool is_write, uint32_t *size)
{
    drive_domain *domain = user;
    domain->is_written = is_write;
    domain->copies[!domain->live].length = 0;
    if (!is_write) {
        *size = domain->copies[domain->live].length;
    }
    return *size > DOMAIN_BYTES && *size != MOVIFB_CANOPEN_UNKNOWN_SIZE ? MOVIFB_ABORT_TOO_LONG : 0;
}

static uint32_t take(void *user, uint32_t offset, const uint8_t *bytes, size_t count)
{
    drive_domain *domain = user;
    struct domain_copy *spare = &domain->copies[!domain->live];
    if (count > DOMAIN_BYTES - offset) {
        return MOVIFB_ABORT_TOO_LONG;
    }
    memcpy(spare->bytes + offset, bytes, count);
    spare->length = offset + (uint32_t)count;
    return 0;
}

static uint32_t give(void *user, uint32_t offset, uint8_t *bytes, size_t count)
{
    const drive_domain *domain = user;
    memcpy(bytes, domain->copies[domain->live].bytes + offset, count);
    return 0;
}

static uint32_t end(void *user, bool is_complete)
{
    drive_domain *domain = user;
    if (is_complete && domain->is_written) {
        domain->live = !domain->live;
    }
    return 0;
}

static void set_rate(void *user, uint32_t bits_per_second)
{
    (void)user;
    log_event("LSS has set %u kbit/s; the simulator's interface keeps its own rate",
              (unsigned)(bits_per_second / 1000));
}

const movifb_port *services_port(drive_services *services, const movifb_port *port)
{
    services->port = *port;
    services->port.set_rate = set_rate;
    return &services->port;
}

static void configure(drive_services *services, sim_station *station)
{
    services->storage = blocks_in_state(&station->state);
    services->lss_config =
        (movifb_canopen_lss_config){.storage = &services->storage,
                                    .block = LSS_BLOCK,
                                    .starts_unconfigured = station->address > HIGHEST_NODE_ID};
    services->store_config =
        (movifb_canopen_store_config){.storage = &services->storage,
                                      .block = COMMUNICATION_BLOCK,
                                      .buffer = services->buffer,
                                      .buffer_bytes = sizeof services->buffer,
                                      .profile = &movifb_cia402_stored_settings,
                                      .profile_block = PROFILE_BLOCK};
    services->domain = (movifb_canopen_domain){.index = DOMAIN_INDEX,
                                               .name = "Scratch data",
                                               .user = &services->content,
                                               .begin = begin,
                                               .write = take,
                                               .read = give,
                                               .end = end};
    services->transfer_config = (movifb_canopen_transfer_config){
        .buffer = services->buffer,
        .buffer_bytes = sizeof services->buffer,
        .segment_gap_us = station->options->can != NULL ? 0 : VIRTUAL_GAP_US,
        .domains = &services->domain,
        .domain_count = 1};
}

movifb_result services_add(drive_services *services, movifb_canopen_node *node,
                           sim_station *station)
{
    configure(services, station);
    movifb_canopen_add_sync(node, &services->sync);
    movifb_result result = movifb_canopen_add_lss(node, &services->lss, &services->lss_config);
    if (result == MOVIFB_OK) {
        result = movifb_canopen_add_transfer(node, &services->transfer, &services->transfer_config);
    }
    if (result == MOVIFB_OK) {
        result = movifb_canopen_add_store(node, &services->store, &services->store_config);
    }
    uint8_t given = station->address > HIGHEST_NODE_ID ? (uint8_t)MOVIFB_CANOPEN_UNCONFIGURED
                                                       : station->address;
    if (result == MOVIFB_OK && services->lss.node_id != given) {
        log_event("the node id is %u, which LSS has stored", services->lss.node_id);
    }
    return result;
}
