/* Commands that reach the MW500 by other ways than its first two words, and those it refuses. */
#include "mw500_rig.h"

#define RUN         "0017 1000"
#define RAMP_STOP   "0016 1000"
#define LOCAL_RUN   "0007 1000"
#define ANY_INPUTS  "xx xx xx xx"
#define CLEAR       "02 00"
#define TAKEN       "5F 00 30 00"
#define NOT_NOW     "DF 80 B5 00"
#define NO_ANSWER   "DF 80 C3 00"
#define INITIATE_3S "57 000000 012C 0100 0000 0000 00 02 00 02 0000 0000"
/* Writes of P0684 and P0685 in the short form. */
#define CONTROL(word)   "5F 00 30 04 02AC" word
#define REFERENCE(word) "5F 00 30 04 02AD" word
/* Record 47: P0134, whose store is slow, and then P0684. */
#define SLOW_THEN_RUN   "01 02 00 02 10 00 0086 0000 10 00 02AC 0000 42 01 03E8 42 01 0017"
#define SLOW_THEN_STOP  "01 02 00 02 10 00 0086 0000 10 00 02AC 0000 42 01 03E8 42 01 0000"
#define COMMAND_REFUSED "01 82 00 02 40 00 44 01 0001"

#define set(index, value)     assert_int_equal(mw500_set(&rig, index, value), MOVIFB_OK)
#define expect_alarm(number)  assert_int_equal(mw500_get(&rig, 48), number)
#define expect_command(words) assert_words(rig.drive.outputs, 2, words)

enum {
    MS2 = 48,
    OTHER_MS2 = 47,
    RUN_ON = 0,
    KEEP_COMMAND = 4
};

static mw500_rig rig;
static dp_master *const master = &rig.master;
static dp_master *const tool = &rig.tool;

static int set_up(void **state)
{
    (void)state;
    mw500_rig_start(&rig);
    dpv1_connect(tool, MS2);
    return 0;
}

static void run_by_record(dp_master *sender, int sap)
{
    dpv1_job(sender, sap, REFERENCE("1000"), TAKEN);
    dpv1_job(sender, sap, CONTROL("0017"), TAKEN);
    expect_command(RUN);
}

static void run_by_ms1(void)
{
    dp_set_up(master, MW500_PRM, "F1");
    run_by_record(master, DP_MS1);
}

static void run_by_outputs(void)
{
    dp_set_up(master, MW500_PRM, "F1");
    dp_exchange(master, RUN, ANY_INPUTS);
    expect_command(RUN);
}

static void expect_ramp_stop_after(uint32_t time_us)
{
    dp_wait_us(master, time_us - 1);
    expect_command(RUN);
    dp_wait_us(master, 1);
    expect_command(RAMP_STOP);
    expect_alarm(139);
}

static void delay_a_run_command(void)
{
    rig.drive.store_result = MOVIFB_PENDING;
    ds47_write(tool, MS2, SLOW_THEN_RUN, "5F 00 2F 00");
}

static void delay_a_stop(void)
{
    rig.drive.store_result = MOVIFB_PENDING;
    ds47_write(tool, MS2, SLOW_THEN_STOP, "5F 00 2F 00");
}

static void end_the_delay(const char *response)
{
    assert_true(movifb_access_complete(&rig.drive.held, MOVIFB_OK));
    dp_poll(tool);
    ds47_read(tool, MS2, response);
}

static void idle_and_other_records_keep_the_connection_but_not_the_command(void **state)
{
    (void)state;
    run_by_record(tool, MS2);
    dp_wait_us(tool, 900000);
    dpv1_job(tool, MS2, "48", "48");
    dp_wait_us(tool, 900000);
    dpv1_job(tool, MS2, "5F 00 30 04 0086 03E8", TAKEN);
    expect_ramp_stop_after(200000);
    run_by_record(tool, MS2);
    expect_alarm(0);
}

