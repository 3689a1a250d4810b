/* Receive interrupts a poll, at every point in turn. */
#include <string.h>

#include "dp_rig.h"
#include "fake_cpu.h"

#define OLD   "1111 1111 1111"
#define NEW   "2222 2222 2222"
#define NEWER "3333 3333 3333"
#define ZEROS "0000 0000 0000"
#define CLEAR ZEROS ", clear"

#define POINTS_OF_A_CYCLE "lock unlock set_outputs get_inputs"
#define POINTS_OF_A_STOP  POINTS_OF_A_CYCLE " on_event"

static dp_rig *rig;
static fake_message last_reply;
/* What the port was handed last, which DMA may read until the next request. */
static const uint8_t *lent_bytes;
static bool (*send_to_fake)(void *user, uint8_t connection, const uint8_t *bytes, size_t count);

static bool send(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    lent_bytes = bytes;
    return send_to_fake(user, connection, bytes, count);
}

/* Returns the byte that all the inputs are made of. */
static uint8_t exchange(const char *outputs)
{
    dp_send(&rig->master, DP_NO_SAP, outputs);
    last_reply = fake_port_take(&rig->port, HERE);
    uint8_t byte = last_reply.bytes[7];
    size_t count = hex(outputs).count;
    assert_int_equal(last_reply.count, count + 9);
    assert_memory_equal(last_reply.bytes + 7, last_reply.bytes + 8, count - 1);
    assert_int_equal(last_reply.bytes[count + 7], (uint8_t)(2 + 8 + MOVIFB_FDL_DL + count * byte));
    return byte;
}

/* The drive runs, and from now on a frame gets no poll. */
static void start(void)
{
    rig = dp_rig_prepare();
    fake_cpu_attach(&rig->master, &rig->drive);
    send_to_fake = rig->port.port.send;
    rig->port.port.send = send;
    dp_rig_start(rig);
    dp_set_up(&rig->master, DP_PRM, "F2");
    exchange(DP_RUN);
    fake_drive_forget(&rig->drive);
    rig->master.skips_poll = true;
}

static void start_with_words_waiting(void)
{
    start();
    exchange(OLD);
}

/* Runs the statement that follows once for each point of the poll after `set_up`. */
#define FOR_EACH_POINT(point, set_up, handler)                                                     \
    for (unsigned(point) = 1; (set_up)(), fake_cpu_poll(point, handler); (point)++)

/* Polls until nothing is left, and checks what the drive has heard. */
#define expect_in_the_end(log) (dp_wait_us(&rig->master, 0), expect_drive(&rig->drive, log))

/* --- What arrives */

static void send_words(void)
{
    assert_int_not_equal(exchange(NEW), 0);
}

static void send_words_twice(void)
{
    exchange(NEWER);
    exchange(NEW);
}

static void send_synced_words_and_more(void)
{
    dp_broadcast(&rig->master, "20 00");
    exchange(NEWER);
    dp_broadcast(&rig->master, "20 00");
    exchange(NEW);
    dp_broadcast(&rig->master, "20 00");
    exchange(NEWER);
}

static void send_clear(void)
{
    dp_broadcast(&rig->master, "02 00");
}

static void send_fail_safe(void)
{
    dp_exchange(&rig->master, "", "xx*6");
}

static void send_unlock(void)
{
    dp_request(&rig->master, DP_SET_PRM, "40 00 00 00 6003 00 000000", "SC");
}

static void send_clear_then_words(void)
{
    dp_broadcast(&rig->master, "02 00");
    dp_broadcast(&rig->master, "00 00");
    send_words();
}

static void send_another_layout(void)
{
    dp_request(&rig->master, DP_CHK_CFG, "F2 F0", "SC");
    assert_int_equal(exchange("22*8"), 0);
}

static void repeat_request(void)
{
    assert_memory_equal(lent_bytes, last_reply.bytes, last_reply.count);
    dp_put(&rig->master, rig->master.last);
    fake_message reply = fake_port_take(&rig->port, HERE);
    assert_int_equal(reply.count, last_reply.count);
    assert_memory_equal(reply.bytes, last_reply.bytes, reply.count);
}

/* --- Outputs */

/* An interrupt ahead of the first lock overtakes the words that were waiting. */
static void no_interrupt_tears_outputs_or_loses_a_stop(void **state)
{
    (void)state;
    static const struct {
        void (*handler)(void);
        const char *log;
    } cases[] = {
        {send_words, OLD ", " NEW},
        {send_words_twice, OLD ", " NEW},
        {send_synced_words_and_more, OLD ", " NEW},
        {send_clear, OLD ", " CLEAR},
        {send_fail_safe, OLD ", " CLEAR},
        {send_unlock, OLD ", " DP_STOPPED},
        {send_clear_then_words, OLD ", " CLEAR ", online, " NEW},
        {send_another_layout, OLD ", " DP_STOPPED ", online, " NEW " 2222"},
    };
    FOR_EACH (i, cases) {
        FOR_EACH_POINT (point, start_with_words_waiting, cases[i].handler) {
            expect_in_the_end(cases[i].log + (point == 1 ? strlen(OLD ", ") : 0));
        }
        assert_string_equal(fake_cpu_take_points(), POINTS_OF_A_CYCLE);
    }
}

