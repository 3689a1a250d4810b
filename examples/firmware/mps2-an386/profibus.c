/* A PROFIdrive drive on PROFIBUS DP. The UART's interrupt receives, and the main loop polls. */
#include <movifb/cortex_m/profibus.h>
#include <movifb/devices/profidrive_dp.h>

#include "motor.h"
#include "mps2.h"

enum {
    /* A placeholder. A product gets its ident number from PI. */
    IDENT_NUMBER = 0x7FF1,
    STATION_ADDRESS = 8,
    BITS_PER_SECOND = 19200,
    /* On a wire this is two characters, 22 bit times. An emulator's bytes come less evenly. */
    IDLE_LINE_US = 50000
};

static movifb_profidrive_dp drive;
static movifb_cortex_m_profibus line;

static const movifb_cortex_m_profibus_config line_config = {
    .slave = &drive.slave,
    .uart = BOARD_BUS_UART,
    .uart_hertz = BOARD_HERTZ,
    .bits_per_second = BITS_PER_SECOND,
    .idle_line_us = IDLE_LINE_US,
};

static const movifb_profidrive_dp_config config = {
    .axis = &motor_axis,
    .port = &line.port,
    .ident = IDENT_NUMBER,
    .address = STATION_ADDRESS,
    .bits_per_second = BITS_PER_SECOND,
};

static void on_bus_interrupt(void)
{
    movifb_cortex_m_profibus_on_interrupt(&line);
}

BOARD_INTERRUPTS static void (*const interrupts[])(void) = {
    [BOARD_BUS_RECEIVE_INTERRUPT] = on_bus_interrupt,
    [BOARD_BUS_TRANSMIT_INTERRUPT] = on_bus_interrupt,
};

int main(void)
{
    movifb_cortex_m_profibus_init(&line, &line_config);
    board_require(motor_init());
    board_require(movifb_profidrive_dp_init(&drive, &config));
    movifb_cortex_m_enable_interrupt(BOARD_BUS_RECEIVE_INTERRUPT);
    movifb_cortex_m_enable_interrupt(BOARD_BUS_TRANSMIT_INTERRUPT);
    for (;;) {
        motor_control();
        uint32_t idle_us = motor_poll();
        movifb_cortex_m_sleep(sooner(idle_us, movifb_profidrive_dp_poll(&drive)));
    }
}