static void the_command_lasts_twice_the_send_timeout(void **state)
{
    (void)state;
    dp_request(master, DP_RESOURCE_MANAGER, INITIATE_3S, "56 2F 0064");
    dp_request(master, OTHER_MS2, "", "57 F0 xx*14");
    run_by_record(master, OTHER_MS2);
    dp_wait_us(master, 3000000);
    dpv1_job(master, OTHER_MS2, "48", "48");
    expect_ramp_stop_after(3000000);
}

static void a_reference_keeps_alive_only_its_own_connections_command(void **state)
{
    (void)state;
    dpv1_connect(master, OTHER_MS2);
    run_by_record(tool, MS2);
    dp_wait_us(tool, 1000000);
    dpv1_job(tool, MS2, REFERENCE("1000"), TAKEN);
    dp_wait_us(tool, 500000);
    dpv1_job(master, OTHER_MS2, REFERENCE("1000"), TAKEN);
    dpv1_job(tool, MS2, "48", "48");
    expect_ramp_stop_after(1500000);
}

static void a_command_on_ms1_lasts_as_long_as_the_watchdog(void **state)
{
    (void)state;
    run_by_ms1();
    dp_wait_us(master, 200000);
    dp_expect_diag(master, "00 0C 00 02 FFF0");
    expect_ramp_stop_after(100000);
}

static void a_command_on_ms1_without_a_watchdog_lasts_until_one_is_set(void **state)
{
    (void)state;
    dp_set_up(master, "B0 00 00 00 FFF0 00 800000", "F1");
    run_by_record(master, DP_MS1);
    dp_wait_us(master, 60000000);
    dp_request(master, DP_SET_PRM, MW500_PRM, "SC");
    dp_wait_us(master, 200000);
    dp_expect_diag(master, "00 0C 00 02 FFF0");
    expect_ramp_stop_after(100000);
}

static void clear_ends_a_command_on_ms1_and_bars_the_next(void **state)
{
    (void)state;
    run_by_ms1();
    dp_broadcast(master, CLEAR);
    expect_command(RAMP_STOP);
    expect_alarm(138);
    dpv1_job(master, DP_MS1, CONTROL("0017"), NOT_NOW);
    expect_command(RAMP_STOP);
    dp_broadcast(master, "00 00");
    run_by_record(master, DP_MS1);
    dp_broadcast(master, CLEAR);
    expect_command(RAMP_STOP);
}

static void only_the_commanding_connection_stops_the_motor_by_closing(void **state)
{
    (void)state;
    dpv1_connect(master, OTHER_MS2);
    run_by_record(tool, MS2);
    dp_request(master, OTHER_MS2, "58 00 20", "SC");
    expect_command(RUN);
    dp_request(tool, MS2, "58 00 20", "SC");
    expect_command(RAMP_STOP);
    expect_alarm(139);
}

static void cyclic_outputs_take_the_command_from_a_connection(void **state)
{
    (void)state;
    run_by_record(tool, MS2);
    run_by_outputs();
    dp_request(tool, MS2, "58 00 20", "SC");
    expect_command(RUN);
    expect_alarm(0);
}

static void a_delayed_command_is_obeyed_if_nothing_came_between(void **state)
{
    (void)state;
    delay_a_run_command();
    dp_wait_us(tool, 500000);
    end_the_delay("01 02 00 02");
    expect_command("0017 0000");
}

static void a_delayed_command_is_stale_after_newer_outputs(void **state)
{
    (void)state;
    run_by_outputs();
    delay_a_run_command();
    dp_exchange(master, RAMP_STOP, ANY_INPUTS);
    end_the_delay(COMMAND_REFUSED);
    expect_command(RAMP_STOP);
}

static void a_delayed_command_is_stale_after_a_bus_error(void **state)
{
    (void)state;
    run_by_outputs();
    delay_a_run_command();
    expect_ramp_stop_after(MW500_WATCHDOG_US);
    end_the_delay(COMMAND_REFUSED);
    expect_command(RAMP_STOP);
}

static void a_delayed_command_is_stale_after_another_connections_command(void **state)
{
    (void)state;
    dp_set_up(master, MW500_PRM, "F1");
    delay_a_run_command();
    dpv1_job(master, DP_MS1, CONTROL("0016"), TAKEN);
    end_the_delay(COMMAND_REFUSED);
    expect_command("0016 0000");
}

