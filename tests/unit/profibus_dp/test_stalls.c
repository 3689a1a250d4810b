/* What a slave does when its poll, or a frame, stalls. */
#include "dp_rig.h"

#define LOST       "0000 0000 0000, lost"
#define FDL_STATUS "10 08 02 49 53 16"
#define PRESENT    "10 02 08 00 0A 16"

static dp_rig *rig;
static dp_master *master;

static int set_up(void **state)
{
    (void)state;
    rig = dp_rig_prepare();
    master = &rig->master;
    return 0;
}

/* With no idle line before it. */
static void receive(const char *text)
{
    hex_bytes bytes = hex(text);
    movifb_dp_slave_receive(&rig->slave, bytes.bytes, bytes.count);
    dp_poll(master);
}

static void the_slave_stays_out_of_data_exchange_until_it_is_polled(void **state)
{
    (void)state;
    rig->config.max_unpolled_exchanges = 2;
    dp_rig_start(rig);
    dp_rig_enter(rig, MOVIFB_DP_DATA_EXCH);
    master->skips_poll = true;
    dp_exchange(master, DP_RUN, DP_INPUTS);
    dp_exchange(master, DP_RUN, DP_INPUTS);
    dp_exchange(master, DP_RUN, "RS");
    dp_set_up(master, DP_PRM, "F2");
    dp_expect_diag(master, DP_DIAG_WAIT_PRM);
    master->skips_poll = false;
    dp_poll(master);
    expect_drive(&rig->drive, LOST);
    assert_int_equal(rig->slave.counters.timeouts, 1);
    dp_rig_enter(rig, MOVIFB_DP_DATA_EXCH);
}

static void outputs_do_not_hide_an_expiry_from_a_late_poll(void **state)
{
    (void)state;
    dp_rig_start(rig);
    dp_rig_enter(rig, MOVIFB_DP_DATA_EXCH);
    rig->port.now_us += DP_WATCHDOG_US;
    dp_exchange(master, DP_RUN, DP_INPUTS);
    expect_drive(&rig->drive, LOST);
    dp_exchange(master, DP_RUN, "RS");
}

static void without_a_watchdog_outputs_are_stale_after_a_stall_of_2_s(void **state)
{
    (void)state;
    dp_rig_start(rig);
    dp_set_up(master, DP_PRM_UNWATCHED, "F2");
    dp_wait_us(master, 5000000);
    dp_poll(master);
    rig->port.now_us += 1999999;
    dp_exchange(master, DP_RUN, DP_INPUTS);
    expect_drive(&rig->drive, "online, " DP_RUN);
    rig->port.now_us += 2000000;
    dp_exchange(master, DP_RUN, DP_INPUTS);
    expect_drive(&rig->drive, LOST);
}

static void a_slow_master_is_not_taken_for_a_stall(void **state)
{
    (void)state;
    dp_rig_start(rig);
    dp_set_up(master, DP_PRM_UNWATCHED, "F2");
    dp_wait_us(master, 59999999);
    dp_exchange(master, DP_RUN, DP_INPUTS);
    expect_drive(&rig->drive, "online, " DP_RUN);
}

static void a_poll_that_has_overslept_sends_no_reply(void **state)
{
    (void)state;
    rig->config.bits_per_second = 19200;
    dp_rig_start(rig);
    master->skips_poll = true;
    dp_raw(master, FDL_STATUS, "");
    rig->port.now_us += master->idle_us + 20000;
    dp_wait_us(master, 1000);
    expect_silence(&rig->port);
}

static void a_reply_that_the_port_refuses_for_20_ms_is_dropped(void **state)
{
    (void)state;
    rig->config.bits_per_second = 19200;
    dp_rig_start(rig);
    rig->port.room = 0;
    dp_raw(master, FDL_STATUS, "");
    dp_wait_us(master, 19000);
    rig->port.room = 1;
    dp_wait_us(master, 1000);
    expect_sent(&rig->port, 0, PRESENT);

    dp_raw(master, FDL_STATUS, "");
    dp_wait_us(master, 21000);
    rig->port.room = 1;
    dp_wait_us(master, 1000);
    expect_silence(&rig->port);
}

