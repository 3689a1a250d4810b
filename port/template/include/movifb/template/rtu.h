/** @file
 * @defgroup template_rtu Modbus RTU
 * @ingroup template
 * The UART's interrupt queues each byte with its time, and the main loop hands them to the slave.
 * Of @ref template_board it needs only movifb_board_now_us() and movifb_board_uart_send().
 * @{ */
#ifndef MOVIFB_TEMPLATE_RTU_H
#define MOVIFB_TEMPLATE_RTU_H

#include "movifb/modbus/rtu.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The queue's length, a power of two up to 128. Feed the slave before this many bytes arrive. */
#define MOVIFB_TEMPLATE_RTU_QUEUE 64

/** What the UART says of a byte. */
typedef enum movifb_template_rtu_status {
    MOVIFB_TEMPLATE_RTU_GOOD,    /**< Nothing is wrong. */
    MOVIFB_TEMPLATE_RTU_DAMAGED, /**< A parity or framing error, or a break. */
    MOVIFB_TEMPLATE_RTU_OVERRUN  /**< A byte was lost. */
} movifb_template_rtu_status;

/** The adapter. */
typedef struct movifb_template_rtu {
    movifb_port port; /**< For the slave's configuration. */

    /** @privatesection */
    movifb_modbus_rtu *slave;
    uint32_t arrived_us, fed_us;
    bool is_overdue;
    volatile uint8_t queued, taken; /* They wrap, and each has one writer, so nothing is locked. */
    volatile struct movifb_template_rtu_character {
        uint32_t arrived_us;
        uint8_t byte, status;
    } queue[MOVIFB_TEMPLATE_RTU_QUEUE];
} movifb_template_rtu;

/** Prepares the port. Then initialise the slave, and enable the UART's interrupt. */
void movifb_template_rtu_init(movifb_template_rtu *adapter, movifb_modbus_rtu *slave);

/** Call it from the UART's interrupt for each byte, and wake the main loop. */
void movifb_template_rtu_on_byte(movifb_template_rtu *adapter, uint8_t byte,
                                 movifb_template_rtu_status status);

/** Hands the slave what has arrived. Call it before each poll. After a stall of 500 ms, the reply
 * is dropped. */
void movifb_template_rtu_feed(movifb_template_rtu *adapter);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
