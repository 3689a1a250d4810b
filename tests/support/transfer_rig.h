/* Node 10 with block transfer, the typed table at 2200 on, and a DOMAIN at 2000. */
#ifndef MOVIFB_TEST_TRANSFER_RIG_H
#define MOVIFB_TEST_TRANSFER_RIG_H

#include "canopen_rig.h"
#include "typed_table.h"

#include "movifb/canopen/transfer.h"

#define GAP_US 1200

/* Frames with the trailing zeros left out, and ", " between them. "" is silence. */
#define sdo(rig, requests, replies) transfer_exchange_at(HERE, rig, requests, replies)

typedef struct fake_domain {
    uint8_t bytes[2000];
    uint32_t size, announced, written;
    uint32_t begin_result, write_result, read_result, end_result;
    unsigned begins, completions, failures;
} fake_domain;

typedef struct transfer_rig {
    canopen_rig base;
    typed_table table;
    fake_domain domain;
    /* Beside 2000, the same bytes are write-only at 1F50.1, and read-only at 1F50.2. */
    movifb_canopen_domain domains[3];
    movifb_canopen_transfer_config config;
    movifb_canopen_transfer transfer;
    uint8_t buffer[889], download_buffer[11];
} transfer_rig;

void transfer_rig_boot(transfer_rig *rig);

/* Also lets the time pass that the replies need, if they are the segments of a block. */
void transfer_exchange_at(place where, transfer_rig *rig, const char *requests,
                          const char *replies);

#endif
