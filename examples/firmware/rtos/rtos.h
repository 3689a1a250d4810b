/* All that the drive needs of an operating system. docs/rtos.md gives FreeRTOS's calls for each. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_RTOS_RTOS_H
#define MOVIFB_EXAMPLES_FIRMWARE_RTOS_RTOS_H

#include <stdint.h>

/* Starts the two tasks, and does not return. The control task has the higher priority. */
void rtos_run(void (*control_task)(void *), void (*bus_task)(void *));

/* The control task sleeps until its next cycle, such as the next tick. */
void rtos_wait_for_cycle(void);

/* The bus task sleeps for this long, rounded up to a tick, or until it is woken. */
void rtos_wait_for_news(uint32_t idle_us);

/* Ends that sleep, or the next one. */
void rtos_wake_bus_task_from_interrupt(void);

#endif
