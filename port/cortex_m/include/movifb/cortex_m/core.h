/** @file
 * @defgroup cortex_m Cortex-M
 * @ingroup ports
 * A clock, a critical section and sleep for any Cortex-M core with SysTick. It needs no CMSIS.
 * @{ */
#ifndef MOVIFB_CORTEX_M_CORE_H
#define MOVIFB_CORTEX_M_CORE_H

#include "movifb/core/port.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Takes SysTick over, with a tick each millisecond. The clock begins one second before it wraps,
 * so that a mistake about the wrap shows at once.
 * @param core_hertz The core's clock, a multiple of 1000. */
void movifb_cortex_m_start_clock(uint32_t core_hertz);

/** SysTick's handler, for the vector table. */
void movifb_cortex_m_on_tick(void);

/** For movifb_port::now_us, from any context. It ignores `user`. The clock falls behind if
 * interrupts stay masked for over a millisecond, but never steps back. */
uint32_t movifb_cortex_m_now_us(void *user);

/** For movifb_port::lock: masks all interrupts. It ignores `user`, and does not nest. */
void movifb_cortex_m_lock(void *user);

/** For movifb_port::unlock: restores the mask. */
void movifb_cortex_m_unlock(void *user);

/** Sleeps for what a poll has returned, or until movifb_cortex_m_wake(). The core halts between
 * ticks, and spins for what is left below one. Call it with interrupts enabled. */
void movifb_cortex_m_sleep(uint32_t idle_us);

/** Ends the sleep, or the next one. An interrupt calls it when it has left work for poll. */
void movifb_cortex_m_wake(void);

/** Enables one of the chip's interrupts in the NVIC. */
void movifb_cortex_m_enable_interrupt(uint8_t number);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
