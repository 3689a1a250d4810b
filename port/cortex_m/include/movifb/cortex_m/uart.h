/** @file
 * @defgroup cortex_m_uart The CMSDK UART
 * @ingroup cortex_m
 * Arm's CMSDK APB UART, on which the adapters run.
 * @{ */
#ifndef MOVIFB_CORTEX_M_UART_H
#define MOVIFB_CORTEX_M_UART_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The UART's registers. */
typedef struct movifb_cmsdk_uart {
    uint32_t data;    /**< The byte received, or to send. */
    uint32_t state;   /**< Bit 0: no room to send. Bit 1: a byte has arrived. Bit 3: overrun. */
    uint32_t control; /**< Bits 0 and 1 enable sending and receiving, 2 and 3 their interrupts. */
    uint32_t interrupts; /**< Bit 0: sent. Bit 1: received. A 1 clears each. */
    uint32_t divider;    /**< Clock cycles for each bit, at least 16. */
} movifb_cmsdk_uart;

/** The memory for what the interrupt has yet to send. */
typedef struct movifb_cmsdk_output {
    /** @privatesection */
    const uint8_t *bytes;
    size_t count;
} movifb_cmsdk_output;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