static void a_delayed_command_is_stale_after_2_s(void **state)
{
    (void)state;
    rig.drive.drive.access_limit_us = 5000000;
    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_OK);
    dpv1_connect(tool, MS2);
    delay_a_run_command();
    dp_wait_us(tool, 1000000);
    dpv1_job(tool, MS2, "48", "48");
    dp_wait_us(tool, 1000000);
    end_the_delay(COMMAND_REFUSED);
    expect_command("0000 0000");
}

static void the_short_form_cancels_a_delayed_command_that_it_overtakes(void **state)
{
    (void)state;
    delay_a_run_command();
    dpv1_job(tool, MS2, CONTROL("0016"), TAKEN);
    movifb_access_complete(&rig.drive.held, MOVIFB_OK);
    dp_poll(tool);
    dpv1_job(tool, MS2, DPV1_READ_47, "DE 80 C3 00");
    expect_command("0016 0000");
}

static void a_command_is_stale_after_outputs_or_clear_in_the_same_poll(void **state)
{
    (void)state;
    run_by_outputs();
    tool->skips_poll = true;
    dp_request(tool, MS2, CONTROL("0017"), "SC");
    dp_exchange(master, RAMP_STOP, ANY_INPUTS);
    dp_request(tool, MS2, "", NOT_NOW);
    dp_request(tool, MS2, CONTROL("0017"), "SC");
    dp_broadcast(master, CLEAR);
    dp_request(tool, MS2, "", NOT_NOW);
    expect_command(RAMP_STOP);
}

static void a_command_on_ms1_during_clear_is_stale_though_clear_ends_before_the_poll(void **state)
{
    (void)state;
    run_by_outputs();
    dp_broadcast(master, CLEAR);
    master->skips_poll = true;
    dp_request(master, DP_MS1, CONTROL("0017"), "SC");
    master->skips_poll = false;
    dp_broadcast(master, "00 00");
    dp_request(master, DP_MS1, "", NOT_NOW);
    expect_command(RAMP_STOP);
}

static void no_command_is_obeyed_after_a_failure(void **state)
{
    (void)state;
    run_by_record(tool, MS2);
    delay_a_run_command();
    movifb_mw500_fail(&rig.card);
    movifb_access_complete(&rig.drive.held, MOVIFB_OK);
    dp_poll(tool);
    dpv1_job(tool, MS2, CONTROL("0017"), NO_ANSWER);
    expect_command(RAMP_STOP);
    expect_alarm(140);
}

static void refused_outputs_that_differ_give_a_ramp_stop_in_place_of_running_on(void **state)
{
    (void)state;
    set(313, RUN_ON);
    run_by_outputs();
    dp_wait_us(master, MW500_WATCHDOG_US);
    dp_exchange(master, RUN, "RS");
    expect_command(RUN);
    dp_exchange(master, "0000 0000", "RS");
    expect_command(RAMP_STOP);
}

static void after_a_failure_outputs_that_differ_give_a_ramp_stop(void **state)
{
    static const struct {
        uint16_t profile;
        const char *ready, *run, *different;
    } cases[] = {
        {1, RAMP_STOP, RUN, "0000 1000"},
        {1, RAMP_STOP, RUN, "0017 0000"},
        {0, "047E 2000", "047F 2000", "047E 2000"},
        {0, "047E 2000", "047F 2000", "047F 0000"},
    };
    FOR_EACH (i, cases) {
        set_up(state);
        set(741, cases[i].profile);
        set(313, RUN_ON);
        fake_drive_set_inputs(&rig.drive, "1700 1000");
        dp_set_up(master, MW500_PRM, "F1");
        dp_exchange(master, cases[i].ready, ANY_INPUTS);
        dp_exchange(master, cases[i].run, ANY_INPUTS);
        movifb_mw500_fail(&rig.card);
        dp_exchange(master, cases[i].run, ANY_INPUTS);
        expect_command(RUN);
        dp_exchange(master, cases[i].different, ANY_INPUTS);
        expect_command(RAMP_STOP);
    }
}

