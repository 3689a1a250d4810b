#include <errno.h>

#include "arrival.h"
#include "movifb/posix/can.h"
#include "protocol.h"

#ifdef __linux__

#include <linux/can.h>
#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <poll.h>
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

/* The kernel tells of this ahead of the frames that came before it, which must not follow it. */
static void on_link_down(movifb_posix_socketcan *adapter, int error)
{
    struct can_frame raw;
    adapter->send_error = 0;
    while (error == ENETDOWN || error == 0) {
        error = read(adapter->watch.fd, &raw, sizeof raw) < 0 ? errno : 0;
    }
    adapter->error = error == EAGAIN ? 0 : error;
    if (!adapter->is_bus_off) {
        report(adapter, MOVIFB_CAN_BUS_OFF);
    }
}

static short prepare(void *user, uint32_t *idle_us)
{
    movifb_posix_socketcan *adapter = user;
    if (adapter->send_error != 0) {
        /* Every send fails while the link is down, and only the first is news for a poll. */
        *idle_us = adapter->is_bus_off ? *idle_us : 0;
        on_link_down(adapter, adapter->send_error);
    }
    return adapter->error == 0 ? POLLIN : 0;
}

static void on_ready(void *user, short events)
{
    (void)events;
    movifb_posix_socketcan *adapter = user;
    struct can_frame raw;
    if (adapter->send_error != 0) {
        on_link_down(adapter, adapter->send_error);
        return;
    }
    if (read(adapter->watch.fd, &raw, sizeof raw) != (ssize_t)sizeof raw) {
        if (errno != EAGAIN && errno != EINTR) {
            on_link_down(adapter, errno);
        }
        return;
    }
    adapter->frame_since_us = adapter->watch.empty_at_us;
    movifb_arrival_check(&adapter->watch);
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
    movifb_posix_socketcan *adapter = user;
    struct can_frame raw = {.can_id = frame->id | (frame->remote ? CAN_RTR_FLAG : 0) |
                                      (frame->extended ? CAN_EFF_FLAG : 0),
                            .can_dlc = frame->length};
    memcpy(raw.data, frame->data, sizeof raw.data);
    if (write(adapter->watch.fd, &raw, sizeof raw) == (ssize_t)sizeof raw) {
        return true;
    }
    /* The socket has one error for the link's loss, and this write may have taken it from read.
     * The report waits for the loop, since the stack is calling. */
    if (errno == ENETDOWN || errno == ENODEV) {
        adapter->send_error = errno;
    }
    return false;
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
    adapter->frame_since_us = movifb_arrival_now_us();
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
    adapter->watch =
        (movifb_posix_watch){.fd = fd, .user = adapter, .prepare = prepare, .on_ready = on_ready};
    movifb_arrival_track(&adapter->watch, adapter->frame_since_us);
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

static uint32_t input_age_us(void *user)
{
    const movifb_posix_socketcan *adapter = user;
    return movifb_arrival_age_us(adapter->frame_since_us);
}

void movifb_posix_socketcan_init(movifb_posix_socketcan *adapter, const movifb_posix_can_sink *sink)
{
    *adapter = (movifb_posix_socketcan){.port = {.user = adapter,
                                                 .now_us = movifb_posix_now_us,
                                                 .send_frame = send_frame,
                                                 .input_age_us = input_age_us},
                                        .sink = *sink,
                                        .watch.fd = -1};
}
