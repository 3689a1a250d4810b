/* What lwIP asks of the platform. Its own defaults would need stdio. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_ETHERNET_ARCH_CC_H
#define MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_ETHERNET_ARCH_CC_H

#include "board.h"

#define LWIP_NO_INTTYPES_H            1
#define LWIP_NO_CTYPE_H               1
#define LWIP_PLATFORM_DIAG(arguments) ((void)0)
#define LWIP_PLATFORM_ASSERT(text)    (board_print(text), board_restart())

#endif