static void a_failure_gives_a_ramp_stop_if_outputs_may_be_waiting_for_a_sync(void **state)
{
    (void)state;
    set(313, RUN_ON);
    run_by_outputs();
    dp_broadcast(master, "20 00");
    dp_exchange(master, "0000 0000", ANY_INPUTS);
    movifb_mw500_fail(&rig.card);
    expect_command(RAMP_STOP);
}

static void a_stop_that_clear_bars_gives_a_ramp_stop_in_place_of_running_on(void **state)
{
    (void)state;
    set(313, RUN_ON);
    run_by_ms1();
    dp_broadcast(master, CLEAR);
    dpv1_job(master, DP_MS1, CONTROL("0017"), NOT_NOW);
    expect_command(RUN);
    dpv1_job(master, DP_MS1, CONTROL("0000"), NOT_NOW);
    expect_command(RAMP_STOP);
}

static void a_stop_that_a_failure_bars_gives_a_ramp_stop_in_place_of_running_on(void **state)
{
    (void)state;
    set(313, RUN_ON);
    run_by_record(tool, MS2);
    movifb_mw500_fail(&rig.card);
    dpv1_job(tool, MS2, "5F 00 30 02 02AC", NO_ANSWER);
    dpv1_job(tool, MS2, "5F 00 30 04 0086 03E8", NO_ANSWER);
    ds47_write(tool, MS2, "01 01 00 01 10 00 02AC 0000", NO_ANSWER);
    ds47_write(tool, MS2, "01 02 00 27 10 00 02AC 0000", NO_ANSWER);
    expect_command(RUN);
    dpv1_job(tool, MS2, CONTROL("0000"), NO_ANSWER);
    expect_command(RAMP_STOP);
}

static void a_stop_that_waited_through_a_stall_gives_a_ramp_stop(void **state)
{
    (void)state;
    set(313, RUN_ON);
    run_by_record(tool, MS2);
    rig.port.now_us += 2000000;
    dpv1_job(tool, MS2, CONTROL("0000"), "RS");
    expect_command(RAMP_STOP);
}

static void a_read_that_waited_through_a_stall_lets_the_motor_run_on(void **state)
{
    (void)state;
    set(313, RUN_ON);
    run_by_record(tool, MS2);
    rig.port.now_us += 2000000;
    dpv1_job(tool, MS2, DPV1_READ_47, "RS");
    expect_command(RUN);
}

static void a_delayed_stop_whose_connection_closes_gives_a_ramp_stop(void **state)
{
    (void)state;
    set(313, RUN_ON);
    run_by_record(tool, MS2);
    delay_a_stop();
    dp_request(tool, MS2, "58 00 20", "SC");
    expect_command(RAMP_STOP);
}

static void a_reference_that_overtakes_a_delayed_stop_does_not_keep_the_motor_running(void **state)
{
    (void)state;
    run_by_record(tool, MS2);
    delay_a_stop();
    dpv1_job(tool, MS2, REFERENCE("1000"), NOT_NOW);
    expect_command(RAMP_STOP);
    expect_alarm(139);
}

static void a_stale_stop_of_the_commander_is_a_bus_error(void **state)
{
    (void)state;
    rig.drive.drive.access_limit_us = 5000000;
    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_OK);
    dp_request(tool, DP_RESOURCE_MANAGER, INITIATE_3S, "56 30 0064");
    dp_request(tool, MS2, "", "57 F0 xx*14");
    run_by_record(tool, MS2);
    delay_a_stop();
    dp_wait_us(tool, 2000000);
    end_the_delay(COMMAND_REFUSED);
    expect_command(RAMP_STOP);
    expect_alarm(139);
}

static void a_stale_stop_does_not_end_a_newer_command(void **state)
{
    static void (*const newer_commands[])(void) = {run_by_outputs, run_by_ms1};
    FOR_EACH (i, newer_commands) {
        set_up(state);
        set(313, RUN_ON);
        delay_a_stop();
        newer_commands[i]();
        end_the_delay(COMMAND_REFUSED);
        expect_command(RUN);
    }
}

