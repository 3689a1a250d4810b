/* A polled SJA1000 in PeliCAN mode. It supplies the CAN functions of movifb/template/board.h. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_SJA1000_SJA1000_H
#define MOVIFB_EXAMPLES_FIRMWARE_SJA1000_SJA1000_H

#include <stdint.h>

/* The board says where they are. */
extern volatile uint8_t *const sja1000_registers;

/* Joins the bus at 500 kbit/s, given a 16 MHz crystal. */
void sja1000_start(void);

#endif
