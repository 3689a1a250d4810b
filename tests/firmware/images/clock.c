/* Prints how long each case took in microseconds: by the port's clock, and by the board's own. */
#include "mps2.h"

#define CYCLES_PER_US (BOARD_HERTZ / 1000000)
#define BOARD_CYCLES  (*(volatile uint32_t *)0x40028018U)
#define NVIC_PENDING  (*(volatile uint32_t *)0xE000E200U)

BOARD_INTERRUPTS static void (*const interrupts[])(void) = {
    [BOARD_BUS_RECEIVE_INTERRUPT] = movifb_cortex_m_wake,
};

static void spin(uint32_t time_us)
{
    uint32_t start_us = movifb_cortex_m_now_us(NULL);
    while (movifb_cortex_m_now_us(NULL) - start_us < time_us) {
    }
}

/* Only the tick keeps the port's clock going meanwhile. */
static void ignore_the_clock(uint32_t time_us)
{
    uint32_t start_cycles = BOARD_CYCLES;
    while (BOARD_CYCLES - start_cycles < time_us * CYCLES_PER_US) {
    }
}

/* The interrupt is raised inside the lock, and so must come after it. */
static void sleep_after_interrupt(uint32_t time_us)
{
    movifb_cortex_m_lock(NULL);
    NVIC_PENDING = 1U << BOARD_BUS_RECEIVE_INTERRUPT;
    spin(time_us);
    movifb_cortex_m_sleep(0);
    movifb_cortex_m_unlock(NULL);
    movifb_cortex_m_sleep(MOVIFB_MAX_IDLE_US);
}

static void measure(const char *name, void (*wait)(uint32_t time_us), uint32_t time_us)
{
    uint32_t start_cycles = BOARD_CYCLES;
    uint32_t start_us = movifb_cortex_m_now_us(NULL);
    wait(time_us);
    uint32_t port_us = movifb_cortex_m_now_us(NULL) - start_us;
    uint32_t board_us = (BOARD_CYCLES - start_cycles) / CYCLES_PER_US;
    board_print(name);
    board_print_number((int32_t)port_us);
    board_print(" ");
    board_print_number((int32_t)board_us);
    board_print("\n");
}

int main(void)
{
    movifb_cortex_m_enable_interrupt(BOARD_BUS_RECEIVE_INTERRUPT);
    measure("below_a_tick ", movifb_cortex_m_sleep, 573);
    measure("unread ", ignore_the_clock, 100250);
    measure("across_the_wrap ", movifb_cortex_m_sleep, 1234567);
    measure("locked_then_woken ", sleep_after_interrupt, 3500);
    measure("long ", movifb_cortex_m_sleep, 10000000);
    return 0;
}
