/* The UART's registers are plain memory, and the core's functions are these. */
#include "rtu_board.h"

#include "movifb/cortex_m/rtu.h"

enum {
    RX_FULL = 0x2,
    RX_OVERRUN = 0x8,
    NO_BYTE = 0x100
};

static movifb_cortex_m_rtu adapter;
static movifb_cmsdk_uart uart;
static bool is_locked, is_woken;

uint32_t movifb_cortex_m_now_us(void *user)
{
    (void)user;
    return board_now_us;
}

void movifb_cortex_m_lock(void *user)
{
    (void)user;
    assert_false(is_locked);
    is_locked = true;
}

void movifb_cortex_m_unlock(void *user)
{
    (void)user;
    is_locked = false;
}

void movifb_cortex_m_wake(void)
{
    is_woken = true;
}

const movifb_port *board_start(movifb_modbus_rtu *slave, uint32_t bits_per_second)
{
    static movifb_cortex_m_rtu_config config = {.uart = &uart, .uart_hertz = 25000000};
    config.slave = slave;
    config.bits_per_second = bits_per_second;
    uart = (movifb_cmsdk_uart){.data = NO_BYTE};
    movifb_cortex_m_rtu_init(&adapter, &config);
    return &adapter.port;
}

void board_interrupt(uint8_t byte, bool is_overrun)
{
    assert_false(is_locked);
    is_woken = false;
    uart = (movifb_cmsdk_uart){.data = byte, .state = is_overrun ? RX_FULL | RX_OVERRUN : RX_FULL};
    movifb_cortex_m_rtu_on_interrupt(&adapter);
    uart = (movifb_cmsdk_uart){.data = NO_BYTE};
    assert_true(is_woken);
}

void board_feed(void)
{
    movifb_cortex_m_rtu_feed(&adapter);
}

void board_drain(void)
{
    while (uart.data != NO_BYTE) {
        board_sent.bytes[board_sent.count++] = (uint8_t)uart.data;
        uart.data = NO_BYTE;
        movifb_cortex_m_rtu_on_interrupt(&adapter);
    }
}
