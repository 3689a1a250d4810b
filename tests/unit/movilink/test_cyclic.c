#include "fake_drive.h"

#include "movifb/movilink/channel.h"

static fake_drive fake;
static movifb_movilink_cyclic cyclic;
static uint32_t now_us;
static uint32_t idle_us;

#define cycle(master, slave) (run_cycle(master), assert_hex(cyclic.reply, 8, slave))

static int set_up(void **state)
{
    (void)state;
    fake_drive_init(&fake);
    movifb_movilink_cyclic_init(DIRTY(cyclic), &fake.drive, false);
    now_us = UINT32_MAX - 1000;
    return 0;
}

static void run_cycle(const char *request)
{
    hex_bytes wire = hex(request);
    idle_us = MOVIFB_MAX_IDLE_US;
    movifb_movilink_cyclic_receive(&cyclic, wire.bytes, now_us);
    movifb_movilink_cyclic_poll(&cyclic, now_us, &idle_us);
}

static void a_write_is_prepared_then_runs_then_is_done(void **state)
{
    (void)state;
    fake.store_result = MOVIFB_PENDING;
    cycle("32 00 2116 000009C4", "32 00 2116 000009C4");
    assert_int_equal(fake.accesses, 0);
    cycle("72 00 2116 000009C4", "32 00 2116 000009C4");
    cycle("72 00 2116 000009C4", "32 00 2116 000009C4");
    assert_int_equal(idle_us, 1000000);
    assert_true(movifb_access_complete(&fake.held, MOVIFB_OK));
    cycle("72 00 2116 000009C4", "72 00 2116 000009C4");
    cycle("72 00 2116 000009C4", "72 00 2116 000009C4");
    assert_true(fake.values.ramp_ms == 2500 && fake.accesses == 1);
}

static void an_error_comes_with_the_new_bit(void **state)
{
    (void)state;
    cycle("72 00 2116 001E8481", "F2 00 2116 08000015");
    cycle("72 00 2116 001E8481", "F2 00 2116 08000015");
    cycle("12 00 2116 00000001", "92 00 2116 06080000");
    cycle("41 01 2116 00000000", "C1 01 2116 05050000");
    assert_int_equal(fake.accesses, 1);
}

static void a_result_is_held_until_the_master_edits_or_toggles(void **state)
{
    (void)state;
    cycle("41 00 2116 00000000", "41 00 2116 000007D0");
    fake.values.ramp_ms = 1;
    cycle("41 00 2116 00000000", "41 00 2116 000007D0");
    cycle("01 00 2116 00000000", "01 00 2116 00000001");
    cycle("01 00 206C 00000000", "01 00 206C 00000000");
    cycle("01 00 2116 00000000", "01 00 2116 00000000");
    assert_int_equal(fake.accesses, 2);
}

static void the_request_is_captured_at_the_toggle(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_PENDING;
    cycle("72 00 2116 000009C4", "32 00 2116 000009C4");
    cycle("72 00 219E 00000001", "32 00 2116 000009C4");
    assert_true(fake_drive_finish(&fake));
    cycle("72 00 219E 00000001", "72 00 2116 000009C4");
    cycle("72 00 219E 00000001", "72 00 2116 000009C4");
    assert_true(fake.values.ramp_ms == 2500 && fake.values.timeout_ms == 500);
}

static void a_toggle_during_a_service_waits_its_turn(void **state)
{
    (void)state;
    fake.store_result = MOVIFB_PENDING;
    cycle("72 00 2116 000009C4", "32 00 2116 000009C4");
    cycle("01 00 2116 00000000", "32 00 2116 000009C4");
    assert_true(movifb_access_complete(&fake.held, MOVIFB_OK));
    cycle("01 00 2116 00000000", "72 00 2116 000009C4");
    cycle("01 00 2116 00000000", "01 00 2116 000009C4");
}

static void the_limit_ends_a_service_across_the_wrap(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_PENDING;
    cycle("41 00 2116 00000000", "01 00 2116 00000000");
    now_us += 999999;
    cycle("41 00 2116 00000000", "01 00 2116 00000000");
    now_us += 1;
    cycle("41 00 2116 00000000", "C1 00 2116 05020000");
    assert_false(fake_drive_finish(&fake));
    cycle("41 00 2116 00000000", "C1 00 2116 05020000");
}

static void service_0_only_follows_the_toggle(void **state)
{
    (void)state;
    cycle("00 00 0000 00000000", "00 00 0000 00000000");
    cycle("40 00 0000 00000000", "40 00 0000 00000000");
    assert_int_equal(fake.accesses, 0);
}

static void only_a_power_up_repeats_a_standing_write(void **state)
{
    (void)state;
    cycle("72 00 2116 000009C4", "72 00 2116 000009C4");
    now_us += 60000000;
    cycle("72 00 2116 000009C4", "72 00 2116 000009C4");
    assert_int_equal(fake.stores, 1);
    movifb_movilink_cyclic_init(&cyclic, &fake.drive, false);
    cycle("72 00 2116 000009C4", "72 00 2116 000009C4");
    assert_int_equal(fake.stores, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_write_is_prepared_then_runs_then_is_done, set_up),
        cmocka_unit_test_setup(an_error_comes_with_the_new_bit, set_up),
        cmocka_unit_test_setup(a_result_is_held_until_the_master_edits_or_toggles, set_up),
        cmocka_unit_test_setup(the_request_is_captured_at_the_toggle, set_up),
        cmocka_unit_test_setup(a_toggle_during_a_service_waits_its_turn, set_up),
        cmocka_unit_test_setup(the_limit_ends_a_service_across_the_wrap, set_up),
        cmocka_unit_test_setup(service_0_only_follows_the_toggle, set_up),
        cmocka_unit_test_setup(only_a_power_up_repeats_a_standing_write, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