static void mapped_words_cannot_write_a_command(void **state)
{
    (void)state;
    set(922, 5);
    set(750, 684);
    set(751, 685);
    set(752, 967);
    dp_set_up(master, MW500_PRM, "F4");
    dp_exchange(master, "0016 0000 0017 1000 047F", "xx*10");
    expect_drive(&rig.drive, "online, 0016 0000");
    assert_int_equal(mw500_get(&rig, 967), 0);
}

static const struct profile {
    uint16_t number;
    const char *ready, *run;
} profiles[] = {{1, RAMP_STOP, RUN}, {0, "047E 2000", "047F 2000"}};

static void run_with_action_4(const struct profile *profile)
{
    set(741, profile->number);
    set(313, KEEP_COMMAND);
    fake_drive_set_inputs(&rig.drive, "1700 1000");
    dp_set_up(master, MW500_PRM, "F1");
    dp_exchange(master, profile->ready, ANY_INPUTS);
    dp_exchange(master, profile->run, ANY_INPUTS);
    expect_command(RUN);
}

static void refused_outputs_take_a_drive_that_kept_its_command_to_remote_and_stop_it(void **state)
{
    FOR_EACH (i, profiles) {
        set_up(state);
        run_with_action_4(&profiles[i]);
        dp_wait_us(master, MW500_WATCHDOG_US);
        dp_exchange(master, profiles[i].run, "RS");
        expect_command(LOCAL_RUN);
        dp_exchange(master, profiles[i].ready, "RS");
        expect_command(RAMP_STOP);
    }
}

static void after_a_new_command_the_next_bus_error_goes_local_again(void **state)
{
    static void (*const commands[])(void) = {run_by_outputs, run_by_ms1};
    FOR_EACH (i, commands) {
        set_up(state);
        run_with_action_4(&profiles[0]);
        dp_wait_us(master, MW500_WATCHDOG_US);
        dp_exchange(master, RAMP_STOP, "RS");
        commands[i]();
        dp_wait_us(master, MW500_WATCHDOG_US);
        expect_command(LOCAL_RUN);
    }
}

static void refused_outputs_leave_a_drive_that_kept_a_stop_in_local(void **state)
{
    (void)state;
    set(313, KEEP_COMMAND);
    dp_set_up(master, MW500_PRM, "F1");
    dp_exchange(master, RAMP_STOP, ANY_INPUTS);
    dp_wait_us(master, MW500_WATCHDOG_US);
    dp_exchange(master, RUN, "RS");
    expect_command("0006 1000");
}

static void after_a_failure_a_kept_command_outlasts_only_the_same_outputs(void **state)
{
    FOR_EACH (i, profiles) {
        set_up(state);
        run_with_action_4(&profiles[i]);
        movifb_mw500_fail(&rig.card);
        dp_exchange(master, profiles[i].run, ANY_INPUTS);
        expect_command(LOCAL_RUN);
        dp_exchange(master, profiles[i].ready, ANY_INPUTS);
        expect_command(RAMP_STOP);
    }
}

static void a_value_is_not_taken_for_the_number_of_a_command(void **state)
{
    (void)state;
    set(313, RUN_ON);
    run_by_record(tool, MS2);
    rig.port.now_us += 2000000;
    ds47_write(tool, MS2, "01 02 00 01 10 00 0086 0000 42 01 02AC", "RS");
    expect_command(RUN);
}

static void a_reference_that_waited_through_a_stall_gives_a_ramp_stop(void **state)
{
    (void)state;
    set(313, RUN_ON);
    run_by_record(tool, MS2);
    rig.port.now_us += 2000000;
    dpv1_job(tool, MS2, REFERENCE("0000"), "RS");
    expect_command(RAMP_STOP);
}

