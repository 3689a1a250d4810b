/** @file
 * @defgroup cortex_m_rtu Modbus RTU on the CMSDK UART
 * @ingroup cortex_m
 * The UART's interrupt queues each byte with its time, and the main loop hands them to the slave.
 *
 * That UART has no parity and no RS-485 enable, so it serves an emulator and as a model for your
 * chip's. The only error that it reports is an overrun.
 * @{ */
#ifndef MOVIFB_CORTEX_M_RTU_H
#define MOVIFB_CORTEX_M_RTU_H

#include "movifb/cortex_m/core.h"
#include "movifb/cortex_m/uart.h"
#include "movifb/modbus/rtu.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The queue's length. Feed the slave before this many bytes arrive. */
#define MOVIFB_CORTEX_M_RTU_QUEUE 64

/** The adapter's configuration. */
typedef struct movifb_cortex_m_rtu_config {
    movifb_modbus_rtu *slave;         /**< Initialised afterwards. */
    volatile movifb_cmsdk_uart *uart; /**< The UART. */
    uint32_t uart_hertz;              /**< Its clock. */
    uint32_t bits_per_second;         /**< The line's rate; give the slave the same. */
} movifb_cortex_m_rtu_config;

/** The adapter. */
typedef struct movifb_cortex_m_rtu {
    movifb_port port; /**< For the slave's configuration. */

    /** @privatesection */
    const movifb_cortex_m_rtu_config *config;
    movifb_cmsdk_output output;
    uint32_t arrived_us, fed_us;
    bool is_overdue;
    unsigned oldest, count;
    struct movifb_cortex_m_rtu_character {
        uint32_t arrived_us;
        uint8_t byte;
        bool is_overrun;
    } queue[MOVIFB_CORTEX_M_RTU_QUEUE];
} movifb_cortex_m_rtu;

/** Prepares the port and starts the UART. The configuration stays in place. Then initialise the
 * slave, and only then enable the UART's two interrupts, at one priority. */
void movifb_cortex_m_rtu_init(movifb_cortex_m_rtu *adapter,
                              const movifb_cortex_m_rtu_config *config);

/** Call it from the UART's receive interrupt and from its transmit interrupt. */
void movifb_cortex_m_rtu_on_interrupt(movifb_cortex_m_rtu *adapter);

/** Hands the slave what has arrived. Call it before each poll. After a stall of 500 ms, the reply
 * is dropped. */
void movifb_cortex_m_rtu_feed(movifb_cortex_m_rtu *adapter);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
