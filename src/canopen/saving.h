/* A block in the node's storage. Its first byte is its format, and its last two are a CRC. */
#ifndef MOVIFB_SRC_CANOPEN_SAVING_H
#define MOVIFB_SRC_CANOPEN_SAVING_H

#include "movifb/canopen/node.h"
#include "movifb/canopen/storage.h"

enum {
    SAVED_FORMAT = 1,
    SAVED_FORMAT_BYTES = 1,
    SAVED_CRC_BYTES = 2,
    LEAST_SAVED_BYTES = SAVED_FORMAT_BYTES + SAVED_CRC_BYTES,
    NOTHING_SAVED = 0,
    SAVED_IS_DAMAGED = 1, /* in place of a length; also for a later format */
    EMCY_DATA_SET = 0x6300
};

static inline bool is_usable_storage(const movifb_canopen_storage *storage)
{
    return storage != NULL && storage->get != NULL && storage->put != NULL;
}

/* Two copies of a storage are the same one. */
static inline bool is_same_storage(const movifb_canopen_storage *one,
                                   const movifb_canopen_storage *other)
{
    return one->user == other->user && one->put == other->put;
}

/* Returns the length, NOTHING_SAVED or SAVED_IS_DAMAGED. */
size_t movifb_saving_load(const movifb_canopen_saving *saving, uint8_t *bytes, size_t room);

/* Starts the time that a master may be kept waiting. */
void movifb_saving_begin(movifb_canopen_saving *saving, const movifb_canopen_node *node);

/* MOVIFB_PENDING, with a poll asked for, until that time is up. */
movifb_result movifb_saving_wait(const movifb_canopen_saving *saving, movifb_canopen_link *link);

/* For poll, until it returns other than MOVIFB_PENDING. Unless `is_put`, the caller has filled in
 * what lies between the format and the CRC. It overwrites the bytes. */
movifb_result movifb_saving_go_on(movifb_canopen_saving *saving, movifb_canopen_link *link,
                                  uint8_t *bytes, size_t length);

#endif
