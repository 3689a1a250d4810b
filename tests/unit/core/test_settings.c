/* Volatile writes, save-all and the factory reset. */
#include "typed_drive.h"

static typed_table table;
static typed_values *const values = &table.values;
static movifb_drive drive;
static movifb_job job;

static movifb_result run(uint8_t service, uint16_t index, uint32_t value)
{
    movifb_access access = {.index = index, .service = service, .value = value};
    return movifb_job_start(&job, &drive, &access, 0);
}

/* Leaves three settings changed and stored, and one that is no setting changed. */
static int set_up(void **state)
{
    (void)state;
    assert_int_equal(typed_table_init(&table), MOVIFB_OK);
    drive = (movifb_drive){.params = &table.params};
    assert_int_equal(run(MOVIFB_WRITE, TYPED_RAMP, 5), MOVIFB_OK);
    assert_int_equal(run(MOVIFB_WRITE, TYPED_PRESETS, 6), MOVIFB_OK);
    assert_int_equal(run(MOVIFB_WRITE, TYPED_ADDRESS, 7), MOVIFB_OK);
    assert_int_equal(run(MOVIFB_WRITE, TYPED_NEIGHBOUR, 8), MOVIFB_OK);
    table.stores = table.changes = 0;
    return 0;
}

static movifb_result end_store(void)
{
    uint32_t idle_us = UINT32_MAX;
    movifb_access_complete(&table.held, MOVIFB_OK);
    return movifb_job_poll(&job, 0, &idle_us);
}

static void expect_now_and_after_a_restart(int ramp, int preset)
{
    assert_true(values->ramp == ramp && values->presets[0] == preset && values->address == 7);
    assert_int_equal(movifb_params_load(&table.params), MOVIFB_OK);
    assert_true(values->ramp == ramp && values->presets[0] == preset && values->address == 7);
}

static void volatile_writes_last_only_if_they_are_saved(void **state)
{
    (void)state;
    drive.volatile_writes = true;
    assert_int_equal(run(MOVIFB_WRITE, TYPED_RAMP, 50), MOVIFB_OK);
    assert_true(values->ramp == 50 && table.stores == 0);
    assert_int_equal(movifb_params_load(&table.params), MOVIFB_OK);
    assert_int_equal(values->ramp, 5);
    assert_int_equal(run(MOVIFB_WRITE, TYPED_PRESETS, 60), MOVIFB_OK);
    assert_int_equal(run(MOVIFB_WRITE, TYPED_SAVE, 1), MOVIFB_OK);
    assert_int_equal(table.stores, 1);
    expect_now_and_after_a_restart(5, 60);
}

static void a_volatile_write_has_the_same_guards(void **state)
{
    (void)state;
    drive.volatile_writes = true;
    table.is_inhibited = false;
    assert_int_equal(run(MOVIFB_WRITE, TYPED_PRESETS, 60), MOVIFB_ERR_NEEDS_INHIBIT);
    expect_now_and_after_a_restart(5, 6);
}

static void a_factory_reset_spares_survivors_and_what_is_no_setting(void **state)
{
    (void)state;
    memcpy(values->tag, "Eleven char", 12);
    assert_int_equal(run(MOVIFB_FACTORY_RESET, 0, 0), MOVIFB_OK);
    assert_memory_equal(values->tag, "Pump\0\0\0\0\0\0\0", 12);
    assert_int_equal(values->neighbour, 8);
    assert_int_equal(table.changes, 17 + 1); /* each value, and then the reset itself */
    expect_now_and_after_a_restart(100, 100);
}

static void a_command_runs_only_for_a_real_write_of_another_value(void **state)
{
    (void)state;
    assert_int_equal(run(MOVIFB_WRITE, TYPED_RESET, 0), MOVIFB_OK);
    assert_int_equal(run(MOVIFB_WRITE, TYPED_RESET, 2), MOVIFB_ERR_TOO_LARGE);
    assert_int_equal(run(MOVIFB_TRY_WRITE, TYPED_RESET, 1), MOVIFB_OK);
    assert_int_equal(table.stores + table.changes, 0);
    assert_int_equal(run(MOVIFB_WRITE, TYPED_RESET, 1), MOVIFB_OK);
    assert_int_equal(run(MOVIFB_READ, TYPED_RESET, 9), MOVIFB_OK);
    assert_int_equal(job.value, 0);
    expect_now_and_after_a_restart(100, 100);
}

