/* The adapter on vcan2, whose link the test takes down at chosen moments. */
#include <linux/can.h>
#include <net/if.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "hex.h"

#include "movifb/posix/can.h"

#define INTERFACE "vcan2"

enum {
    /* Only a failure waits this long. */
    PATIENCE_MS = 30000,
    PAUSE_US = 200000
};

static movifb_posix_loop loop;
static movifb_posix_socketcan adapter;
static int master;
static char heard[200];
static uint32_t age_us;

static void note(const char *text)
{
    size_t length = strlen(heard);
    (void)snprintf(heard + length, sizeof heard - length, "%s%s", length != 0 ? ", " : "", text);
}

static void on_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    age_us = adapter.port.input_age_us != NULL ? adapter.port.input_age_us(adapter.port.user) : 0;
    note(frame->data[0] != 0 ? "run" : "stop");
}

static void on_report(void *user, movifb_can_state state)
{
    (void)user;
    note(state == MOVIFB_CAN_BUS_OFF ? "bus-off" : "active");
}

static void set_link(bool is_up)
{
    struct ifreq request = {.ifr_name = INTERFACE};
    assert_int_equal(ioctl(master, SIOCGIFFLAGS, &request), 0);
    request.ifr_flags = (short)(is_up ? request.ifr_flags | IFF_UP : request.ifr_flags & ~IFF_UP);
    assert_int_equal(ioctl(master, SIOCSIFFLAGS, &request), 0);
}

/* Returns once the adapter's socket holds a frame. */
static void queue_rpdo(uint8_t control)
{
    const struct can_frame frame = {.can_id = 0x208, .can_dlc = 1, .data = {control}};
    const struct sockaddr_can address = {.can_family = AF_CAN,
                                         .can_ifindex = (int)if_nametoindex(INTERFACE)};
    assert_int_equal(
        sendto(master, &frame, sizeof frame, 0, (const struct sockaddr *)&address, sizeof address),
        sizeof frame);
    assert_int_equal(
        poll(&(struct pollfd){.fd = adapter.watch.fd, .events = POLLIN}, 1, PATIENCE_MS), 1);
}

static bool send_heartbeat(void)
{
    const movifb_can_frame frame = hex_frame("708: 05");
    return adapter.port.send_frame(adapter.port.user, &frame);
}

static void expect_heard(const char *text)
{
    for (int i = 0; i < 5; i++) {
        assert_int_equal(movifb_posix_wait(&loop, 0), 0);
    }
    assert_string_equal(heard, text);
    heard[0] = '\0';
}

static int start(void **state)
{
    (void)state;
    heard[0] = '\0';
    loop = (movifb_posix_loop){0};
    master = socket(PF_CAN, SOCK_RAW, CAN_RAW);
    set_link(true);
    movifb_posix_socketcan_init(&adapter,
                                &(movifb_posix_can_sink){.receive = on_frame, .report = on_report});
    return movifb_posix_socketcan_open(&adapter, &loop, INTERFACE);
}

static int stop(void **state)
{
    (void)state;
    close(adapter.watch.fd);
    return close(master);
}

static void expect_recovery(void)
{
    set_link(true);
    queue_rpdo(0);
    expect_heard("active, stop");
    assert_int_equal(adapter.error, 0);
}

static void frames_queued_when_the_link_goes_down_are_dropped(void **state)
{
    (void)state;
    queue_rpdo(6);
    queue_rpdo(6);
    set_link(false);
    expect_heard("bus-off");
    expect_recovery();
}

static void a_send_that_takes_the_error_is_a_bus_off_too(void **state)
{
    (void)state;
    queue_rpdo(6);
    set_link(false);
    assert_false(send_heartbeat());
    assert_string_equal(heard, "");
    expect_heard("bus-off");
    assert_false(send_heartbeat());
    expect_heard("");
    expect_recovery();
}

static void so_it_is_when_the_link_is_already_back(void **state)
{
    (void)state;
    queue_rpdo(6);
    set_link(false);
    set_link(true);
    assert_false(send_heartbeat());
    expect_heard("bus-off");
    expect_recovery();
}

static void each_frame_of_a_backlog_is_old(void **state)
{
    (void)state;
    queue_rpdo(0);
    queue_rpdo(6);
    assert_int_equal(usleep(PAUSE_US), 0);
    expect_heard("stop, run");
    assert_true(age_us >= PAUSE_US);
}

/* A busy host makes a frame old in truth, so one new frame is enough. */
static void a_frame_after_a_long_sleep_is_new(void **state)
{
    (void)state;
    int tries = 0;
    do {
        assert_true(tries++ < 100);
        assert_int_equal(movifb_posix_wait(&loop, PAUSE_US), 0);
        queue_rpdo(6);
        expect_heard("run");
    } while (age_us >= PAUSE_US / 2);
}

#define on_vcan(test) cmocka_unit_test_setup_teardown(test, start, stop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        on_vcan(frames_queued_when_the_link_goes_down_are_dropped),
        on_vcan(a_send_that_takes_the_error_is_a_bus_off_too),
        on_vcan(so_it_is_when_the_link_is_already_back),
        on_vcan(each_frame_of_a_backlog_is_old),
        on_vcan(a_frame_after_a_long_sleep_is_new),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
