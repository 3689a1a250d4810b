/* A PROFIdrive drive on PROFIBUS DP. The UART's interrupt receives, and the main loop polls. */
#include <movifb/cortex_m/core.h>
#include <movifb/devices/profidrive_dp.h>
#include <movifb/template/port.h>

#include "board.h"
#include "motor.h"
#include "rs485.h"

enum {
    /* A placeholder. A product gets its ident number from PI. */
    IDENT_NUMBER = 0x7FF1,
    STATION_ADDRESS = 8,
    BITS_PER_SECOND = 19200,
    /* On a wire this is two characters, 22 bit times. An emulator's bytes come less evenly. */
    IDLE_LINE_US = 50000
};

static movifb_profidrive_dp drive;

static const movifb_profidrive_dp_config config = {
    .axis = &motor_axis,
    .port = &movifb_template_profibus_port,
    .ident = IDENT_NUMBER,
    .address = STATION_ADDRESS,
    .bits_per_second = BITS_PER_SECOND,
};

/* QEMU never sets the USART's IDLE flag, so the time since the last byte stands in for it. */
static void on_byte(uint8_t byte, bool is_damaged)
{
    static uint32_t heard_us;
    uint32_t now_us = movifb_cortex_m_now_us(NULL);
    bool follows_idle = now_us - heard_us >= IDLE_LINE_US;
    heard_us = now_us;
    movifb_template_profibus_on_byte(&drive.slave, byte, follows_idle, is_damaged);
    movifb_cortex_m_wake();
}

int main(void)
{
    board_require(motor_init());
    board_require(movifb_profidrive_dp_init(&drive, &config));
    rs485_start(BITS_PER_SECOND, on_byte);
    for (;;) {
        motor_control();
        uint32_t idle_us = motor_poll();
        movifb_cortex_m_sleep(sooner(idle_us, movifb_profidrive_dp_poll(&drive)));
    }
}
