/* A serial port with 8E1, which marks a bad character as FF 00 x and a true FF as FF FF. */
#ifndef MOVIFB_PORT_POSIX_SERIAL_H
#define MOVIFB_PORT_POSIX_SERIAL_H

#include <stdbool.h>
#include <stdint.h>

/* These return 0 or an errno value. */
int movifb_serial_configure(int fd, uint32_t bits_per_second);
int movifb_serial_enable_rs485(int fd);

#endif
