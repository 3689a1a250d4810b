/* What a transfer reads or writes: a DOMAIN, or any other object behind the same four calls. */
#ifndef MOVIFB_SRC_CANOPEN_STREAMS_H
#define MOVIFB_SRC_CANOPEN_STREAMS_H

#include "movifb/canopen/transfer.h"

/* From a step of a transfer, beside ACCEPTED, MOVIFB_CANOPEN_WAIT and an abort code. */
#define NO_REPLY UINT32_C(3)

/* A transfer's steps, by the request that each awaits. */
enum {
    AWAITS_NOTHING,
    AWAITS_DOWNLOAD_SEGMENT,
    AWAITS_BLOCK_SEGMENT,
    AWAITS_DOWNLOAD_END,
    AWAITS_UPLOAD_SEGMENT,
    AWAITS_UPLOAD_START,
    AWAITS_ACKNOWLEDGE,
    AWAITS_UPLOAD_END
};

static inline movifb_canopen_sdo_server *server_of(const movifb_canopen_transfer *transfer)
{
    return &transfer->option.node->sdo;
}

const movifb_canopen_domain *movifb_domain_find(const movifb_canopen_transfer_config *config,
                                                uint16_t index, uint8_t subindex);

/* As an option's `on_object`. */
uint32_t movifb_domain_describe(const movifb_canopen_transfer_config *config,
                                movifb_canopen_object *object);

/* Finds the object that the server names. */
uint32_t movifb_stream_find(movifb_canopen_transfer *transfer);

uint32_t movifb_stream_begin(movifb_canopen_transfer *transfer);

/* Does nothing between transfers. Only a complete write may have to wait. */
uint32_t movifb_stream_end(movifb_canopen_transfer *transfer, bool is_complete);

/* A reply that does not name the object: its first byte, and the two after it. */
void movifb_stream_set_reply(const movifb_canopen_transfer *transfer, unsigned first,
                             unsigned number);

/* Checks a segment's toggle bit, and begins the reply with it. */
uint32_t movifb_stream_toggle(const movifb_canopen_transfer *transfer, uint8_t first);

#endif
