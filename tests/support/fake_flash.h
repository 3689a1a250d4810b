/* A chip that fails the test on any operation that a real one would not take. Its power can be cut
 * in the middle of one. */
#ifndef MOVIFB_TEST_FAKE_FLASH_H
#define MOVIFB_TEST_FAKE_FLASH_H

#include "seeded.h"
#include "unit.h"

#include "movifb/core/flash_store.h"

enum {
    FAKE_FLASH_BYTES = 8192,
    FAKE_FLASH_BLOCKS = 64,
    /* For `torn_bytes`: any of the operation's bits have changed. */
    TORN_ANYWHERE = 0xFFFF
};

typedef struct fake_flash {
    movifb_flash flash;
    uint8_t bytes[FAKE_FLASH_BYTES];
    unsigned long
        erases[FAKE_FLASH_BLOCKS]; /* of an EEPROM: writes of the first byte of each 128 */
    unsigned long changes;         /* programs and erases so far */

    /* The change with this number, from 1, gets only so far, and then everything fails. */
    unsigned long cut_at;
    unsigned torn_bytes;
    bool is_cut;
    size_t cut_count; /* the bytes of that change */
    seeded dice;

    /* These changes, from the first on, do nothing. They report that, unless they are silent. */
    unsigned long fails_at, failures;
    bool fails_silently, fails_to_read;

    struct fake_operation {
        int kind;
        uint32_t address;
        size_t count;
        uint8_t *to;
        const uint8_t *from;
        unsigned waits;
    } pending;
} fake_flash;

/* An erased chip with the shape's sizes. A slow one does each operation at its second `finish`. */
void fake_flash_init(fake_flash *chip, movifb_flash shape, bool is_slow);

void fake_flash_restore_power(fake_flash *chip);

#endif
