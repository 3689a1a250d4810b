#include "serial.h"

#include <errno.h>

#ifdef __linux__

/* termios2 takes any rate. It cannot share a file with the C library's <termios.h>. */
#include <asm/termbits.h>
#include <linux/serial.h>
#include <sys/ioctl.h>

int movifb_serial_configure(int fd, uint32_t bits_per_second)
{
    struct termios2 mode = {
        .c_iflag = INPCK | PARMRK,
        .c_cflag = CS8 | PARENB | CREAD | CLOCAL | BOTHER,
        .c_cc[VMIN] = 1,
        .c_ispeed = bits_per_second,
        .c_ospeed = bits_per_second,
    };
    /* Unread input is dropped: a frame heard at the old rate must not vouch for the new one. */
    return ioctl(fd, TCSETSF2, &mode) == 0 ? 0 : errno;
}

int movifb_serial_enable_rs485(int fd)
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

int movifb_serial_configure(int fd, uint32_t bits_per_second)
{
    (void)fd, (void)bits_per_second;
    return ENOTSUP;
}

int movifb_serial_enable_rs485(int fd)
{
    (void)fd;
    return ENOTSUP;
}

#endif
