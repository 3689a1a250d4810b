#include "movifb/cortex_m/profibus.h"

enum {
    STATE_TX_FULL = 0x1,
    STATE_RX_FULL = 0x2,
    STATE_RX_OVERRUN = 0x8,
    CONTROL_BOTH_WAYS_WITH_INTERRUPTS = 0xF,
    BOTH_INTERRUPTS = 0x3
};

static void send_next_byte(movifb_cortex_m_profibus *adapter)
{
    volatile movifb_cmsdk_uart *uart = adapter->config->uart;
    if (adapter->unsent_count != 0 && !(uart->state & STATE_TX_FULL)) {
        adapter->unsent_count--;
        uart->data = *adapter->unsent++;
    }
}

/* The slave calls this from receive or inside its lock, so the interrupt cannot intervene. */
static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    movifb_cortex_m_profibus *adapter = user;
    (void)connection;
    if (adapter->unsent_count != 0) {
        return false;
    }
    adapter->unsent = bytes;
    adapter->unsent_count = count;
    send_next_byte(adapter);
    return true;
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
    if (config->uart->state & STATE_RX_OVERRUN) {
        config->uart->state = STATE_RX_OVERRUN;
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
    send_next_byte(adapter);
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
    config->uart->divider = config->uart_hertz / config->bits_per_second;
    config->uart->control = CONTROL_BOTH_WAYS_WITH_INTERRUPTS;
}
