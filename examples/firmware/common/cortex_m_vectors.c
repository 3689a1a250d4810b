/* The core's part of a Cortex-M's vector table. The image's BOARD_INTERRUPTS follow it. */
#include <movifb/cortex_m/core.h>

#include "board.h"

#define AIRCR (*(volatile uint32_t *)0xE000ED0CU)

enum {
    AIRCR_SYSTEM_RESET = 0x05FA0004
};

/* The positions of handlers, which are the exception numbers less one. */
enum {
    RESET,
    NMI,
    HARD_FAULT,
    SYSTICK = 14
};

extern uint32_t stack_top[];

void board_restart(void)
{
    AIRCR = AIRCR_SYSTEM_RESET;
    for (;;) {
    }
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[SYSTICK + 1])(void);
} vectors = {
    stack_top,
    {
        [RESET] = board_start,
        [NMI] = board_restart,
        [HARD_FAULT] = board_restart,
        [SYSTICK] = movifb_cortex_m_on_tick,
    },
};
