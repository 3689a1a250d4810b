#include "rs485.h"

#include <movifb/cortex_m/core.h>
#include <movifb/template/board.h>

#include "board.h"
#include "registers.h"

enum {
    /* The parity bit counts as the ninth. */
    CR1_8E1 = CR1_UE | CR1_M | CR1_PCE | CR1_TE | CR1_RE | CR1_RXNEIE,
    DRIVER_ON = 1 << PIN_DRIVER_ENABLE,
    DRIVER_OFF = DRIVER_ON << 16
};

static rs485_receiver *receiver;
static const uint8_t *volatile unsent;
static volatile size_t unsent_count;
static volatile bool is_sending;

/* QEMU sends in no time, so there one call does it all, and only the last branch is taken. */
static void go_on_sending(void)
{
    for (; unsent_count != 0 && (USART1->sr & SR_TXE); unsent_count--) {
        USART1->dr = *unsent++;
    }
    if (unsent_count != 0) {
        USART1->cr1 = CR1_8E1 | CR1_TXEIE;
    } else if (!(USART1->sr & SR_TC)) {
        USART1->cr1 = CR1_8E1 | CR1_TCIE; /* the last stop bit has yet to leave */
    } else {
        USART1->cr1 = CR1_8E1;
        GPIOA->bsrr = DRIVER_OFF;
        is_sending = false;
    }
}

static void on_interrupt(void)
{
    uint32_t status = USART1->sr; /* reading this and then the byte clears the errors */
    if (status & (SR_RXNE | SR_ORE)) {
        receiver((uint8_t)USART1->dr, (status & (SR_PE | SR_FE | SR_ORE)) != 0);
    }
    if (is_sending) {
        go_on_sending();
    }
}

BOARD_INTERRUPTS static void (*const interrupts[])(void) = {[USART1_INTERRUPT] = on_interrupt};

void rs485_start(uint32_t bits_per_second, rs485_receiver *on_byte)
{
    receiver = on_byte;
    USART1->brr = (APB2_HERTZ + bits_per_second / 2) / bits_per_second;
    USART1->cr1 = CR1_8E1;
    movifb_cortex_m_enable_interrupt(USART1_INTERRUPT);
}

bool movifb_board_uart_send(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection;
    if (is_sending) {
        return false;
    }
    GPIOA->bsrr = DRIVER_ON;
    unsent = bytes;
    unsent_count = count;
    is_sending = true;
    NVIC_ISPR[USART1_INTERRUPT / 32] = 1U << USART1_INTERRUPT % 32;
    return true;
}

void movifb_board_uart_lock(void *user)
{
    movifb_cortex_m_lock(user);
}

void movifb_board_uart_unlock(void *user)
{
    movifb_cortex_m_unlock(user);
}

uint32_t movifb_board_now_us(void *user)
{
    return movifb_cortex_m_now_us(user);
}
