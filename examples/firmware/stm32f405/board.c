/* The clocks, the pins, and a console on USART2. QEMU ignores the first two. */
#include "board.h"

#include <movifb/cortex_m/core.h>

#include "registers.h"

enum {
    FIVE_WAIT_STATES_WITH_CACHES = 0x705,
    HSEON = 1 << 16,
    PLLON = 1 << 24,
    /* From an 8 MHz crystal: M = 8, N = 336, P = 2, Q = 7. */
    PLL_168_MHZ = 8 | 336 << 6 | 1 << 22 | 7 << 24,
    APB1_BY_4_APB2_BY_2 = 5 << 10 | 4 << 13,
    SW_PLL = 2,
    GPIOAEN = 1 << 0,
    USART1EN = 1 << 4,
    USART2EN = 1 << 17,
    MODE_OUTPUT = 1,
    MODE_ALTERNATE = 2,
    ALTERNATE_USART = 7,
    PULL_UP = 1,
    CONSOLE_BITS_PER_SECOND = 115200
};

/* QEMU never sets a ready bit, so this waits for none. The chip switches once the PLL locks. */
static void start_clocks(void)
{
    RCC_AHB1ENR |= GPIOAEN;
    RCC_APB1ENR |= USART2EN;
    RCC_APB2ENR |= USART1EN;
    FLASH_ACR = FIVE_WAIT_STATES_WITH_CACHES;
    RCC_PLLCFGR = PLL_168_MHZ;
    RCC_CR |= HSEON | PLLON;
    RCC_CFGR = APB1_BY_4_APB2_BY_2 | SW_PLL;
    movifb_cortex_m_start_clock(CORE_HERTZ);
}

static void give_to_usart(unsigned pin)
{
    GPIOA->afr[pin / 8] |= (uint32_t)ALTERNATE_USART << 4 * (pin % 8);
    GPIOA->moder |= (uint32_t)MODE_ALTERNATE << 2 * pin;
}

void board_init(void)
{
    start_clocks();
    give_to_usart(PIN_CONSOLE_TX);
    give_to_usart(PIN_BUS_TX);
    give_to_usart(PIN_BUS_RX);
    GPIOA->pupdr |= PULL_UP << 2 * PIN_BUS_RX; /* which floats while the driver is on */
    GPIOA->moder |= MODE_OUTPUT << 2 * PIN_DRIVER_ENABLE;
    USART2->brr = APB1_HERTZ / CONSOLE_BITS_PER_SECOND;
    USART2->cr1 = CR1_UE | CR1_TE;
}

void board_put(char character)
{
    while (!(USART2->sr & SR_TXE)) {
    }
    USART2->dr = (uint8_t)character;
}
