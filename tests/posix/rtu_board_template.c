#include "rtu_board.h"

#include "movifb/template/board.h"
#include "movifb/template/rtu.h"

static movifb_template_rtu adapter;
static const uint8_t *unsent;
static size_t unsent_count;

uint32_t movifb_board_now_us(void *user)
{
    (void)user;
    return board_now_us;
}

bool movifb_board_uart_send(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection;
    unsent = bytes;
    unsent_count = count;
    return true;
}

const movifb_port *board_start(movifb_modbus_rtu *slave, uint32_t bits_per_second)
{
    (void)bits_per_second;
    movifb_template_rtu_init(&adapter, slave);
    return &adapter.port;
}

void board_interrupt(uint8_t byte, bool is_overrun)
{
    movifb_template_rtu_on_byte(
        &adapter, byte, is_overrun ? MOVIFB_TEMPLATE_RTU_OVERRUN : MOVIFB_TEMPLATE_RTU_GOOD);
}

void board_feed(void)
{
    movifb_template_rtu_feed(&adapter);
}

void board_drain(void)
{
    for (; unsent_count != 0; unsent_count--) {
        board_sent.bytes[board_sent.count++] = *unsent++;
    }
}