static void half_a_frame_is_dropped_after_500_ms(void **state)
{
    (void)state;
    dp_rig_start(rig);
    receive("10 08 02");
    dp_wait_us(master, 499999);
    receive("49 53 16");
    expect_sent(&rig->port, 0, PRESENT);

    receive("68 09 09 68 08 02 6D 00 06");
    dp_wait_us(master, 500000);
    assert_int_equal(rig->slave.counters.damaged, 1);
    receive(FDL_STATUS);
    expect_sent(&rig->port, 0, PRESENT);
}

static void a_start_up_during_a_long_sleep_drops_its_outputs_and_is_no_loss(void **state)
{
    (void)state;
    dp_rig_start(rig);
    master->skips_poll = true;
    dp_set_up(master, DP_PRM, "F2");
    dp_exchange(master, DP_RUN, "xx*6");
    rig->port.now_us += DP_WATCHDOG_US;
    master->skips_poll = false;
    dp_poll(master);
    dp_expect_diag(master, DP_DIAG_DATA_EXCH);
    expect_drive(&rig->drive, "");
    assert_int_equal(rig->slave.counters.timeouts, 0);
    dp_exchange(master, DP_RUN, DP_INPUTS);
    expect_drive(&rig->drive, "online, " DP_RUN);
}

static void outputs_that_a_sync_releases_during_a_stall_are_stale(void **state)
{
    (void)state;
    dp_rig_start(rig);
    dp_set_up(master, DP_PRM_UNWATCHED, "F2");
    dp_broadcast(master, "20 00");
    dp_exchange(master, DP_RUN, DP_INPUTS);
    master->skips_poll = true;
    dp_broadcast(master, "20 00");
    rig->port.now_us += master->idle_us + 2000000;
    dp_poll(master);
    assert_null(strstr(rig->drive.log, DP_RUN));
}

static void outputs_that_began_to_wait_for_a_sync_during_a_stall_are_stale(void **state)
{
    for (int is_start_up = 0; is_start_up < 2; is_start_up++) {
        set_up(state);
        dp_rig_start(rig);
        master->skips_poll = is_start_up;
        dp_set_up(master, DP_PRM_UNWATCHED, "F2");
        dp_broadcast(master, "20 00");
        master->skips_poll = true;
        dp_exchange(master, DP_RUN, "xx*6");
        rig->port.now_us += master->idle_us + 2000000;
        master->skips_poll = false;
        dp_poll(master);
        dp_broadcast(master, "20 00");
        assert_null(strstr(rig->drive.log, DP_RUN));
    }
}

static void a_clear_outlives_the_stale_outputs_before_it(void **state)
{
    (void)state;
    dp_rig_start(rig);
    master->skips_poll = true;
    dp_set_up(master, DP_PRM, "F2");
    dp_exchange(master, DP_RUN, "xx*6");
    dp_broadcast(master, "02 00");
    rig->port.now_us += DP_WATCHDOG_US;
    dp_poll(master);
    assert_null(strstr(rig->drive.log, DP_RUN));
    assert_non_null(strstr(rig->drive.log, "clear"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_slave_stays_out_of_data_exchange_until_it_is_polled, set_up),
        cmocka_unit_test_setup(outputs_do_not_hide_an_expiry_from_a_late_poll, set_up),
        cmocka_unit_test_setup(without_a_watchdog_outputs_are_stale_after_a_stall_of_2_s, set_up),
        cmocka_unit_test_setup(a_slow_master_is_not_taken_for_a_stall, set_up),
        cmocka_unit_test_setup(a_poll_that_has_overslept_sends_no_reply, set_up),
        cmocka_unit_test_setup(a_reply_that_the_port_refuses_for_20_ms_is_dropped, set_up),
        cmocka_unit_test_setup(half_a_frame_is_dropped_after_500_ms, set_up),
        cmocka_unit_test_setup(a_start_up_during_a_long_sleep_drops_its_outputs_and_is_no_loss,
                               set_up),
        cmocka_unit_test_setup(outputs_that_a_sync_releases_during_a_stall_are_stale, set_up),
        cmocka_unit_test_setup(outputs_that_began_to_wait_for_a_sync_during_a_stall_are_stale,
                               set_up),
        cmocka_unit_test_setup(a_clear_outlives_the_stale_outputs_before_it, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
