#include "core/gate.h"
#include "fake_drive.h"

#define START_US UINT32_C(0xFFFFFF00)
#define LIMIT_US UINT32_C(500000)
#define RUNNING  "online, 0006 05DC"
#define LOST     "0000 0000, lost"

static fake_drive fake;
static movifb_gate gate;
static uint16_t words[3];
static uint32_t now_us, idle_us;

static int set_up(void **state)
{
    (void)state;
    fake_drive_init(&fake);
    now_us = START_US;
    movifb_gate_init(DIRTY(gate), &fake.drive, words, 2, now_us);
    movifb_gate_supervise(&gate, LIMIT_US, now_us);
    return 0;
}

static void run_motor(void)
{
    words[0] = 0x0006;
    words[1] = 0x05DC;
    gate_feed(&gate, now_us);
    movifb_gate_deliver(&gate, 2);
    expect_drive(&fake, RUNNING);
}

static bool expires_after(uint32_t time_us, bool hold)
{
    now_us += time_us;
    idle_us = MOVIFB_MAX_IDLE_US;
    return movifb_gate_poll(&gate, hold, now_us, &idle_us);
}

static void hold_motor(void)
{
    run_motor();
    assert_true(expires_after(LIMIT_US, true));
    expect_drive(&fake, "lost");
}

static void assert_stale_from(uint32_t age_us)
{
    assert_false(movifb_gate_is_stale(&gate, age_us - 1, now_us));
    assert_true(movifb_gate_is_stale(&gate, age_us, now_us));
}

static void nothing_expires_before_the_first_outputs(void **state)
{
    (void)state;
    assert_false(expires_after(10 * LIMIT_US, false));
    assert_int_equal(idle_us, MOVIFB_MAX_IDLE_US);
    movifb_gate_refuse(&gate, now_us);
    movifb_gate_stop(&gate, MOVIFB_EVENT_STOPPED, false);
    expect_drive(&fake, "");
}

static void outputs_expire_once_at_the_limit(void **state)
{
    (void)state;
    run_motor();
    assert_false(expires_after(LIMIT_US - 1, false));
    assert_int_equal(idle_us, 1);
    assert_true(expires_after(1, false));
    assert_false(expires_after(LIMIT_US, false));
    expect_drive(&fake, LOST);
    run_motor();
}

static void a_changed_limit_starts_anew_and_the_same_one_does_not(void **state)
{
    (void)state;
    run_motor();
    now_us += 400000;
    movifb_gate_supervise(&gate, 300000, now_us);
    assert_false(expires_after(299999, false));
    movifb_gate_supervise(&gate, 300000, now_us);
    assert_true(expires_after(1, false));
}

static void a_supervision_that_is_turned_on_again_needs_no_new_outputs(void **state)
{
    (void)state;
    run_motor();
    movifb_gate_supervise(&gate, 0, now_us);
    assert_false(expires_after(MOVIFB_MAX_IDLE_US, false));
    movifb_gate_supervise(&gate, LIMIT_US, now_us);
    assert_false(expires_after(LIMIT_US - 1, false));
    assert_true(expires_after(1, false));
    expect_drive(&fake, LOST);
}

static void outputs_are_stale_after_the_limit_or_2_s(void **state)
{
    (void)state;
    assert_stale_from(LIMIT_US);
    movifb_gate_supervise(&gate, 30000000, now_us);
    assert_stale_from(2000000);
    movifb_gate_supervise(&gate, 0, now_us);
    assert_stale_from(2000000);
}

static void outputs_from_before_a_loss_are_stale(void **state)
{
    (void)state;
    movifb_gate_lose(&gate, false, now_us);
    assert_stale_from(1);
    now_us += 100;
    assert_stale_from(101);
}

static void an_old_loss_does_not_return_when_the_clock_wraps(void **state)
{
    (void)state;
    movifb_gate_lose(&gate, false, now_us);
    for (unsigned step = 0; step < 128; step++) {
        expires_after(UINT32_C(1) << 25, false);
    }
    assert_int_equal(now_us, START_US);
    assert_stale_from(LIMIT_US);
}

