/* A file that stands in for two sectors of NOR flash. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "inverter.h"

enum {
    SECTOR_BYTES = 4096,
    FLASH_BYTES = 2 * SECTOR_BYTES
};

static int file = -1;

static movifb_result read_flash(void *user, uint32_t address, uint8_t *bytes, size_t count)
{
    (void)user;
    memset(bytes, 0xFF, count); /* what lies past the file's end is erased */
    return pread(file, bytes, count, address) >= 0 ? MOVIFB_OK : MOVIFB_ERR_INTERNAL;
}

static movifb_result program_flash(void *user, uint32_t address, const uint8_t *bytes, size_t count)
{
    (void)user;
    return pwrite(file, bytes, count, address) == (ssize_t)count ? MOVIFB_OK
                                                                 : MOVIFB_ERR_NOT_STORED;
}

static movifb_result erase_flash(void *user, uint32_t address)
{
    uint8_t erased[SECTOR_BYTES];
    memset(erased, 0xFF, sizeof erased);
    return program_flash(user, address, erased, sizeof erased);
}

const movifb_flash flash = {.size_bytes = FLASH_BYTES,
                            .erase_bytes = SECTOR_BYTES,
                            .program_bytes = 4,
                            .read = read_flash,
                            .program = program_flash,
                            .erase = erase_flash};

bool open_flash(const char *path)
{
    file = open(path, O_RDWR | O_CREAT, 0666);
    return file >= 0 &&
           (lseek(file, 0, SEEK_END) != 0 ||
            (erase_flash(NULL, 0) == MOVIFB_OK && erase_flash(NULL, SECTOR_BYTES) == MOVIFB_OK));
}
