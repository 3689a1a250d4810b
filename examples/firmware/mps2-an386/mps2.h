/* Arm's MPS2 board with the AN386 image, a Cortex-M4. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_MPS2_H
#define MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_MPS2_H

#include <movifb/cortex_m/core.h>
#include <movifb/cortex_m/uart.h>

#include "board.h"

#define BOARD_HERTZ    25000000
#define BOARD_BUS_UART ((volatile movifb_cmsdk_uart *)0x40004000U)

enum {
    BOARD_BUS_RECEIVE_INTERRUPT = 0,
    BOARD_BUS_TRANSMIT_INTERRUPT = 1
};

#endif