static void a_refusal_gives_zeros_to_flowing_and_to_held_outputs(void **state)
{
    (void)state;
    run_motor();
    movifb_gate_refuse(&gate, now_us);
    expect_drive(&fake, LOST);
    hold_motor();
    now_us += 100;
    movifb_gate_refuse(&gate, now_us);
    movifb_gate_refuse(&gate, now_us);
    expect_drive(&fake, LOST);
    assert_stale_from(1);
}

static void a_hold_that_is_withdrawn_gives_zeros_and_cannot_be_resumed(void **state)
{
    (void)state;
    hold_motor();
    assert_false(expires_after(LIMIT_US, true));
    expect_drive(&fake, "");
    expires_after(0, false);
    expect_drive(&fake, LOST);
    movifb_gate_lose(&gate, true, now_us);
    assert_false(gate_has_words_in_force(&gate));
}

static void new_outputs_end_a_hold_without_zeros(void **state)
{
    (void)state;
    hold_motor();
    run_motor();
    assert_false(expires_after(0, false));
    expect_drive(&fake, "");
}

static void a_stop_is_told_once_for_each_cause(void **state)
{
    (void)state;
    run_motor();
    movifb_gate_stop(&gate, MOVIFB_EVENT_CLEAR, false);
    movifb_gate_stop(&gate, MOVIFB_EVENT_CLEAR, false);
    movifb_gate_stop(&gate, MOVIFB_EVENT_STOPPED, false);
    assert_false(expires_after(LIMIT_US, false));
    expect_drive(&fake, "0000 0000, clear, 0000 0000, stopped");
}

static void zeros_reach_every_word_that_is_in_force(void **state)
{
    (void)state;
    run_motor();
    words[2] = 7;
    movifb_gate_deliver(&gate, 3);
    movifb_gate_deliver(&gate, 1);
    movifb_gate_lose(&gate, false, now_us);
    expect_drive(&fake, "0006 05DC 0007, 0006, 0000 0000 0000, lost");
}

static void the_command_is_free_after_a_loss_or_10_s_of_silence(void **state)
{
    (void)state;
    gate_appoint(&gate, 1, now_us);
    expires_after(9999999, false);
    assert_int_equal(idle_us, 1);
    assert_true(gate_is_open_to(&gate, 1));
    assert_false(gate_is_open_to(&gate, 2));
    expires_after(1, false);
    assert_true(gate_is_open_to(&gate, 2));

    gate_appoint(&gate, 1, now_us);
    hold_motor();
    assert_true(gate_is_open_to(&gate, 2));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(nothing_expires_before_the_first_outputs, set_up),
        cmocka_unit_test_setup(outputs_expire_once_at_the_limit, set_up),
        cmocka_unit_test_setup(a_changed_limit_starts_anew_and_the_same_one_does_not, set_up),
        cmocka_unit_test_setup(a_supervision_that_is_turned_on_again_needs_no_new_outputs, set_up),
        cmocka_unit_test_setup(outputs_are_stale_after_the_limit_or_2_s, set_up),
        cmocka_unit_test_setup(outputs_from_before_a_loss_are_stale, set_up),
        cmocka_unit_test_setup(an_old_loss_does_not_return_when_the_clock_wraps, set_up),
        cmocka_unit_test_setup(a_refusal_gives_zeros_to_flowing_and_to_held_outputs, set_up),
        cmocka_unit_test_setup(a_hold_that_is_withdrawn_gives_zeros_and_cannot_be_resumed, set_up),
        cmocka_unit_test_setup(new_outputs_end_a_hold_without_zeros, set_up),
        cmocka_unit_test_setup(a_stop_is_told_once_for_each_cause, set_up),
        cmocka_unit_test_setup(zeros_reach_every_word_that_is_in_force, set_up),
        cmocka_unit_test_setup(the_command_is_free_after_a_loss_or_10_s_of_silence, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
