#include "flash_io.h"

#include "flash_format.h"

uint32_t movifb_flash_chunk_bytes(const movifb_flash_io *io, uint32_t end)
{
    uint32_t page_bytes = io->flash->page_bytes;
    uint32_t most = sizeof io->chunk;
    if (page_bytes != 0 && page_bytes - io->at % page_bytes < most) {
        most = page_bytes - io->at % page_bytes;
    }
    return end - io->at < most ? end - io->at : most;
}

static uint32_t crc_of_chunk(movifb_flash_io *io)
{
    return movifb_crc32(0, flash_chunk(io), (size_t)io->count);
}

void movifb_flash_io_begin(movifb_flash_io *io, uint8_t operation, uint32_t count)
{
    io->operation = operation;
    io->count = count;
    /* The read-back takes the chunk's place, so it is compared by its CRC. */
    io->chunk_crc = operation != IO_ERASE ? crc_of_chunk(io) : 0;
}

static movifb_result call_chip(movifb_flash_io *io)
{
    const movifb_flash *flash = io->flash;
    movifb_result result = MOVIFB_OK;
    if (io->is_waiting) {
        result = flash->finish(flash->user);
    } else if (io->operation == IO_ERASE) {
        result = flash->erase(flash->user, io->at);
    } else if (io->operation == IO_PROGRAM) {
        result = flash->program(flash->user, io->at, flash_chunk(io), (size_t)io->count);
    } else {
        result = flash->read(flash->user, io->at, flash_chunk(io), (size_t)io->count);
    }
    io->is_waiting = result == MOVIFB_PENDING && flash->finish != NULL;
    return result;
}

movifb_result movifb_flash_io_run(movifb_flash_io *io)
{
    movifb_result result = call_chip(io);
    if (result == MOVIFB_OK && io->operation == IO_PROGRAM) {
        io->operation = IO_READ_BACK;
        result = call_chip(io);
    }
    if (io->is_waiting) {
        return MOVIFB_PENDING;
    }
    bool is_good =
        result == MOVIFB_OK && (io->operation == IO_ERASE || crc_of_chunk(io) == io->chunk_crc);
    io->operation = IO_NONE;
    io->at += io->count;
    return is_good ? MOVIFB_OK : MOVIFB_ERR_NOT_STORED;
}
