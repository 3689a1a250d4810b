/* A drive on Modbus RTU, with PROFIdrive's words. The interrupt queues; the main loop serves. */
#include <movifb/cortex_m/core.h>
#include <movifb/profidrive/telegrams.h>
#include <movifb/template/rtu.h>

#include "board.h"
#include "motor.h"
#include "rs485.h"

enum {
    SLAVE_ADDRESS = 8,
    BITS_PER_SECOND = 19200,
    /* Long enough for a master that is run by hand. The default is 500 ms. */
    BUS_TIMEOUT_US = 2000000
};

static movifb_profidrive_axis profile;
static movifb_modbus_rtu_drive drive;
static movifb_template_rtu uart;

static const movifb_modbus_line line = {
    .address = SLAVE_ADDRESS,
    .bits_per_second = BITS_PER_SECOND,
    /* An emulator's bytes come unevenly. On a wire, leave this out, and silence ends a frame. */
    .framing = &movifb_modbus_by_length,
};

static const movifb_modbus_drive_config config = {
    .port = &uart.port,
    .drive = &profile.drive,
    MOVIFB_PROFIDRIVE_WORDS,
    .timeout_us = BUS_TIMEOUT_US,
    .line = &line,
};

static void on_byte(uint8_t byte, bool is_damaged)
{
    movifb_template_rtu_on_byte(
        &uart, byte, is_damaged ? MOVIFB_TEMPLATE_RTU_DAMAGED : MOVIFB_TEMPLATE_RTU_GOOD);
    movifb_cortex_m_wake();
}

int main(void)
{
    movifb_template_rtu_init(&uart, &drive.server);
    board_require(motor_init());
    board_require(movifb_profidrive_axis_init(&profile, &motor_axis, MOVIFB_SOURCE_RTU));
    board_require(movifb_modbus_rtu_drive_init(&drive, &config));
    rs485_start(BITS_PER_SECOND, on_byte);
    for (;;) {
        motor_control();
        uint32_t idle_us = motor_poll();
        movifb_template_rtu_feed(&uart);
        movifb_cortex_m_sleep(sooner(idle_us, movifb_modbus_rtu_drive_poll(&drive)));
    }
}
