/* The clock, and a console on the second UART. */
#include "mps2.h"

#define CONSOLE ((volatile movifb_cmsdk_uart *)0x40005000U)

enum {
    CONSOLE_BITS_PER_SECOND = 115200,
    CONSOLE_TX_ENABLE = 0x1,
    CONSOLE_TX_FULL = 0x1
};

void board_init(void)
{
    movifb_cortex_m_start_clock(BOARD_HERTZ);
    CONSOLE->divider = BOARD_HERTZ / CONSOLE_BITS_PER_SECOND;
    CONSOLE->control = CONSOLE_TX_ENABLE;
}

void board_put(char character)
{
    while (CONSOLE->state & CONSOLE_TX_FULL) {
    }
    CONSOLE->data = (uint8_t)character;
}