static void start_with_a_stop_waiting(void)
{
    start();
    send_fail_safe();
}

static void no_interrupt_gets_words_into_the_zeros_of_a_stop(void **state)
{
    (void)state;
    FOR_EACH_POINT (point, start_with_a_stop_waiting, send_words) {
        expect_in_the_end(CLEAR ", online, " NEW);
    }
    assert_string_equal(fake_cpu_take_points(), POINTS_OF_A_STOP);
}

static void start_again_after_clear(void)
{
    start_with_a_stop_waiting();
    expect_in_the_end(CLEAR);
    exchange(OLD);
}

static void a_stop_that_meets_a_start_is_not_lost(void **state)
{
    (void)state;
    FOR_EACH_POINT (point, start_again_after_clear, send_clear) {
        expect_in_the_end(point == 1 ? "" : "online, " OLD ", " CLEAR);
    }
    assert_string_equal(fake_cpu_take_points(), POINTS_OF_A_STOP);
}

static void start_with_words_through_a_stall(void)
{
    start_with_words_waiting();
    rig->port.now_us += DP_WATCHDOG_US;
}

static void send_words_for_any_reply(void)
{
    dp_send(&rig->master, DP_NO_SAP, NEW);
    fake_port_take(&rig->port, HERE);
}

static void no_words_slip_past_a_time_out(void **state)
{
    (void)state;
    FOR_EACH_POINT (point, start_with_words_through_a_stall, send_words_for_any_reply) {
        expect_in_the_end(ZEROS ", lost");
        dp_exchange(&rig->master, NEW, "RS");
    }
    assert_string_equal(fake_cpu_take_points(), POINTS_OF_A_STOP);
}

static void start_holding(void)
{
    start();
    rig->config.hold_outputs = true;
    exchange(OLD);
    dp_poll(&rig->master);
    fake_drive_forget(&rig->drive);
    exchange(OLD);
}

static void send_a_stop_that_clear_drops(void)
{
    exchange(ZEROS);
    send_clear();
}

static void send_the_same_words_and_clear(void)
{
    exchange(OLD);
    send_clear();
}

static void only_a_dropped_change_ends_a_hold(void **state)
{
    (void)state;
    FOR_EACH_POINT (point, start_holding, send_a_stop_that_clear_drops) {
        dp_wait_us(&rig->master, 0);
        assert_int_equal(rig->drive.outputs[0], 0);
    }
    FOR_EACH_POINT (point, start_holding, send_the_same_words_and_clear) {
        expect_in_the_end(point == 1 ? "clear" : OLD ", clear");
    }
    assert_string_equal(fake_cpu_take_points(), POINTS_OF_A_CYCLE);
}

static void start_holding_through_a_stall(void)
{
    start_holding();
    rig->port.now_us += DP_WATCHDOG_US;
}

static void send_the_same_words_for_any_reply(void)
{
    dp_send(&rig->master, DP_NO_SAP, OLD);
    fake_port_take(&rig->port, HERE);
}

static void held_words_are_remembered_past_a_time_out(void **state)
{
    (void)state;
    FOR_EACH_POINT (point, start_holding_through_a_stall, send_the_same_words_for_any_reply) {
        dp_exchange(&rig->master, OLD, "RS");
        expect_in_the_end("lost");
    }
    assert_string_equal(fake_cpu_take_points(), "lock unlock get_inputs on_event");
}

static void start_with_words_as_a_hold_ends(void)
{
    start_holding();
    send_fail_safe();
    expect_in_the_end("clear");
    rig->config.hold_outputs = false;
    exchange(OLD);
}

static void read_outputs(void)
{
    dp_request(&rig->master, DP_RD_OUTP, "", OLD);
}

static void rd_outp_is_whole_while_poll_has_the_outputs(void **state)
{
    (void)state;
    FOR_EACH_POINT (point, start_with_words_waiting, read_outputs) {
        expect_in_the_end(OLD);
        read_outputs();
    }
    FOR_EACH_POINT (point, start_with_words_as_a_hold_ends, read_outputs) {
        expect_in_the_end(CLEAR ", online, " OLD);
    }
    assert_string_equal(fake_cpu_take_points(), POINTS_OF_A_STOP);
}

/* --- Inputs */

static void inputs_of_an_old_layout_are_never_sent(void **state)
{
    (void)state;
    FOR_EACH_POINT (point, start, send_another_layout) {
        /* Only a poll that has seen the new layout has inputs for it. */
        assert_int_equal(exchange("33*8") != 0, point == 1);
        dp_wait_us(&rig->master, 0);
        assert_int_not_equal(exchange("33*8"), 0);
    }
    assert_string_equal(fake_cpu_take_points(), "lock unlock get_inputs");
}

static uint8_t frozen_byte;

