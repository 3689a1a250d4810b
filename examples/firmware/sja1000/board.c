/* QEMU's "virt" board with a Cortex-A15, because its SJA1000 comes only on a PCI card. */
#include "board.h"

#include <movifb/template/board.h>

#include "sja1000.h"

#define CONSOLE_DATA  (*(volatile uint32_t *)0x09000000U)
#define CONSOLE_FLAGS (*(volatile uint32_t *)0x09000018U)
#define CARD_CONFIG   ((volatile uint32_t *)0x3F028000U) /* in PCI slot 5 */
#define PCI_IO_SPACE  ((volatile uint8_t *)0x3EFF0000U)

#define PSCI_SYSTEM_RESET 0x84000009U
#define US_PER_S          1000000U

enum {
    CONSOLE_TX_FULL = 0x20,
    PCI_COMMAND = 1,
    PCI_BAR1 = 5,
    PCI_IO_ENABLE = 0x1,
    CONTROLLER_PORT = 0x1000
};

volatile uint8_t *const sja1000_registers = &PCI_IO_SPACE[CONTROLLER_PORT];

void board_reset(void);

__attribute__((naked)) void board_reset(void)
{
    __asm__("ldr r0, =stack_top\n mov sp, r0\n b board_start");
}

void board_restart(void)
{
    __asm__ volatile("mov r0, %0\n hvc #0" : : "r"(PSCI_SYSTEM_RESET) : "r0");
    for (;;) {
    }
}

void board_init(void)
{
    CARD_CONFIG[PCI_BAR1] = CONTROLLER_PORT;
    CARD_CONFIG[PCI_COMMAND] = PCI_IO_ENABLE;
}

void board_put(char character)
{
    while (CONSOLE_FLAGS & CONSOLE_TX_FULL) {
    }
    CONSOLE_DATA = (uint8_t)character;
}

/* From the core's generic timer. */
uint32_t movifb_board_now_us(void *user)
{
    (void)user;
    uint64_t ticks = 0;
    uint32_t hertz = 0;
    __asm__ volatile("mrrc p15, 1, %Q0, %R0, c14" : "=r"(ticks));
    __asm__ volatile("mrc p15, 0, %0, c14, c0, 0" : "=r"(hertz));
    return (uint32_t)(ticks / hertz * US_PER_S + ticks % hertz * US_PER_S / hertz);
}
