/* A board that the tests of test_rtu_boards.c play, with one port's RTU adapter on its UART. */
#ifndef MOVIFB_TESTS_POSIX_RTU_BOARD_H
#define MOVIFB_TESTS_POSIX_RTU_BOARD_H

#include "hex.h"

#include "movifb/modbus/rtu.h"

/* The tests keep these. */
extern uint32_t board_now_us;
extern hex_bytes board_sent;

const movifb_port *board_start(movifb_modbus_rtu *slave, uint32_t bits_per_second);
void board_interrupt(uint8_t byte, bool is_overrun);
void board_feed(void);

/* Lets the UART send all that it has been given. */
void board_drain(void);

#endif
