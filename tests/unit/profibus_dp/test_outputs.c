/* What keeps a master's outputs in force, and what ends them. */
#include "dp_rig.h"

#define ZEROS  "0000 0000 0000"
#define SLOWER "0006 0100 0000"
#define LOST   ZEROS ", lost"
#define UNLOCK "40 00 00 00 6003 00"
#define CLEAR  "02 00"
#define SYNC   "20 00"

static dp_rig *rig;
static dp_master *master, *other;

static int set_up(void **state)
{
    (void)state;
    rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    master = &rig->master;
    other = &rig->other;
    return 0;
}

static void expect_loss_after(uint32_t time_us)
{
    dp_wait_us(master, time_us - 1);
    expect_drive(&rig->drive, "");
    dp_wait_us(master, 1);
    expect_drive(&rig->drive, LOST);
    dp_expect_diag(master, DP_DIAG_WAIT_PRM);
}

static void hold_through_a_loss(void)
{
    rig->config.hold_outputs = true;
    dp_wait_us(master, DP_WATCHDOG_US);
    expect_drive(&rig->drive, "lost");
}

static void no_request_but_new_outputs_keeps_the_motor_running(void **state)
{
    static const struct {
        int sap;
        const char *data, *reply;
    } requests[] = {
        {DP_SLAVE_DIAG, "", DP_DIAG_DATA_EXCH},
        {DP_GET_CFG, "", "F2"},
        {DP_RD_INP, "", DP_INPUTS},
        {DP_RD_OUTP, "", DP_RUN},
        {DP_SET_PRM, DP_PRM, "SC"},
        {DP_MS1, "", "RS"},
    };
    FOR_EACH (i, requests) {
        set_up(state);
        dp_wait_us(master, 200000);
        dp_request(master, requests[i].sap, requests[i].data, requests[i].reply);
        expect_loss_after(100000);
    }
}

static void a_retry_brings_no_new_outputs(void **state)
{
    (void)state;
    dp_wait_us(master, 200000);
    dp_retry(master, DP_INPUTS);
    expect_loss_after(100000);
}

static void outputs_that_wait_for_a_sync_count_as_new(void **state)
{
    (void)state;
    dp_broadcast(master, SYNC);
    for (unsigned cycle = 0; cycle < 5; cycle++) {
        dp_wait_us(master, 200000);
        dp_exchange(master, SLOWER, DP_INPUTS);
    }
    expect_drive(&rig->drive, "");
    dp_wait_us(master, 200000);
    dp_broadcast(master, SYNC);
    expect_drive(&rig->drive, SLOWER);
    expect_loss_after(100000);
}

static void a_changed_watchdog_starts_anew(void **state)
{
    (void)state;
    dp_wait_us(master, 200000);
    dp_request(master, DP_SET_PRM, "B8 32 01 00 6003 01 000000", "SC");
    dp_wait_us(master, 400000);
    dp_expect_diag(master, DP_DIAG_DATA_EXCH);
    expect_loss_after(100000);
}

static void chk_cfg_ends_sync_freeze_and_clear(void **state)
{
    (void)state;
    dp_broadcast(master, "2A 00");
    dp_expect_diag(master, "00 3C 00 02 6003");
    fake_drive_set_inputs(&rig->drive, "1111 2222 3333");
    dp_request(master, DP_CHK_CFG, "F2", "SC");
    expect_drive(&rig->drive, ZEROS ", clear, " DP_STOPPED);
    dp_expect_diag(master, DP_DIAG_DATA_EXCH);
    dp_exchange(master, SLOWER, "1111 2222 3333");
    expect_drive(&rig->drive, "online, " SLOWER);
}

static void outputs_whose_sync_will_never_come_give_zeros_even_under_hold(void **state)
{
    (void)state;
    rig->config.hold_outputs = true;
    dp_broadcast(master, SYNC);
    dp_exchange(master, ZEROS, DP_INPUTS);
    dp_request(master, DP_SET_PRM, "88 1E 01 00 6003 01 000000", "SC");
    expect_drive(&rig->drive, "stopped, " DP_STOPPED);
}

static void a_loss_holds_only_if_the_outputs_that_wait_for_a_sync_are_the_same(void **state)
{
    static const char *const cases[][2] = {{DP_RUN, "lost"}, {SLOWER, "lost, " LOST}};
    FOR_EACH (i, cases) {
        set_up(state);
        rig->config.hold_outputs = true;
        dp_broadcast(master, SYNC);
        dp_exchange(master, cases[i][0], DP_INPUTS);
        dp_wait_us(master, DP_WATCHDOG_US);
        expect_drive(&rig->drive, cases[i][1]);
    }
}

static void refused_outputs_that_differ_end_a_hold(void **state)
{
    static const char *const different[] = {ZEROS, SLOWER, "0006 05DC"};
    FOR_EACH (i, different) {
        set_up(state);
        hold_through_a_loss();
        dp_exchange(master, DP_RUN, "RS");
        dp_exchange(other, different[i], "RS");
        expect_drive(&rig->drive, "");
        dp_exchange(master, different[i], "RS");
        expect_drive(&rig->drive, LOST);
    }
}

static void outputs_that_a_stop_overtakes_before_the_poll_end_a_hold(void **state)
{
    static const char *const cases[][2] = {{DP_RUN, "clear"}, {SLOWER, "clear, " ZEROS ", clear"}};
    FOR_EACH (i, cases) {
        set_up(state);
        rig->config.hold_outputs = true;
        master->skips_poll = true;
        dp_exchange(master, cases[i][0], DP_INPUTS);
        dp_broadcast(master, CLEAR);
        dp_poll(master);
        expect_drive(&rig->drive, cases[i][1]);
    }
}

