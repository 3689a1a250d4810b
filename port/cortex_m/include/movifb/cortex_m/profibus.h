/** @file
 * @defgroup cortex_m_profibus PROFIBUS on the CMSDK UART
 * @ingroup cortex_m
 * A DP slave that receives and sends in the interrupts of Arm's CMSDK APB UART.
 *
 * That UART has no parity and no RS-485 enable, so it serves an emulator and as a model for your
 * chip's. Poll sends each reply, after minTsdr.
 * @{ */
#ifndef MOVIFB_CORTEX_M_PROFIBUS_H
#define MOVIFB_CORTEX_M_PROFIBUS_H

#include "movifb/cortex_m/core.h"
#include "movifb/cortex_m/uart.h"
#include "movifb/profibus_dp/slave.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The adapter's configuration. */
typedef struct movifb_cortex_m_profibus_config {
    movifb_dp_slave *slave;           /**< Initialised afterwards. */
    volatile movifb_cmsdk_uart *uart; /**< The UART. */
    uint32_t uart_hertz;              /**< Its clock. */
    uint32_t bits_per_second;         /**< The line's rate; give the slave the same. */
    uint32_t idle_line_us;            /**< Bytes this far apart have an idle line between them. */
} movifb_cortex_m_profibus_config;

/** The adapter. */
typedef struct movifb_cortex_m_profibus {
    movifb_port port; /**< For the slave's configuration. */

    /** @privatesection */
    const movifb_cortex_m_profibus_config *config;
    movifb_cmsdk_output output;
    uint32_t heard_us;
} movifb_cortex_m_profibus;

/** Prepares the port and starts the UART. The configuration stays in place. Then initialise the
 * slave, and only then enable the UART's two interrupts, at one priority. */
void movifb_cortex_m_profibus_init(movifb_cortex_m_profibus *adapter,
                                   const movifb_cortex_m_profibus_config *config);

/** Call it from the UART's receive interrupt and from its transmit interrupt. */
void movifb_cortex_m_profibus_on_interrupt(movifb_cortex_m_profibus *adapter);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