static void send_freeze(void)
{
    uint8_t newest = exchange(NEW);
    dp_broadcast(&rig->master, "08 00");
    frozen_byte = exchange(NEW);
    assert_int_equal(frozen_byte, newest);
}

static void frozen_inputs_are_whole_and_stay(void **state)
{
    (void)state;
    FOR_EACH_POINT (point, start_with_words_waiting, send_freeze) {
        for (unsigned i = 0; i < 3; i++) {
            dp_poll(&rig->master);
            assert_int_equal(exchange(NEW), frozen_byte);
        }
    }
    assert_string_equal(fake_cpu_take_points(), POINTS_OF_A_CYCLE);
}

/* --- Retries */

static void a_repeated_request_gets_the_same_reply(void **state)
{
    (void)state;
    FOR_EACH_POINT (point, start_with_words_waiting, repeat_request) {
        expect_in_the_end(OLD);
        repeat_request();
    }
    FOR_EACH_POINT (point, start_with_words_waiting, send_words) {
        dp_poll(&rig->master);
        dp_poll(&rig->master);
        fake_drive_forget(&rig->drive);
        repeat_request();
        expect_in_the_end("");
    }
    assert_string_equal(fake_cpu_take_points(), POINTS_OF_A_CYCLE);
}

static void set_any_rate(void *user, uint32_t bits_per_second)
{
    (void)user, (void)bits_per_second;
}

static void start_a_search_by_a_time_out(void)
{
    rig = dp_rig_prepare();
    fake_cpu_attach(&rig->master, &rig->drive);
    rig->port.port.set_rate = set_any_rate;
    dp_rig_start(rig);
    dp_send(&rig->master, DP_SET_PRM, DP_PRM);
    rig->master.skips_poll = true;
    rig->port.now_us += DP_WATCHDOG_US;
}

static void send_a_broadcast(void)
{
    dp_put(&rig->master, dp_frame(127, 2, 0x46, DP_GLOBAL_CONTROL, 62, "00 00"));
}

static void a_frame_at_the_old_rate_does_not_prove_the_next_one(void **state)
{
    (void)state;
    FOR_EACH_POINT (point, start_a_search_by_a_time_out, send_a_broadcast) {
        dp_poll(&rig->master);
        assert_int_equal(rig->slave.status.state, MOVIFB_DP_WAIT_PRM);
        assert_int_equal(rig->slave.status.hears_bus, rig->slave.status.bits_per_second != 0);
    }
}

static void the_end_of_a_hold_does_not_lose_a_live_master(void **state)
{
    (void)state;
    start();
    rig->config.hold_outputs = true;
    rig->port.now_us += 1000;
    exchange(NEW);
    dp_request(&rig->master, DP_CHK_CFG, "F2", "SC");
    exchange(NEW);
    dp_poll(&rig->master);
    rig->port.now_us += 5;
    expect_in_the_end("stopped, " DP_STOPPED);
    exchange(NEW);
    expect_in_the_end("online, " NEW);
    assert_int_equal(rig->slave.counters.timeouts, 0);
}

static void start_with_an_owner_silent_for_10_s(void)
{
    start();
    dp_set_up(&rig->master, DP_PRM_UNWATCHED, "F2");
    dp_wait_us(&rig->master, 9999999);
    rig->port.now_us += 1;
}

static void ask_for_the_diagnosis(void)
{
    dp_expect_diag(&rig->master, "xx xx 00 02 6003");
}

static void an_owner_that_speaks_while_it_is_given_up_keeps_the_slave(void **state)
{
    (void)state;
    FOR_EACH_POINT (point, start_with_an_owner_silent_for_10_s, ask_for_the_diagnosis) {
        dp_set_up(&rig->other, DP_PRM_UNWATCHED, "F2");
        dp_expect_diag(&rig->other, "xx xx 00 02 6003");
    }
    dp_set_up(&rig->other, DP_PRM_UNWATCHED, "F2");
    dp_expect_diag(&rig->other, "xx xx 00 03 6003");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_interrupt_tears_outputs_or_loses_a_stop),
        cmocka_unit_test(no_interrupt_gets_words_into_the_zeros_of_a_stop),
        cmocka_unit_test(a_stop_that_meets_a_start_is_not_lost),
        cmocka_unit_test(no_words_slip_past_a_time_out),
        cmocka_unit_test(only_a_dropped_change_ends_a_hold),
        cmocka_unit_test(held_words_are_remembered_past_a_time_out),
        cmocka_unit_test(rd_outp_is_whole_while_poll_has_the_outputs),
        cmocka_unit_test(inputs_of_an_old_layout_are_never_sent),
        cmocka_unit_test(frozen_inputs_are_whole_and_stay),
        cmocka_unit_test(a_repeated_request_gets_the_same_reply),
        cmocka_unit_test(a_frame_at_the_old_rate_does_not_prove_the_next_one),
        cmocka_unit_test(the_end_of_a_hold_does_not_lose_a_live_master),
        cmocka_unit_test(an_owner_that_speaks_while_it_is_given_up_keeps_the_slave),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
