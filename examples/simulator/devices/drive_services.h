/* The generic drive's optional CANopen services, and its DOMAIN. */
#ifndef MOVIFB_SIM_DEVICES_DRIVE_SERVICES_H
#define MOVIFB_SIM_DEVICES_DRIVE_SERVICES_H

#include <movifb/canopen/lss.h>
#include <movifb/canopen/store.h>
#include <movifb/canopen/sync.h>
#include <movifb/canopen/transfer.h>

#include "station.h"

enum {
    HIGHEST_NODE_ID = 127,
    DOMAIN_BYTES = 64 * 1024,
    FULL_BLOCK_BYTES = 127 * 7
};

/* A download goes to the spare copy, so that one that fails leaves the old content. */
typedef struct drive_domain {
    struct domain_copy {
        uint32_t length;
        uint8_t bytes[DOMAIN_BYTES];
    } copies[2];
    bool live, is_written;
} drive_domain;

typedef struct drive_services {
    movifb_port port;
    movifb_canopen_storage storage;
    movifb_canopen_sync sync;
    movifb_canopen_lss lss;
    movifb_canopen_lss_config lss_config;
    movifb_canopen_store store;
    movifb_canopen_store_config store_config;
    movifb_canopen_transfer transfer;
    movifb_canopen_transfer_config transfer_config;
    movifb_canopen_domain domain;
    drive_domain content;
    uint8_t buffer[FULL_BLOCK_BYTES];
} drive_services;

/* The bus's port, on which LSS may also set a rate. */
const movifb_port *services_port(drive_services *services, const movifb_port *port);

/* After the node's init. */
movifb_result services_add(drive_services *services, movifb_canopen_node *node,
                           sim_station *station);

#endif