static void a_hold_that_is_withdrawn_gives_zeros(void **state)
{
    (void)state;
    hold_through_a_loss();
    rig->config.hold_outputs = false;
    dp_poll(master);
    expect_drive(&rig->drive, LOST);
}

static void a_hold_for_losses_does_not_cover_clear_or_a_release(void **state)
{
    (void)state;
    rig->config.hold_outputs = rig->config.holds_only_on_loss = true;
    dp_broadcast(master, CLEAR);
    dp_broadcast(master, "00 00");
    dp_exchange(master, DP_RUN, DP_INPUTS);
    dp_request(master, DP_SET_PRM, UNLOCK, "SC");
    expect_drive(&rig->drive, ZEROS ", clear, online, " DP_RUN ", " DP_STOPPED);
}

static void send_clear(dp_master *sender)
{
    dp_broadcast(sender, CLEAR);
}

static void send_fail_safe_telegram(dp_master *sender)
{
    dp_exchange(sender, "", "RS");
}

static void send_unlock(dp_master *sender)
{
    dp_request(sender, DP_SET_PRM, UNLOCK, "SC");
}

static void a_hold_for_losses_ends_when_the_lost_master_says_stop(void **state)
{
    static void (*const stops[])(dp_master *) = {send_clear, send_fail_safe_telegram, send_unlock};
    FOR_EACH (i, stops) {
        set_up(state);
        hold_through_a_loss();
        stops[i](master);
        rig->config.holds_only_on_loss = true;
        stops[i](other);
        expect_drive(&rig->drive, "");
        stops[i](master);
        expect_drive(&rig->drive, LOST);
    }
}

static void a_set_prm_that_still_asks_for_sync_leaves_outputs_waiting(void **state)
{
    (void)state;
    dp_broadcast(master, SYNC);
    dp_exchange(master, SLOWER, DP_INPUTS);
    dp_request(master, DP_SET_PRM, DP_PRM, "SC");
    expect_drive(&rig->drive, "");
    dp_broadcast(master, SYNC);
    expect_drive(&rig->drive, SLOWER);
}

static void a_module_without_outputs_ends_a_hold(void **state)
{
    (void)state;
    hold_through_a_loss();
    dp_set_up(master, DP_PRM, "10");
    expect_drive(&rig->drive, "");
    dp_exchange(master, "", "00");
    expect_drive(&rig->drive, LOST ", online");
}

static void restart_when_online(void *user, movifb_event event)
{
    (void)user;
    if (event == MOVIFB_EVENT_ONLINE) {
        assert_int_equal(movifb_dp_slave_restart(&rig->slave), MOVIFB_OK);
    }
}

static void a_restart_from_a_callback_asks_for_the_next_poll_at_once(void **state)
{
    (void)state;
    dp_request(master, DP_CHK_CFG, "F2", "SC");
    expect_drive(&rig->drive, DP_STOPPED);
    rig->drive.drive.on_event = restart_when_online;
    master->skips_poll = true;
    dp_exchange(master, DP_RUN, DP_INPUTS);
    assert_int_equal(movifb_dp_slave_poll(&rig->slave), 0);
    expect_drive(&rig->drive, DP_RUN);
    assert_int_not_equal(movifb_dp_slave_poll(&rig->slave), 0);
    expect_drive(&rig->drive, ZEROS);
}

static void after_a_loss_only_the_commanders_clear_ends_a_hold(void **state)
{
    (void)state;
    rig->config.holds_only_on_loss = true;
    hold_through_a_loss();
    dp_broadcast(master, "00 00");
    dp_broadcast(other, CLEAR);
    expect_drive(&rig->drive, "");
    dp_broadcast(master, CLEAR);
    expect_drive(&rig->drive, LOST);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(no_request_but_new_outputs_keeps_the_motor_running, set_up),
        cmocka_unit_test_setup(a_retry_brings_no_new_outputs, set_up),
        cmocka_unit_test_setup(outputs_that_wait_for_a_sync_count_as_new, set_up),
        cmocka_unit_test_setup(a_changed_watchdog_starts_anew, set_up),
        cmocka_unit_test_setup(chk_cfg_ends_sync_freeze_and_clear, set_up),
        cmocka_unit_test_setup(outputs_whose_sync_will_never_come_give_zeros_even_under_hold,
                               set_up),
        cmocka_unit_test_setup(a_loss_holds_only_if_the_outputs_that_wait_for_a_sync_are_the_same,
                               set_up),
        cmocka_unit_test_setup(refused_outputs_that_differ_end_a_hold, set_up),
        cmocka_unit_test_setup(outputs_that_a_stop_overtakes_before_the_poll_end_a_hold, set_up),
        cmocka_unit_test_setup(a_hold_that_is_withdrawn_gives_zeros, set_up),
        cmocka_unit_test_setup(a_hold_for_losses_does_not_cover_clear_or_a_release, set_up),
        cmocka_unit_test_setup(a_hold_for_losses_ends_when_the_lost_master_says_stop, set_up),
        cmocka_unit_test_setup(a_set_prm_that_still_asks_for_sync_leaves_outputs_waiting, set_up),
        cmocka_unit_test_setup(a_module_without_outputs_ends_a_hold, set_up),
        cmocka_unit_test_setup(a_restart_from_a_callback_asks_for_the_next_poll_at_once, set_up),
        cmocka_unit_test_setup(after_a_loss_only_the_commanders_clear_ends_a_hold, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
