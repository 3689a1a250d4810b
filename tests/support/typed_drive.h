/* Puts the typed table into a fake drive, and so into any rig. */
#ifndef MOVIFB_TEST_TYPED_DRIVE_H
#define MOVIFB_TEST_TYPED_DRIVE_H

#include <string.h>

#include "fake_drive.h"
#include "typed_table.h"

static inline void typed_drive_install(fake_drive *fake, typed_table *table)
{
    assert_int_equal(typed_table_init(table), MOVIFB_OK);
    fake->params = table->params;
}

static inline uint32_t bits_of(float number)
{
    uint32_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

#define assert_same_values(table, expected)                                                        \
    assert_memory_equal((const uint8_t *)&(table)->values, (const uint8_t *)&(expected)->values,   \
                        sizeof(typed_values))

/* Fails unless the table is as typed_table_init() has left it. */
#define expect_untouched(table)                                                                    \
    do {                                                                                           \
        static typed_table fresh;                                                                  \
        assert_int_equal(typed_table_init(&fresh), MOVIFB_OK);                                     \
        assert_same_values(table, &fresh);                                                         \
        assert_int_equal((table)->cell_count + (table)->changes, 0);                               \
    } while (0)

#define expect_flaw(flaw, at_index, at_subindex, its_name, part_of_cause)                          \
    (assert_int_equal((flaw)->index, at_index), assert_int_equal((flaw)->subindex, at_subindex),   \
     assert_string_equal((flaw)->name, its_name),                                                  \
     assert_non_null(strstr((flaw)->cause, part_of_cause)))

#endif
