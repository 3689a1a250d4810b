/* What the adapters do alike with the CMSDK UART. */
#ifndef MOVIFB_PORT_CORTEX_M_CMSDK_UART_H
#define MOVIFB_PORT_CORTEX_M_CMSDK_UART_H

#include <stdbool.h>

#include "movifb/cortex_m/uart.h"

enum {
    STATE_TX_FULL = 0x1,
    STATE_RX_FULL = 0x2,
    STATE_RX_OVERRUN = 0x8,
    CONTROL_BOTH_WAYS_WITH_INTERRUPTS = 0xF,
    BOTH_INTERRUPTS = 0x3
};

static inline void uart_start(volatile movifb_cmsdk_uart *uart, uint32_t cycles_per_bit)
{
    uart->divider = cycles_per_bit;
    uart->control = CONTROL_BOTH_WAYS_WITH_INTERRUPTS;
}

static inline void uart_send_next(volatile movifb_cmsdk_uart *uart, movifb_cmsdk_output *output)
{
    if (output->count != 0 && !(uart->state & STATE_TX_FULL)) {
        output->count--;
        uart->data = *output->bytes++;
    }
}

/* The interrupt must not intervene. Returns false while earlier bytes are unsent. */
static inline bool uart_send(volatile movifb_cmsdk_uart *uart, movifb_cmsdk_output *output,
                             const uint8_t *bytes, size_t count)
{
    if (output->count != 0) {
        return false;
    }
    *output = (movifb_cmsdk_output){.bytes = bytes, .count = count};
    uart_send_next(uart, output);
    return true;
}

/* Tells of an overrun once. */
static inline bool uart_take_overrun(volatile movifb_cmsdk_uart *uart)
{
    bool is_overrun = (uart->state & STATE_RX_OVERRUN) != 0;
    if (is_overrun) {
        uart->state = STATE_RX_OVERRUN;
    }
    return is_overrun;
}

#endif
