/* One operation on the chip at a time, with its check. */
#ifndef MOVIFB_SRC_CORE_FLASH_IO_H
#define MOVIFB_SRC_CORE_FLASH_IO_H

#include "movifb/core/flash_store.h"

enum {
    IO_NONE,
    IO_ERASE,
    IO_PROGRAM,
    IO_READ_BACK
};

static inline uint8_t *flash_chunk(movifb_flash_io *io)
{
    return (uint8_t *)io->chunk;
}

/* How much of the way from `at` to `end` the next chunk covers. */
uint32_t movifb_flash_chunk_bytes(const movifb_flash_io *io, uint32_t end);

/* Sets the next operation, at `at`. The last two take the chunk: one programs it and then compares,
 * and the other only compares. */
void movifb_flash_io_begin(movifb_flash_io *io, uint8_t operation, uint32_t count);

/* Returns MOVIFB_PENDING while the chip works, and MOVIFB_ERR_NOT_STORED for any failure. With
 * MOVIFB_OK, `at` has moved on. */
movifb_result movifb_flash_io_run(movifb_flash_io *io);

#endif
