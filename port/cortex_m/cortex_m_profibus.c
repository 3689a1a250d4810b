#include "movifb/cortex_m/profibus.h"

#include "cmsdk_uart.h"

/* The slave calls this from receive or inside its lock, so the interrupt cannot intervene. */
static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    movifb_cortex_m_profibus *adapter = user;
    (void)connection;
    return uart_send(adapter->config->uart, &adapter->output, bytes, count);
}

static void receive_byte(movifb_cortex_m_profibus *adapter)
{
    const movifb_cortex_m_profibus_config *config = adapter->config;
    uint8_t byte = (uint8_t)config->uart->data;
    uint32_t now_us = movifb_cortex_m_now_us(NULL);
    /* This UART does not see an idle line, so the next byte reports it. */
    if (now_us - adapter->heard_us >= config->idle_line_us) {
        movifb_dp_slave_report(config->slave, MOVIFB_FDL_IDLE);
    }
    adapter->heard_us = now_us;
    if (uart_take_overrun(config->uart)) {
        movifb_dp_slave_report(config->slave, MOVIFB_FDL_ERROR);
    }
    movifb_dp_slave_receive(config->slave, &byte, 1);
    movifb_cortex_m_wake();
}

void movifb_cortex_m_profibus_on_interrupt(movifb_cortex_m_profibus *adapter)
{
    volatile movifb_cmsdk_uart *uart = adapter->config->uart;
    uart->interrupts = BOTH_INTERRUPTS;
    if (uart->state & STATE_RX_FULL) {
        receive_byte(adapter);
    }
    uart_send_next(uart, &adapter->output);
}

void movifb_cortex_m_profibus_init(movifb_cortex_m_profibus *adapter,
                                   const movifb_cortex_m_profibus_config *config)
{
    *adapter = (movifb_cortex_m_profibus){.port = {.user = adapter,
                                                   .now_us = movifb_cortex_m_now_us,
                                                   .send = send_reply,
                                                   .lock = movifb_cortex_m_lock,
                                                   .unlock = movifb_cortex_m_unlock},
                                          .config = config};
    uart_start(config->uart, config->uart_hertz / config->bits_per_second);
}
