/* An RTU drive on a serial port, which a pseudo-terminal plays. It is slave 10, at 9600 bit/s. */
#include <fcntl.h>
#include <stdlib.h>
#include <termios.h>

#include "fake_drive.h"
#include "host.h"

#include "movifb/posix/rtu.h"

#define RUN               "0A 06 0004 0012 497D"
#define BROADCAST_OF_ZERO "00 06 0004 0000 C9DA"

static movifb_posix_rtu adapter;
static movifb_modbus_rtu_drive slave;
static fake_drive fake;
static unsigned replies;

static uint32_t poll_slave(void)
{
    return movifb_modbus_rtu_drive_poll(&slave);
}

static void count_replies(void *user, uint8_t peer, bool outgoing, const uint8_t *bytes,
                          size_t count)
{
    (void)user, (void)peer, (void)bytes, (void)count;
    replies += outgoing;
}

static int start(void **state)
{
    static const movifb_posix_serial settings = {.bits_per_second = 9600};
    static const movifb_modbus_line line = {
        .address = 10, .bits_per_second = 9600, .framing = &movifb_modbus_by_length};
    static const movifb_modbus_drive_config config = {.port = &adapter.port,
                                                      .drive = &fake.drive,
                                                      .output_words = 1,
                                                      .input_words = 1,
                                                      .process_address = 4,
                                                      .timeout_us = MOVIFB_MODBUS_NO_TIMEOUT,
                                                      .line = &line};
    (void)state;
    fake_drive_init(&fake);
    host_start(&adapter.stream, poll_slave);
    movifb_posix_rtu_init(&adapter, &slave.server);
    adapter.stream.tap = count_replies;
    replies = 0;
    assert_int_equal(movifb_modbus_rtu_drive_init(&slave, &config), MOVIFB_OK);
    host.client = posix_openpt(O_RDWR | O_NOCTTY);
    assert_true(grantpt(host.client) == 0 && unlockpt(host.client) == 0);
    assert_int_equal(
        movifb_posix_rtu_open_serial(&adapter, &host.loop, ptsname(host.client), &settings), 0);
    host_run(100 * MS);
    return 0;
}

static void expect_silence_and_then_service(void)
{
    host_run(100 * MS);
    assert_int_equal(replies, 0);
    client_send(RUN);
    host_run(10 * MS);
    client_expect(RUN);
}

static void the_reply_waits_for_the_silence_however_old_the_request_may_be(void **state)
{
    (void)state;
    host.now_us += 20 * MS;
    client_send(RUN);
    host_run(3 * MS);
    assert_int_equal(replies, 0);
    host_run(3 * MS);
    client_expect(RUN);
}

static void chunks_16_ms_apart_are_one_frame(void **state)
{
    (void)state;
    client_send("0A 06 00");
    host_run(16 * MS);
    client_send("04 0012 497D");
    host_run(10 * MS);
    client_expect(RUN);
}

/* A pty has no parity errors, so the test writes the kernel's mark itself. */
static void a_parity_error_spoils_its_frame(void **state)
{
    (void)state;
    struct termios mode;
    assert_int_equal(tcgetattr(host.client, &mode), 0);
    assert_int_equal(mode.c_iflag & (INPCK | PARMRK), INPCK | PARMRK);
    mode.c_iflag = 0;
    assert_int_equal(tcsetattr(host.client, TCSANOW, &mode), 0);
    client_send("0A 06 0004 00 FF0012 497D");
    host_run(10 * MS);
    assert_int_equal(fake.outputs[0], 0);
    expect_silence_and_then_service();
    assert_int_equal(slave.server.counters.damaged, 1);
}

static void a_stop_from_a_stall_stops(void **state)
{
    (void)state;
    expect_silence_and_then_service();
    assert_int_equal(fake.outputs[0], 0x0012);
    client_send(BROADCAST_OF_ZERO);
    host.now_us += 3000 * MS;
    host_run(10 * MS);
    assert_int_equal(fake.outputs[0], 0);
}

static void a_stall_before_the_reply_drops_it(void **state)
{
    (void)state;
    client_send(RUN);
    host_run(1 * MS);
    host.now_us += 3000 * MS;
    expect_silence_and_then_service();
}

static void no_reply_goes_into_a_frame_that_has_begun(void **state)
{
    (void)state;
    client_send(RUN);
    host_run(1 * MS);
    host.now_us += 10 * MS;
    client_send("0B 03");
    expect_silence_and_then_service();
}

#define on_serial(test) cmocka_unit_test_setup_teardown(test, start, host_stop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        on_serial(the_reply_waits_for_the_silence_however_old_the_request_may_be),
        on_serial(chunks_16_ms_apart_are_one_frame),
        on_serial(a_parity_error_spoils_its_frame),
        on_serial(a_stop_from_a_stall_stops),
        on_serial(a_stall_before_the_reply_drops_it),
        on_serial(no_reply_goes_into_a_frame_that_has_begun),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
