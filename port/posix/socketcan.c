#include <errno.h>

#include "movifb/posix/can.h"
#include "protocol.h"

#ifdef __linux__

#include <linux/can.h>
#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static void report(movifb_posix_socketcan *adapter, movifb_can_state state)
{
    if (state != MOVIFB_CAN_OVERRUN) {
        adapter->is_bus_off = state == MOVIFB_CAN_BUS_OFF;
    }
    if (adapter->sink.report != NULL) {
        adapter->sink.report(adapter->sink.user, state);
    }
}

static void on_error_frame(movifb_posix_socketcan *adapter, const struct can_frame *raw)
{
    unsigned controller = raw->can_id & CAN_ERR_CRTL ? raw->data[1] : 0;
    if (controller & CAN_ERR_CRTL_RX_OVERFLOW) {
        report(adapter, MOVIFB_CAN_OVERRUN);
    }
    if (raw->can_id & CAN_ERR_BUSOFF) {
        report(adapter, MOVIFB_CAN_BUS_OFF);
    } else if (controller & (CAN_ERR_CRTL_RX_PASSIVE | CAN_ERR_CRTL_TX_PASSIVE)) {
        report(adapter, MOVIFB_CAN_PASSIVE);
    } else if ((raw->can_id & CAN_ERR_RESTARTED) ||
               (controller &
                (CAN_ERR_CRTL_ACTIVE | CAN_ERR_CRTL_RX_WARNING | CAN_ERR_CRTL_TX_WARNING))) {
        report(adapter, MOVIFB_CAN_ACTIVE);
    }
}

static void on_ready(void *user, short events)
{
    (void)events;
    movifb_posix_socketcan *adapter = user;
    struct can_frame raw;
    if (read(adapter->watch.fd, &raw, sizeof raw) != (ssize_t)sizeof raw) {
        if (errno != EAGAIN && errno != EINTR) {
            adapter->error = errno == ENETDOWN ? 0 : errno;
            report(adapter, MOVIFB_CAN_BUS_OFF);
        }
        return;
    }
    if (raw.can_id & CAN_ERR_FLAG) {
        on_error_frame(adapter, &raw);
        return;
    }
    if (adapter->is_bus_off) {
        report(adapter, MOVIFB_CAN_ACTIVE); /* an interface that comes up again says nothing */
    }
    movifb_can_frame frame = {.id = raw.can_id & CAN_EFF_MASK,
                              .length = raw.can_dlc,
                              .remote = (raw.can_id & CAN_RTR_FLAG) != 0,
                              .extended = (raw.can_id & CAN_EFF_FLAG) != 0};
    memcpy(frame.data, raw.data, sizeof frame.data);
    adapter->sink.receive(adapter->sink.user, &frame);
}

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    const movifb_posix_socketcan *adapter = user;
    struct can_frame raw = {.can_id = frame->id | (frame->remote ? CAN_RTR_FLAG : 0) |
                                      (frame->extended ? CAN_EFF_FLAG : 0),
                            .can_dlc = frame->length};
    memcpy(raw.data, frame->data, sizeof raw.data);
    return write(adapter->watch.fd, &raw, sizeof raw) == (ssize_t)sizeof raw;
}

int movifb_posix_socketcan_open(movifb_posix_socketcan *adapter, movifb_posix_loop *loop,
                                const char *interface)
{
    const can_err_mask_t errors = CAN_ERR_CRTL | CAN_ERR_BUSOFF | CAN_ERR_RESTARTED;
    const struct sockaddr_can address = {.can_family = AF_CAN,
                                         .can_ifindex = (int)if_nametoindex(interface)};
    if (address.can_ifindex == 0) {
        return ENODEV;
    }
    int fd = socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW);
    if (fd < 0) {
        return errno;
    }
    int error = 0;
    socklen_t length = sizeof error;
    if (setsockopt(fd, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, &errors, sizeof errors) != 0 ||
        bind(fd, (const struct sockaddr *)&address, sizeof address) != 0 ||
        getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &length) != 0) {
        return movifb_fd_abandon(fd);
    }
    /* Binding to an interface that is down succeeds, and leaves its error on the socket. */
    if (error != 0) {
        close(fd);
        return error;
    }
    adapter->watch = (movifb_posix_watch){.fd = fd, .user = adapter, .on_ready = on_ready};
    movifb_posix_add(loop, &adapter->watch);
    return 0;
}

#else

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    (void)user, (void)frame;
    return false;
}

int movifb_posix_socketcan_open(movifb_posix_socketcan *adapter, movifb_posix_loop *loop,
                                const char *interface)
{
    (void)adapter, (void)loop, (void)interface;
    return ENOTSUP;
}

#endif

void movifb_posix_socketcan_init(movifb_posix_socketcan *adapter, const movifb_posix_can_sink *sink)
{
    *adapter = (movifb_posix_socketcan){
        .port = {.user = adapter, .now_us = movifb_posix_now_us, .send_frame = send_frame},
        .sink = *sink,
        .watch.fd = -1};
}