static void one_closed_guard_stops_the_whole_reset(void **state)
{
    (void)state;
    table.is_inhibited = false;
    assert_int_equal(run(MOVIFB_TRY_WRITE, TYPED_RESET, 1), MOVIFB_ERR_NEEDS_INHIBIT);
    assert_int_equal(run(MOVIFB_WRITE, TYPED_RESET, 1), MOVIFB_ERR_NEEDS_INHIBIT);
    table.is_inhibited = table.is_locked = true;
    assert_int_equal(run(MOVIFB_FACTORY_RESET, 0, 0), MOVIFB_ERR_LOCKED);
    assert_int_equal(run(MOVIFB_SAVE_ALL, 0, 0), MOVIFB_ERR_LOCKED);
    assert_int_equal(table.stores + table.changes, 0);
    expect_now_and_after_a_restart(5, 6);
}

static void a_reset_that_is_not_stored_changes_nothing(void **state)
{
    (void)state;
    table.store_result = MOVIFB_ERR_NOT_STORED;
    assert_int_equal(run(MOVIFB_WRITE, TYPED_RESET, 1), MOVIFB_ERR_NOT_STORED);
    expect_now_and_after_a_restart(5, 6);
}

static void slow_commands_take_effect_when_the_store_ends(void **state)
{
    (void)state;
    table.store_result = MOVIFB_PENDING;
    assert_int_equal(run(MOVIFB_WRITE, TYPED_SAVE, 1), MOVIFB_PENDING);
    assert_int_equal(end_store(), MOVIFB_OK);
    assert_int_equal(table.changes, 1);
    assert_int_equal(run(MOVIFB_WRITE, TYPED_RESET, 1), MOVIFB_PENDING);
    assert_int_equal(values->ramp, 5);
    assert_int_equal(end_store(), MOVIFB_OK);
    expect_now_and_after_a_restart(100, 100);
}

static void a_guard_that_closes_during_a_reset_has_the_settings_stored_again(void **state)
{
    (void)state;
    table.store_result = MOVIFB_PENDING;
    assert_int_equal(run(MOVIFB_WRITE, TYPED_RESET, 1), MOVIFB_PENDING);
    table.is_inhibited = false;
    assert_int_equal(end_store(), MOVIFB_ERR_NEEDS_INHIBIT);
    end_store();
    assert_true(table.stores == 2 && table.changes == 0);
    expect_now_and_after_a_restart(5, 6);
}

static void what_storage_cannot_do_is_unsupported(void **state)
{
    (void)state;
    table.storage.store_all = NULL;
    assert_int_equal(run(MOVIFB_FACTORY_RESET, 0, 0), MOVIFB_ERR_UNSUPPORTED);
    table.params.storage = NULL;
    assert_int_equal(run(MOVIFB_SAVE_ALL, 0, 0), MOVIFB_ERR_UNSUPPORTED);
    assert_int_equal(values->ramp, 5);
    assert_int_equal(run(MOVIFB_FACTORY_RESET, 0, 0), MOVIFB_OK);
    assert_int_equal(values->ramp, 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(volatile_writes_last_only_if_they_are_saved, set_up),
        cmocka_unit_test_setup(a_volatile_write_has_the_same_guards, set_up),
        cmocka_unit_test_setup(a_factory_reset_spares_survivors_and_what_is_no_setting, set_up),
        cmocka_unit_test_setup(a_command_runs_only_for_a_real_write_of_another_value, set_up),
        cmocka_unit_test_setup(one_closed_guard_stops_the_whole_reset, set_up),
        cmocka_unit_test_setup(a_reset_that_is_not_stored_changes_nothing, set_up),
        cmocka_unit_test_setup(slow_commands_take_effect_when_the_store_ends, set_up),
        cmocka_unit_test_setup(a_guard_that_closes_during_a_reset_has_the_settings_stored_again,
                               set_up),
        cmocka_unit_test_setup(what_storage_cannot_do_is_unsupported, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
