/* USART1 with 8E1, and a transceiver whose DE and /RE are both on PA8. This also supplies the
 * clock and the UART of movifb/template/board.h. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_STM32F405_RS485_H
#define MOVIFB_EXAMPLES_FIRMWARE_STM32F405_RS485_H

#include <stdbool.h>
#include <stdint.h>

/* Runs in the interrupt. A damaged byte has a parity or framing error, or the next was lost. */
typedef void rs485_receiver(uint8_t byte, bool is_damaged);

/* Call it last, since the first byte may come at once. */
void rs485_start(uint32_t bits_per_second, rs485_receiver *on_byte);

#endif