static void record_47_works_on_the_last_connection_too(void **state)
{
    (void)state;
    dp_master other_tool = *tool;
    other_tool.address = 4;
    other_tool.control = 0;
    dpv1_connect(&other_tool, OTHER_MS2);
    ds47_exchange(&other_tool, OTHER_MS2, "01 02 00 01 10 01 0086 0000 42 01 03E8", "01 02 00 01");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(idle_and_other_records_keep_the_connection_but_not_the_command,
                               set_up),
        cmocka_unit_test_setup(the_command_lasts_twice_the_send_timeout, set_up),
        cmocka_unit_test_setup(a_reference_keeps_alive_only_its_own_connections_command, set_up),
        cmocka_unit_test_setup(a_command_on_ms1_lasts_as_long_as_the_watchdog, set_up),
        cmocka_unit_test_setup(a_command_on_ms1_without_a_watchdog_lasts_until_one_is_set, set_up),
        cmocka_unit_test_setup(clear_ends_a_command_on_ms1_and_bars_the_next, set_up),
        cmocka_unit_test_setup(only_the_commanding_connection_stops_the_motor_by_closing, set_up),
        cmocka_unit_test_setup(cyclic_outputs_take_the_command_from_a_connection, set_up),
        cmocka_unit_test_setup(a_delayed_command_is_obeyed_if_nothing_came_between, set_up),
        cmocka_unit_test_setup(a_delayed_command_is_stale_after_newer_outputs, set_up),
        cmocka_unit_test_setup(a_delayed_command_is_stale_after_a_bus_error, set_up),
        cmocka_unit_test_setup(a_delayed_command_is_stale_after_another_connections_command,
                               set_up),
        cmocka_unit_test_setup(a_delayed_command_is_stale_after_2_s, set_up),
        cmocka_unit_test_setup(the_short_form_cancels_a_delayed_command_that_it_overtakes, set_up),
        cmocka_unit_test_setup(a_command_is_stale_after_outputs_or_clear_in_the_same_poll, set_up),
        cmocka_unit_test_setup(
            a_command_on_ms1_during_clear_is_stale_though_clear_ends_before_the_poll, set_up),
        cmocka_unit_test_setup(no_command_is_obeyed_after_a_failure, set_up),
        cmocka_unit_test_setup(refused_outputs_that_differ_give_a_ramp_stop_in_place_of_running_on,
                               set_up),
        cmocka_unit_test_setup(after_a_failure_outputs_that_differ_give_a_ramp_stop, set_up),
        cmocka_unit_test_setup(a_failure_gives_a_ramp_stop_if_outputs_may_be_waiting_for_a_sync,
                               set_up),
        cmocka_unit_test_setup(a_stop_that_clear_bars_gives_a_ramp_stop_in_place_of_running_on,
                               set_up),
        cmocka_unit_test_setup(a_stop_that_a_failure_bars_gives_a_ramp_stop_in_place_of_running_on,
                               set_up),
        cmocka_unit_test_setup(a_stop_that_waited_through_a_stall_gives_a_ramp_stop, set_up),
        cmocka_unit_test_setup(a_read_that_waited_through_a_stall_lets_the_motor_run_on, set_up),
        cmocka_unit_test_setup(a_delayed_stop_whose_connection_closes_gives_a_ramp_stop, set_up),
        cmocka_unit_test_setup(
            a_reference_that_overtakes_a_delayed_stop_does_not_keep_the_motor_running, set_up),
        cmocka_unit_test_setup(a_stale_stop_of_the_commander_is_a_bus_error, set_up),
        cmocka_unit_test_setup(a_stale_stop_does_not_end_a_newer_command, set_up),
        cmocka_unit_test_setup(mapped_words_cannot_write_a_command, set_up),
        cmocka_unit_test_setup(
            refused_outputs_take_a_drive_that_kept_its_command_to_remote_and_stop_it, set_up),
        cmocka_unit_test_setup(after_a_new_command_the_next_bus_error_goes_local_again, set_up),
        cmocka_unit_test_setup(refused_outputs_leave_a_drive_that_kept_a_stop_in_local, set_up),
        cmocka_unit_test_setup(after_a_failure_a_kept_command_outlasts_only_the_same_outputs,
                               set_up),
        cmocka_unit_test_setup(a_value_is_not_taken_for_the_number_of_a_command, set_up),
        cmocka_unit_test_setup(a_reference_that_waited_through_a_stall_gives_a_ramp_stop, set_up),
        cmocka_unit_test_setup(record_47_works_on_the_last_connection_too, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
