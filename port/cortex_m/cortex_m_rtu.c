#include "movifb/cortex_m/rtu.h"

#include "cmsdk_uart.h"

/* A master may have given up by then. */
#define STALL_US UINT32_C(500000)

typedef struct movifb_cortex_m_rtu_character character;

static uint32_t input_age_us(void *user)
{
    const movifb_cortex_m_rtu *adapter = user;
    return movifb_cortex_m_now_us(NULL) - adapter->arrived_us;
}

static bool has_stalled_since(uint32_t then_us)
{
    return movifb_cortex_m_now_us(NULL) - then_us >= STALL_US;
}

/* A late reply would collide, or pass for the answer to another request. */
static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    movifb_cortex_m_rtu *adapter = user;
    (void)connection;
    if (adapter->is_overdue || has_stalled_since(adapter->fed_us)) {
        return true;
    }
    movifb_cortex_m_lock(NULL);
    bool is_taken =
        adapter->count == 0 && uart_send(adapter->config->uart, &adapter->output, bytes, count);
    movifb_cortex_m_unlock(NULL);
    return is_taken;
}

/* In a full queue the last place tells of the loss, and of when the line was last in use. */
static void queue_byte(movifb_cortex_m_rtu *adapter)
{
    volatile movifb_cmsdk_uart *uart = adapter->config->uart;
    uint8_t byte = (uint8_t)uart->data;
    bool is_full = adapter->count == MOVIFB_CORTEX_M_RTU_QUEUE;
    adapter->count += !is_full;
    adapter->queue[(adapter->oldest + adapter->count - 1) % MOVIFB_CORTEX_M_RTU_QUEUE] =
        (character){.arrived_us = movifb_cortex_m_now_us(NULL),
                    .byte = byte,
                    .is_overrun = uart_take_overrun(uart) || is_full};
    movifb_cortex_m_wake();
}

void movifb_cortex_m_rtu_on_interrupt(movifb_cortex_m_rtu *adapter)
{
    volatile movifb_cmsdk_uart *uart = adapter->config->uart;
    uart->interrupts = BOTH_INTERRUPTS;
    if (uart->state & STATE_RX_FULL) {
        queue_byte(adapter);
    }
    uart_send_next(uart, &adapter->output);
}

static bool take_character(movifb_cortex_m_rtu *adapter, character *next)
{
    movifb_cortex_m_lock(NULL);
    bool has_one = adapter->count != 0;
    if (has_one) {
        *next = adapter->queue[adapter->oldest];
        adapter->oldest = (adapter->oldest + 1) % MOVIFB_CORTEX_M_RTU_QUEUE;
        adapter->count--;
    }
    movifb_cortex_m_unlock(NULL);
    return has_one;
}

void movifb_cortex_m_rtu_feed(movifb_cortex_m_rtu *adapter)
{
    adapter->is_overdue |= has_stalled_since(adapter->fed_us);
    adapter->fed_us = movifb_cortex_m_now_us(NULL);
    for (character next; take_character(adapter, &next);) {
        adapter->arrived_us = next.arrived_us;
        adapter->is_overdue = has_stalled_since(next.arrived_us);
        if (next.is_overrun) {
            movifb_modbus_rtu_report(adapter->config->slave, MOVIFB_MODBUS_OVERRUN);
        } else {
            movifb_modbus_rtu_receive(adapter->config->slave, &next.byte, 1);
        }
    }
}

void movifb_cortex_m_rtu_init(movifb_cortex_m_rtu *adapter,
                              const movifb_cortex_m_rtu_config *config)
{
    *adapter = (movifb_cortex_m_rtu){.port = {.user = adapter,
                                              .now_us = movifb_cortex_m_now_us,
                                              .send = send_reply,
                                              .input_age_us = input_age_us},
                                     .config = config};
    uart_start(config->uart, config->uart_hertz / config->bits_per_second);
}
