#include "core/drive_calls.h"
#include "fake_drive.h"

#define START_US UINT32_C(0xFFFFFF00)

static fake_drive fake;
static movifb_job job;
static uint32_t idle_us;

static int set_up(void **state)
{
    (void)state;
    fake_drive_init(&fake);
    job = (movifb_job){0};
    return 0;
}

static movifb_result start(uint8_t service, uint16_t index, uint32_t value)
{
    movifb_access access = {.service = service, .index = index, .value = value};
    return movifb_job_start(&job, &fake.drive, &access, START_US);
}

static movifb_result outcome_after(uint32_t elapsed_us)
{
    idle_us = MOVIFB_MAX_IDLE_US;
    return movifb_job_poll(&job, START_US + elapsed_us, &idle_us);
}

static void a_drive_without_a_callback_is_served_from_its_table(void **state)
{
    (void)state;
    fake.drive.access = NULL;
    assert_int_equal(start(MOVIFB_READ, FAKE_TRIM, 0), MOVIFB_OK);
    assert_int_equal(outcome_after(5000000), MOVIFB_OK);
    assert_int_equal(job.value, 0xFFFFFFFB);
    assert_int_equal(job.type, MOVIFB_I16);
    assert_int_equal(idle_us, MOVIFB_MAX_IDLE_US);
}

static void a_slow_read_finishes_once(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_PENDING;
    assert_int_equal(start(MOVIFB_READ, FAKE_RAMP, 0), MOVIFB_PENDING);
    assert_int_equal(outcome_after(400000), MOVIFB_PENDING);
    assert_int_equal(idle_us, 600000);
    assert_true(fake_drive_finish(&fake));
    assert_false(movifb_access_complete(&fake.held, MOVIFB_ERR_INTERNAL));
    assert_int_equal(outcome_after(400000), MOVIFB_OK);
    assert_int_equal(job.value, 2000);
}

static void the_limit_ends_an_access_for_good(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_PENDING;
    fake.drive.access_limit_us = 300;
    start(MOVIFB_READ, FAKE_RAMP, 0);
    assert_int_equal(outcome_after(299), MOVIFB_PENDING);
    assert_int_equal(outcome_after(300), MOVIFB_ERR_TIMEOUT);
    assert_false(fake_drive_finish(&fake));
    assert_int_equal(outcome_after(300), MOVIFB_ERR_TIMEOUT);
}

static void a_late_store_takes_effect_but_does_not_answer_a_newer_request(void **state)
{
    (void)state;
    fake.store_result = MOVIFB_PENDING;
    start(MOVIFB_WRITE, FAKE_RAMP, 111);
    movifb_access older = fake.held;
    start(MOVIFB_WRITE, FAKE_RAMP, 222);
    assert_false(movifb_access_complete(&older, MOVIFB_OK));
    assert_int_equal(outcome_after(0), MOVIFB_PENDING);
    assert_int_equal(fake.values.ramp_ms, 111);
    assert_true(movifb_access_complete(&fake.held, MOVIFB_OK));
    assert_int_equal(outcome_after(0), MOVIFB_OK);
    assert_int_equal(fake.values.ramp_ms, 222);
    assert_int_equal(fake.changes, 2);
}

static void a_store_that_ends_past_the_limit_takes_effect(void **state)
{
    (void)state;
    fake.store_result = MOVIFB_PENDING;
    start(MOVIFB_WRITE, FAKE_RAMP, 111);
    assert_int_equal(outcome_after(1000000), MOVIFB_ERR_TIMEOUT);
    assert_int_equal(fake.values.ramp_ms, 2000);
    assert_false(movifb_access_complete(&fake.held, MOVIFB_OK));
    assert_int_equal(outcome_after(1000000), MOVIFB_ERR_TIMEOUT);
    assert_int_equal(fake.values.ramp_ms, 111);
    assert_int_equal(fake.changes, 1);
}

