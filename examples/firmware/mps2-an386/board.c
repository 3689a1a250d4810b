#include "board.h"

#define CONSOLE ((volatile movifb_cmsdk_uart *)0x40005000U)
#define AIRCR   ((volatile uint32_t *)0xE000ED0CU)

enum {
    CONSOLE_BITS_PER_SECOND = 115200,
    CONSOLE_TX_ENABLE = 0x1,
    CONSOLE_TX_FULL = 0x1,
    AIRCR_SYSTEM_RESET = 0x05FA0004
};

/* The positions of handlers, which are the exception numbers less one. */
enum {
    RESET,
    NMI,
    HARD_FAULT,
    SYSTICK = 14,
    FIRST_INTERRUPT
};

/* From memory.ld. */
extern uint32_t stack_top[], data_image[], data_start[], data_end[], bss_start[], bss_end[];
void board_reset(void);

/* A reset is the surest way to turn the output stage off. */
static void restart(void)
{
    *AIRCR = AIRCR_SYSTEM_RESET;
    for (;;) {
    }
}

void board_reset(void)
{
    const uint32_t *initial = data_image;
    for (uint32_t *word = data_start; word != data_end; word++) {
        *word = *initial++;
    }
    for (uint32_t *word = bss_start; word != bss_end; word++) {
        *word = 0;
    }
    CONSOLE->divider = BOARD_HERTZ / CONSOLE_BITS_PER_SECOND;
    CONSOLE->control = CONSOLE_TX_ENABLE;
    main();
    restart();
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[FIRST_INTERRUPT + 2])(void);
} vectors = {
    stack_top,
    {
        [RESET] = board_reset,
        [NMI] = restart,
        [HARD_FAULT] = restart,
        [SYSTICK] = movifb_cortex_m_on_tick,
        [FIRST_INTERRUPT + BOARD_BUS_RECEIVE_INTERRUPT] = on_bus_interrupt,
        [FIRST_INTERRUPT + BOARD_BUS_TRANSMIT_INTERRUPT] = on_bus_interrupt,
    },
};

void board_print(const char *text)
{
    for (; *text != '\0'; text++) {
        while (CONSOLE->state & CONSOLE_TX_FULL) {
        }
        CONSOLE->data = (uint8_t)*text;
    }
}

void board_print_number(int32_t number)
{
    char text[sizeof "-2147483648"];
    char *first = &text[sizeof text - 1];
    uint32_t left = number < 0 ? 0U - (uint32_t)number : (uint32_t)number;
    *first = '\0';
    do {
        *--first = (char)('0' + left % 10);
        left /= 10;
    } while (left != 0);
    if (number < 0) {
        *--first = '-';
    }
    board_print(first);
}
