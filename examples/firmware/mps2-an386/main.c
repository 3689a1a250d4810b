/* A PROFIBUS DP drive with no heap and no operating system. The UART's interrupt receives, and the
 * main loop polls and sleeps. */
#include "board.h"
#include "motor.h"

enum {
    /* A placeholder. A product gets its ident number from PI. */
    IDENT_NUMBER = 0x7FF1,
    STATION_ADDRESS = 8,
    BITS_PER_SECOND = 19200,
    /* On a wire this is two characters, 22 bit times. An emulator's bytes come less evenly. */
    IDLE_LINE_US = 50000
};

static movifb_dp_slave slave;
static movifb_cortex_m_profibus line;
static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(2 * MOTOR_WORDS, 1, 0)];

static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("Telegram 1", 0xF1)};

static const movifb_cortex_m_profibus_config line_config = {
    .slave = &slave,
    .uart = BOARD_BUS_UART,
    .uart_hertz = BOARD_HERTZ,
    .bits_per_second = BITS_PER_SECOND,
    .idle_line_us = IDLE_LINE_US,
};

static const movifb_dp_slave_config slave_config = {
    .port = &line.port,
    .drive = &motor,
    .memory = memory,
    .memory_words = MOVIFB_COUNT(memory),
    .ident = IDENT_NUMBER,
    .address = STATION_ADDRESS,
    .modules = modules,
    .module_count = MOVIFB_COUNT(modules),
    .max_output_bytes = 2 * MOTOR_WORDS,
    .max_input_bytes = 2 * MOTOR_WORDS,
    .max_cfg_bytes = 1,
    .bits_per_second = BITS_PER_SECOND,
};

void on_bus_interrupt(void)
{
    movifb_cortex_m_profibus_on_interrupt(&line);
}

int main(void)
{
    movifb_cortex_m_start_clock(BOARD_HERTZ);
    movifb_cortex_m_profibus_init(&line, &line_config);
    if (movifb_dp_slave_init(&slave, &slave_config) != MOVIFB_OK) {
        board_print("the slave's configuration is refused\n");
        return 1;
    }
    movifb_cortex_m_enable_interrupt(BOARD_BUS_RECEIVE_INTERRUPT);
    movifb_cortex_m_enable_interrupt(BOARD_BUS_TRANSMIT_INTERRUPT);
    for (;;) {
        uint32_t idle_us = movifb_dp_slave_poll(&slave);
        motor_show();
        movifb_cortex_m_sleep(idle_us);
    }
}