static void a_store_that_is_completed_twice_takes_effect_once(void **state)
{
    (void)state;
    fake.store_result = MOVIFB_PENDING;
    start(MOVIFB_WRITE, FAKE_RAMP, 111);
    assert_true(movifb_access_complete(&fake.held, MOVIFB_OK));
    assert_false(movifb_access_complete(&fake.held, MOVIFB_OK));
    assert_int_equal(fake.changes, 1);
}

static void a_guard_that_closes_during_a_store_has_the_old_value_stored_again(void **state)
{
    (void)state;
    fake.store_result = MOVIFB_PENDING;
    fake.is_inhibited = true;
    start(MOVIFB_WRITE, FAKE_SOURCE, 9);
    assert_int_equal(fake.stored.value, 9);
    fake.is_inhibited = false;
    assert_true(movifb_access_complete(&fake.held, MOVIFB_OK));
    assert_int_equal(outcome_after(0), MOVIFB_ERR_NEEDS_INHIBIT);
    assert_int_equal(fake.stored.value, 3);

    assert_false(movifb_access_complete(&fake.held, MOVIFB_OK));
    assert_int_equal(fake.values.source, 3);
    assert_int_equal(fake.stores, 2);
    assert_int_equal(fake.changes, 0);
}

static void a_slow_store_of_the_value_in_effect_needs_no_open_guard_at_its_end(void **state)
{
    (void)state;
    fake.store_result = MOVIFB_PENDING;
    fake.is_inhibited = true;
    start(MOVIFB_WRITE, FAKE_SOURCE, 3);
    fake.is_inhibited = false;
    assert_true(movifb_access_complete(&fake.held, MOVIFB_OK));
    assert_int_equal(outcome_after(0), MOVIFB_OK);
    assert_int_equal(fake.stores, 1);
}

static void a_late_completion_is_known_when_the_serial_has_wrapped(void **state)
{
    (void)state;
    fake.store_result = MOVIFB_PENDING;
    start(MOVIFB_WRITE, FAKE_RAMP, 111);
    movifb_access older = fake.held;
    for (uint32_t i = 1; i <= UINT16_MAX + UINT32_C(1); i++) {
        movifb_access newer = {.index = FAKE_RAMP, .service = MOVIFB_WRITE, .value = 222};
        movifb_job_start(&job, &fake.drive, &newer, i);
    }
    assert_false(movifb_access_complete(&older, MOVIFB_OK));
    assert_true(movifb_access_complete(&fake.held, MOVIFB_OK));
    assert_int_equal(fake.values.ramp_ms, 222);
}

static void a_slow_store_that_fails_changes_nothing(void **state)
{
    (void)state;
    fake.store_result = MOVIFB_PENDING;
    start(MOVIFB_WRITE, FAKE_RAMP, 111);
    assert_true(movifb_access_complete(&fake.held, MOVIFB_ERR_NOT_STORED));
    assert_int_equal(outcome_after(0), MOVIFB_ERR_NOT_STORED);
    assert_int_equal(fake.values.ramp_ms, 2000);
}

static void a_write_that_the_drive_defers_takes_effect_once(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_PENDING;
    start(MOVIFB_WRITE, FAKE_RAMP, 111);
    assert_true(fake_drive_finish(&fake));
    assert_int_equal(fake.values.ramp_ms, 111);
    assert_int_equal(fake.changes, 1);
}

static void a_caller_that_cannot_wait_is_told_busy(void **state)
{
    (void)state;
    movifb_access access = {.service = MOVIFB_WRITE, .index = FAKE_RAMP, .value = 1};
    fake.store_result = MOVIFB_PENDING;
    assert_int_equal(movifb_drive_access(&fake.drive, &access), MOVIFB_ERR_BUSY);
    assert_int_equal(movifb_drive_peek(&fake.drive, FAKE_RAMP, 9), 2000);
    assert_false(movifb_access_complete(&fake.held, MOVIFB_OK));
    assert_int_equal(movifb_drive_peek(&fake.drive, FAKE_RAMP, 9), 1);

    fake.access_result = MOVIFB_PENDING;
    assert_int_equal(movifb_drive_peek(&fake.drive, FAKE_RAMP, 9), 9);
}

