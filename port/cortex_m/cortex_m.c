#include "movifb/cortex_m/core.h"

typedef struct systick_registers {
    uint32_t control, reload, current;
} systick_registers;

#define SYSTICK   ((volatile systick_registers *)0xE000E010U)
#define NVIC_ISER ((volatile uint32_t *)0xE000E100U)

enum {
    SYSTICK_ENABLE = 0x1,
    SYSTICK_INTERRUPT = 0x2,
    SYSTICK_CORE_CLOCK = 0x4,
    SYSTICK_HAS_WRAPPED = 0x10000,
    TICK_US = 1000,
    TICKS_PER_S = 1000
};

/* Used only with interrupts masked. */
static uint32_t tick_began_us, latest_us, mask_before_lock;
static volatile bool is_woken;

static uint32_t mask_interrupts(void)
{
    uint32_t before = 0;
    __asm__ volatile("mrs %0, primask\n cpsid i" : "=r"(before) : : "memory");
    return before;
}

static void restore_interrupts(uint32_t before)
{
    __asm__ volatile("msr primask, %0\n isb" : : "r"(before) : "memory");
}

void movifb_cortex_m_start_clock(uint32_t core_hertz)
{
    SYSTICK->control = 0;
    tick_began_us = latest_us = 0U - TICKS_PER_S * TICK_US;
    SYSTICK->reload = core_hertz / TICKS_PER_S - 1;
    SYSTICK->current = 0;
    SYSTICK->control = SYSTICK_ENABLE | SYSTICK_INTERRUPT | SYSTICK_CORE_CLOCK;
}

/* Whoever first sees the wrap counts it, so the time is right even while the tick is held off. */
uint32_t movifb_cortex_m_now_us(void *user)
{
    (void)user;
    uint32_t mask = mask_interrupts();
    uint32_t left = SYSTICK->current;
    if (SYSTICK->control & SYSTICK_HAS_WRAPPED) {
        tick_began_us += TICK_US;
        left = SYSTICK->current;
    }
    uint32_t period = SYSTICK->reload + 1;
    uint32_t now_us = tick_began_us + (left == 0 ? 0 : (period - left) * TICK_US / period);
    /* An emulator may show the counter's wrap before the flag. */
    if (now_us - latest_us > UINT32_MAX / 2) {
        now_us = latest_us;
    }
    latest_us = now_us;
    restore_interrupts(mask);
    return now_us;
}

void movifb_cortex_m_on_tick(void)
{
    movifb_cortex_m_now_us(NULL);
}

void movifb_cortex_m_lock(void *user)
{
    (void)user;
    mask_before_lock = mask_interrupts();
}

void movifb_cortex_m_unlock(void *user)
{
    (void)user;
    restore_interrupts(mask_before_lock);
}

void movifb_cortex_m_sleep(uint32_t idle_us)
{
    uint32_t start_us = movifb_cortex_m_now_us(NULL);
    for (bool is_over = false; !is_over;) {
        /* A masked interrupt still ends WFI, so none is missed between the check and the halt. */
        uint32_t mask = mask_interrupts();
        uint32_t slept_us = movifb_cortex_m_now_us(NULL) - start_us;
        is_over = is_woken || slept_us >= idle_us;
        is_woken = false;
        if (!is_over && idle_us - slept_us >= TICK_US) {
            __asm__ volatile("dsb\n wfi" : : : "memory");
        }
        restore_interrupts(mask);
    }
}

void movifb_cortex_m_wake(void)
{
    is_woken = true;
}

void movifb_cortex_m_enable_interrupt(uint8_t number)
{
    __asm__ volatile("" : : : "memory");
    NVIC_ISER[number / 32] = UINT32_C(1) << number % 32;
}
