/* QEMU loads the image into RAM, of which a part stands in for flash. */
MEMORY
{
    FLASH (rx) : ORIGIN = 0x40200000, LENGTH = 64K
    RAM (rw)   : ORIGIN = 0x40210000, LENGTH = 32K
}

ENTRY(board_reset)
