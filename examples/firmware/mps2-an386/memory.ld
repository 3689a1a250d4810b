/* A small microcontroller's share of the board's memory. */
MEMORY
{
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 64K
    RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 32K
}

ENTRY(board_start)
