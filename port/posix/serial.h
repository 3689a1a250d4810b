/* A serial port, which marks a bad character as FF 00 x and a true FF as FF FF. */
#ifndef MOVIFB_PORT_POSIX_SERIAL_H
#define MOVIFB_PORT_POSIX_SERIAL_H

#include "movifb/posix/serial.h"
#include "movifb/posix/stream.h"

typedef enum serial_reading {
    SERIAL_MARK, /* the next byte will tell */
    SERIAL_GOOD_CHARACTER,
    SERIAL_BAD_CHARACTER
} serial_reading;

/* These return 0 or an errno value. */
int movifb_serial_configure(int fd, const movifb_posix_serial *settings);
int movifb_serial_open(movifb_posix_stream *stream, movifb_posix_loop *loop, const char *path,
                       const movifb_posix_serial *settings, bool *has_rs485_mode);

/* Tells what a byte that was read stands for. `*escape_length` is its memory, and starts at 0. */
serial_reading movifb_serial_unmark(uint8_t *escape_length, uint8_t byte);

#endif
