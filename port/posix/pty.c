#include "protocol.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "arrival.h"

/* A pseudo-terminal drops the parity setting, and tcsetattr fails if that was the only change asked
 * for. Moving the speed to one that no master uses makes every later request a real change. */
void movifb_pty_rearm(int far_end)
{
    struct termios mode;
    if (tcgetattr(far_end, &mode) == 0 && cfgetospeed(&mode) != B50 &&
        cfsetspeed(&mode, B50) == 0) {
        tcsetattr(far_end, TCSANOW, &mode);
    }
}

static int replace_link(const char *target, const char *link)
{
    struct stat status;
    if (lstat(link, &status) == 0 && S_ISLNK(status.st_mode)) {
        unlink(link);
    }
    return symlink(target, link);
}

/* The far end stays open here, so that masters can come and go without a hang-up. */
static int open_far_end(movifb_posix_stream *stream, const char *name, const char *link)
{
    int fd = open(name, O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (fd < 0) {
        return errno;
    }
    struct termios mode;
    if (tcgetattr(fd, &mode) < 0) {
        return movifb_fd_abandon(fd);
    }
    cfmakeraw(&mode);
    if (tcsetattr(fd, TCSANOW, &mode) < 0 || replace_link(name, link) < 0) {
        return movifb_fd_abandon(fd);
    }
    stream->pty_far_end = fd;
    return 0;
}

int movifb_posix_open_pty(movifb_posix_stream *stream, movifb_posix_loop *loop, const char *link)
{
    uint64_t opened_us = movifb_arrival_now_us();
    int fd = posix_openpt(O_RDWR | O_NOCTTY);
    if (fd < 0) {
        return errno;
    }
    const char *name = grantpt(fd) == 0 && unlockpt(fd) == 0 ? ptsname(fd) : NULL;
    if (name == NULL || movifb_fd_prepare(fd) != 0) {
        return movifb_fd_abandon(fd);
    }
    int error = open_far_end(stream, name, link);
    if (error != 0) {
        close(fd);
        return error;
    }
    stream->is_terminal = true;
    movifb_stream_attach(stream, loop);
    movifb_stream_adopt(stream, fd, opened_us);
    return 0;
}