static void a_bad_drive_is_refused_by_its_cause(void **state)
{
    (void)state;
    assert_int_equal(movifb_drive_check(NULL), MOVIFB_ERR_DRIVE);
    fake.drive.access_limit_us = 1800000000;
    assert_int_equal(movifb_drive_check(&fake.drive), MOVIFB_OK);
    fake.params.entries = NULL;
    assert_int_equal(movifb_drive_check(&fake.drive), MOVIFB_ERR_PARAMS);
    fake.drive.access_limit_us++;
    assert_int_equal(movifb_drive_check(&fake.drive), MOVIFB_ERR_SETTING);
    fake.drive.get_inputs = NULL;
    assert_int_equal(movifb_drive_check(&fake.drive), MOVIFB_ERR_DRIVE);
    fake_drive_init(&fake);
    fake.drive.set_outputs = NULL;
    assert_int_equal(movifb_drive_check(&fake.drive), MOVIFB_ERR_DRIVE);
}

static const movifb_param own_entries[] = {
    {8301, .type = MOVIFB_U8, .flags = MOVIFB_CONSTANT, .initial = 1},
    {FAKE_RAMP, .type = MOVIFB_U8, .flags = MOVIFB_CONSTANT, .initial = 2},
    {9000, .type = MOVIFB_U8, .flags = MOVIFB_CONSTANT, .initial = 3},
};
static const movifb_params own = {.entries = own_entries, .count = MOVIFB_COUNT(own_entries)};

static uint32_t ask_overlay(uint8_t service, uint16_t index, movifb_result expected)
{
    movifb_access access = {.service = service, .index = index};
    assert_int_equal(movifb_overlay_access(&own, &fake.drive, &access), expected);
    return access.value;
}

static void a_devices_parameters_stand_in_front_of_the_drives(void **state)
{
    (void)state;
    assert_int_equal(ask_overlay(MOVIFB_READ, FAKE_RAMP, MOVIFB_OK), 2);
    assert_int_equal(ask_overlay(MOVIFB_READ, FAKE_TIMEOUT, MOVIFB_OK), 500);
    ask_overlay(MOVIFB_READ, 1, MOVIFB_ERR_NO_INDEX);

    static const uint16_t links[][2] = {
        {8300, 8301}, {8301, 8318}, {8318, 8461}, {8470, 8500}, {8617, 9000}, {9000, 0},
    };
    FOR_EACH (i, links) {
        assert_int_equal(ask_overlay(MOVIFB_READ_ATTRIBUTES, links[i][0], MOVIFB_OK) >> 16,
                         links[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_drive_without_a_callback_is_served_from_its_table, set_up),
        cmocka_unit_test_setup(a_slow_read_finishes_once, set_up),
        cmocka_unit_test_setup(the_limit_ends_an_access_for_good, set_up),
        cmocka_unit_test_setup(a_late_store_takes_effect_but_does_not_answer_a_newer_request,
                               set_up),
        cmocka_unit_test_setup(a_store_that_ends_past_the_limit_takes_effect, set_up),
        cmocka_unit_test_setup(a_store_that_is_completed_twice_takes_effect_once, set_up),
        cmocka_unit_test_setup(a_guard_that_closes_during_a_store_has_the_old_value_stored_again,
                               set_up),
        cmocka_unit_test_setup(a_slow_store_of_the_value_in_effect_needs_no_open_guard_at_its_end,
                               set_up),
        cmocka_unit_test_setup(a_late_completion_is_known_when_the_serial_has_wrapped, set_up),
        cmocka_unit_test_setup(a_slow_store_that_fails_changes_nothing, set_up),
        cmocka_unit_test_setup(a_write_that_the_drive_defers_takes_effect_once, set_up),
        cmocka_unit_test_setup(a_caller_that_cannot_wait_is_told_busy, set_up),
        cmocka_unit_test_setup(a_bad_drive_is_refused_by_its_cause, set_up),
        cmocka_unit_test_setup(a_devices_parameters_stand_in_front_of_the_drives, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
