/* A CANopen node's storage in RAM, with two blocks. The fuzzer uses it too, so it needs no cmocka.
 */
#ifndef MOVIFB_TEST_FAKE_BLOCKS_H
#define MOVIFB_TEST_FAKE_BLOCKS_H

#include "movifb/canopen/storage.h"

typedef struct fake_block {
    size_t length;
    uint8_t bytes[600];
} fake_block;

typedef struct fake_blocks {
    movifb_canopen_storage storage;
    fake_block blocks[2];
    movifb_result result; /* The answer to `put`. Only OK stores at once. */
    unsigned puts;
    fake_block offered, *pending;
} fake_blocks;

void fake_blocks_init(fake_blocks *fake);

/* Ends the `put` that is pending, if there is one. */
void fake_blocks_finish(fake_blocks *fake, bool succeeds);

#endif
