/* Copying and comparing the small blocks that the stacks move. A C library's functions are built
 * for long blocks, and cost a microcontroller hundreds of bytes of flash each. */
#ifndef MOVIFB_SRC_CORE_BLOCKS_H
#define MOVIFB_SRC_CORE_BLOCKS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Runs forwards, so the blocks may overlap if `to` is the lower. */
void movifb_copy(void *to, const void *from, size_t length);

bool movifb_equal(const void *one, const void *other, size_t length);

/* Turns numbers of `size` bytes each between host order and a wire's, in place. */
void movifb_reorder(uint8_t *bytes, size_t length, size_t size, bool wire_is_little_endian);

/* Copies for a telegram with a deadline, four bytes at a time. The blocks are the same, or do not
 * overlap. The second returns the sum of the bytes, of which there are at most 255. */
void movifb_copy_long(void *to, const void *from, size_t length);
uint8_t movifb_copy_and_sum(uint8_t *to, const uint8_t *from, size_t length);

#endif
