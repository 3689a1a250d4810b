/* An RTU drive behind a UART's interrupt, at 9600 bit/s and framed by silence. It is slave 10. */
#include "fake_drive.h"
#include "rtu_board.h"

#define RUN     "0A 06 0004 0012 497D"
#define FOREIGN "0B 03 0004 0001 C561"

enum {
    RATE = 9600,
    CHARACTER_US = 1146,
    SILENCE_US = 4011,
    STEP_US = 100
};

uint32_t board_now_us;
hex_bytes board_sent;

static fake_drive fake;
static movifb_modbus_rtu_drive slave;

static void poll_slave(void)
{
    movifb_modbus_rtu_drive_poll(&slave);
    board_drain();
}

static void run_main_loop(uint32_t time_us)
{
    for (uint32_t passed_us = 0; passed_us < time_us; passed_us += STEP_US) {
        board_now_us += STEP_US;
        board_feed();
        poll_slave();
    }
}

/* The main loop is busy meanwhile. */
static void arrive(const char *text)
{
    hex_bytes data = hex(text);
    for (size_t i = 0; i < data.count; i++) {
        board_now_us += CHARACTER_US;
        board_interrupt(data.bytes[i], false);
    }
}

static void expect_sent(const char *text)
{
    assert_hex(board_sent.bytes, board_sent.count, text);
    board_sent.count = 0;
}

static void expect_silence_and_then_service(void)
{
    run_main_loop(2 * SILENCE_US);
    expect_sent("");
    assert_int_equal(fake.outputs[0], 0);
    arrive(RUN);
    run_main_loop(2 * SILENCE_US);
    expect_sent(RUN);
    assert_int_equal(fake.outputs[0], 0x0012);
}

static int start(void **state)
{
    static const movifb_modbus_line line = {.address = 10, .bits_per_second = RATE};
    static movifb_modbus_drive_config config = {.drive = &fake.drive,
                                                .output_words = 1,
                                                .input_words = 1,
                                                .process_address = 4,
                                                .line = &line};
    (void)state;
    board_now_us = UINT32_MAX - 5000;
    board_sent.count = 0;
    fake_drive_init(&fake);
    config.port = board_start(&slave.server, RATE);
    assert_int_equal(movifb_modbus_rtu_drive_init(&slave, &config), MOVIFB_OK);
    return 0;
}

static void the_reply_follows_the_silence(void **state)
{
    (void)state;
    arrive(RUN);
    run_main_loop(4000);
    expect_sent("");
    run_main_loop(STEP_US);
    expect_sent(RUN);
}

static void frames_that_wait_together_are_parted_by_their_times(void **state)
{
    (void)state;
    arrive(FOREIGN);
    board_now_us += SILENCE_US;
    arrive(RUN);
    run_main_loop(2 * SILENCE_US);
    expect_sent(RUN);
    assert_int_equal(slave.server.counters.foreign, 1);
}

static void an_error_spoils_its_frame(void **state)
{
    (void)state;
    arrive("0A 06 0004");
    board_interrupt(0x00, true);
    arrive("12 497D");
    expect_silence_and_then_service();
    assert_int_equal(slave.server.counters.overruns, 1);
}

static void the_tail_of_a_frame_that_overflowed_the_queue_is_no_request(void **state)
{
    (void)state;
    arrive("0B 03 64 00*80");
    board_feed();
    arrive(RUN);
    expect_silence_and_then_service();
    assert_int_equal(slave.server.counters.overruns, 1);
}

static void a_command_from_a_stall_starts_nothing_and_gets_no_reply(void **state)
{
    (void)state;
    arrive(RUN);
    board_now_us += 3000000;
    expect_silence_and_then_service();
}

static void a_stall_after_the_feed_drops_the_reply(void **state)
{
    (void)state;
    arrive(RUN);
    board_feed();
    board_now_us += 3000000;
    expect_silence_and_then_service();
}

static void no_reply_goes_into_a_frame_that_has_begun(void **state)
{
    (void)state;
    arrive(RUN);
    board_feed();
    board_now_us += SILENCE_US;
    arrive("0B 03");
    poll_slave();
    run_main_loop(2 * SILENCE_US);
    expect_sent("");
    assert_int_equal(slave.server.counters.unanswered, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_reply_follows_the_silence, start),
        cmocka_unit_test_setup(frames_that_wait_together_are_parted_by_their_times, start),
        cmocka_unit_test_setup(an_error_spoils_its_frame, start),
        cmocka_unit_test_setup(the_tail_of_a_frame_that_overflowed_the_queue_is_no_request, start),
        cmocka_unit_test_setup(a_command_from_a_stall_starts_nothing_and_gets_no_reply, start),
        cmocka_unit_test_setup(a_stall_after_the_feed_drops_the_reply, start),
        cmocka_unit_test_setup(no_reply_goes_into_a_frame_that_has_begun, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
