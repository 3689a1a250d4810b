#include "serial.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "arrival.h"
#include "protocol.h"

enum {
    ESCAPE = 0xFF
};

#ifdef __linux__

/* termios2 takes any rate. It cannot share a file with the C library's <termios.h>. */
#include <asm/termbits.h>
#include <linux/serial.h>
#include <sys/ioctl.h>

int movifb_serial_configure(int fd, const movifb_posix_serial *settings)
{
    tcflag_t parity = settings->parity == MOVIFB_POSIX_NO_PARITY ? 0 : PARENB;
    tcflag_t odd = settings->parity == MOVIFB_POSIX_ODD_PARITY ? PARODD : 0;
    tcflag_t stop_bits = settings->has_two_stop_bits ? CSTOPB : 0;
    struct termios2 mode = {
        .c_iflag = INPCK | PARMRK,
        .c_cflag = CS8 | parity | odd | stop_bits | CREAD | CLOCAL | BOTHER,
        .c_cc[VMIN] = 1,
        .c_ispeed = settings->bits_per_second,
        .c_ospeed = settings->bits_per_second,
    };
    /* Unread input is dropped: a frame heard at the old rate must not vouch for the new one. */
    return ioctl(fd, TCSETSF2, &mode) == 0 ? 0 : errno;
}

static int enable_rs485(int fd)
{
    struct serial_rs485 mode = {0};
    if (ioctl(fd, TIOCGRS485, &mode) != 0) {
        return errno;
    }
    /* A board that has set the mode up knows its own polarity. */
    if (!(mode.flags & SER_RS485_ENABLED)) {
        mode = (struct serial_rs485){.flags = SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND};
    }
    return ioctl(fd, TIOCSRS485, &mode) == 0 ? 0 : errno;
}

#else

int movifb_serial_configure(int fd, const movifb_posix_serial *settings)
{
    (void)fd, (void)settings;
    return ENOTSUP;
}

static int enable_rs485(int fd)
{
    (void)fd;
    return ENOTSUP;
}

#endif

int movifb_serial_open(movifb_posix_stream *stream, movifb_posix_loop *loop, const char *path,
                       const movifb_posix_serial *settings, bool *has_rs485_mode)
{
    int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0) {
        return errno;
    }
    uint64_t flushed_us = movifb_arrival_now_us();
    int error = movifb_serial_configure(fd, settings);
    if (error != 0) {
        close(fd);
        return error;
    }
    *has_rs485_mode = enable_rs485(fd) == 0;
    stream->is_terminal = true;
    movifb_stream_attach(stream, loop);
    movifb_stream_adopt(stream, fd, flushed_us);
    return 0;
}

serial_reading movifb_serial_unmark(uint8_t *escape_length, uint8_t byte)
{
    if (*escape_length == 2) {
        *escape_length = 0;
        return SERIAL_BAD_CHARACTER;
    }
    if (*escape_length == 0 ? byte == ESCAPE : byte != ESCAPE) {
        ++*escape_length;
        return SERIAL_MARK;
    }
    *escape_length = 0;
    return SERIAL_GOOD_CHARACTER;
}
