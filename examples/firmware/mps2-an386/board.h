/* Arm's MPS2 board with the AN386 image, a Cortex-M4: startup, the vector table and a console. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_BOARD_H
#define MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_BOARD_H

#include <movifb/cortex_m/profibus.h>

#define BOARD_HERTZ    25000000
#define BOARD_BUS_UART ((volatile movifb_cmsdk_uart *)0x40004000U)

enum {
    BOARD_BUS_RECEIVE_INTERRUPT = 0,
    BOARD_BUS_TRANSMIT_INTERRUPT = 1
};

/* The application supplies these two. If main returns, the board resets. */
int main(void);
void on_bus_interrupt(void);

/* These write to the second UART, and wait for it. */
void board_print(const char *text);
void board_print_number(int32_t number);

#endif
