/* Reading, writing, storing and loading each type, with no bus. */
#include "typed_drive.h"

static typed_table table;
static typed_values *const values = &table.values;
static const movifb_drive drive = {.params = &table.params};
static movifb_access last;
static movifb_job job;

static int set_up(void **state)
{
    (void)state;
    assert_int_equal(typed_table_init(&table), MOVIFB_OK);
    return 0;
}

static movifb_result run(movifb_access access)
{
    last = access;
    return movifb_job_start(&job, &drive, &last, 0);
}

static movifb_result ask(uint8_t service, uint16_t index, uint8_t subindex)
{
    return run((movifb_access){.index = index, .subindex = subindex, .service = service});
}

static movifb_result write_number(uint16_t index, uint32_t value)
{
    return run((movifb_access){.index = index, .service = MOVIFB_WRITE, .value = value});
}

static movifb_result write_data(uint16_t index, uint8_t subindex, const void *data, size_t length)
{
    return run((movifb_access){.index = index,
                               .subindex = subindex,
                               .service = MOVIFB_WRITE,
                               .data = data,
                               .length = (uint16_t)length});
}

static movifb_result end_store(void)
{
    uint32_t idle_us = UINT32_MAX;
    movifb_access_complete(&table.held, MOVIFB_OK);
    return movifb_job_poll(&job, 0, &idle_us);
}

static void restart(void)
{
    assert_int_equal(movifb_params_load(&table.params), MOVIFB_OK);
}

static void each_type_starts_with_its_default(void **state)
{
    (void)state;
    assert_int_equal(bits_of(values->gain), 0x3FC00000);
    assert_int_equal(bits_of(values->curve[1]), 0x42480000);
    assert_true(values->position == -2 && values->stop == 1 && values->unlock);
    assert_true(values->presets[0] == 100 && values->presets[1] == -200);
    assert_memory_equal(values->tag, "Pump\0\0\0\0\0\0\0", 12);
    assert_string_equal(values->code, "");
}

static void a_number_is_judged_by_its_limits_and_texts(void **state)
{
    (void)state;
    static const struct {
        uint16_t index;
        uint32_t value;
        movifb_result result;
    } cases[] = {
        {TYPED_GAIN, 0x44FA0000, MOVIFB_OK},
        {TYPED_GAIN, 0x44FA0001, MOVIFB_ERR_TOO_LARGE},
        {TYPED_GAIN, 0xC1200000, MOVIFB_OK},
        {TYPED_GAIN, 0xC1200001, MOVIFB_ERR_TOO_SMALL},
        {TYPED_CURVE, 0x80000000, MOVIFB_OK}, /* -0 is not below 0 */
        {TYPED_CURVE, 0x80000001, MOVIFB_ERR_TOO_SMALL},
        {TYPED_OFFSET, 0x7F7FFFFF, MOVIFB_OK},
        {TYPED_OFFSET, 0xFF7FFFFF, MOVIFB_OK},
        {TYPED_OFFSET, 0x7F800000, MOVIFB_ERR_INVALID_VALUE},
        {TYPED_OFFSET, 0xFF800000, MOVIFB_ERR_INVALID_VALUE},
        {TYPED_OFFSET, 0x7FC00000, MOVIFB_ERR_INVALID_VALUE},
        {TYPED_OFFSET, 0xFF800001, MOVIFB_ERR_INVALID_VALUE},
        {TYPED_REVERSE, 1, MOVIFB_OK},
        {TYPED_REVERSE, 0x100, MOVIFB_ERR_TOO_LARGE},
        {TYPED_REVERSE, UINT32_MAX, MOVIFB_ERR_TOO_SMALL},
        {TYPED_STOP, 3, MOVIFB_OK},
        {TYPED_STOP, 2, MOVIFB_ERR_INVALID_VALUE},
        {TYPED_STOP, 0x103, MOVIFB_ERR_INVALID_VALUE},
        {TYPED_SIDE, UINT32_MAX, MOVIFB_OK},
        {TYPED_SIDE, 0xFF, MOVIFB_ERR_INVALID_VALUE},
        {TYPED_OPTIONS, 0x201, MOVIFB_OK},
        {TYPED_OPTIONS, 0x202, MOVIFB_ERR_INVALID_VALUE},
        {TYPED_PRESETS, 13, MOVIFB_ERR_INVALID_VALUE},
        {TYPED_POSITION, 1, MOVIFB_ERR_TOO_NARROW},
        {TYPED_TAG, 'A', MOVIFB_ERR_TOO_NARROW},
        {TYPED_FAULTS, 1, MOVIFB_ERR_READ_ONLY},
    };
    FOR_EACH (i, cases) {
        set_up(NULL);
        assert_int_equal(write_number(cases[i].index, cases[i].value), cases[i].result);
        if (cases[i].result != MOVIFB_OK) {
            expect_untouched(&table);
            continue;
        }
        assert_int_equal(ask(MOVIFB_READ, cases[i].index, 0), MOVIFB_OK);
        assert_int_equal(job.value, cases[i].value);
    }
}

static void bad_data_change_nothing(void **state)
{
    (void)state;
    static const int64_t wide[] = {5000000000001, -5000000000001};
    static const int16_t words[] = {1, 2, 1001, 3, 13};
    assert_int_equal(write_data(TYPED_POSITION, 0, wide, 8), MOVIFB_ERR_TOO_LARGE);
    assert_int_equal(write_data(TYPED_POSITION, 0, wide + 1, 8), MOVIFB_ERR_TOO_SMALL);
    assert_int_equal(write_data(TYPED_ENERGY, 0, wide, 4), MOVIFB_ERR_TOO_NARROW);
    assert_int_equal(write_data(TYPED_ENERGY, 0, wide, 16), MOVIFB_ERR_TOO_WIDE);
    assert_int_equal(write_data(TYPED_PRESETS, 0, words, 6), MOVIFB_ERR_TOO_LARGE);
    assert_int_equal(write_data(TYPED_PRESETS, 0, words + 3, 4), MOVIFB_ERR_INVALID_VALUE);
    assert_int_equal(write_data(TYPED_PRESETS, 0, words, 3), MOVIFB_ERR_TOO_NARROW);
    assert_int_equal(write_data(TYPED_PRESETS, 2, words, 4), MOVIFB_ERR_NO_SUBINDEX);
    assert_int_equal(write_data(TYPED_PRESETS, 3, words, 2), MOVIFB_ERR_NO_SUBINDEX);
    assert_int_equal(write_data(TYPED_TAG, 0, "Twelve chars", 12), MOVIFB_ERR_TOO_WIDE);
    assert_int_equal(write_data(TYPED_TAG, 0, "A\nB", 3), MOVIFB_ERR_INVALID_VALUE);
    assert_int_equal(write_data(TYPED_TAG, 0, "\177", 1), MOVIFB_ERR_INVALID_VALUE);
    assert_int_equal(write_data(TYPED_TAG, 1, "A", 1), MOVIFB_ERR_NO_SUBINDEX);
    expect_untouched(&table);
}

static void what_is_written_comes_back_after_a_restart(void **state)
{
    (void)state;
    static const uint64_t counters[] = {UINT64_MAX, 1};
    static const int8_t trims[] = {-100, 7};
    static const uint16_t ramp = 77;
    assert_int_equal(write_data(TYPED_COUNTERS, 0, counters, 16), MOVIFB_OK);
    assert_int_equal(write_data(TYPED_TRIMS, 1, trims, 2), MOVIFB_OK);
    assert_int_equal(write_data(TYPED_TAG, 0, "Fan\0\377", 5), MOVIFB_OK);
    assert_int_equal(write_number(TYPED_GAIN, 0xBF800000), MOVIFB_OK);
    assert_int_equal(write_data(TYPED_RAMP, 0, &ramp, 2), MOVIFB_OK);
    assert_true(table.held.data == NULL && table.held.value == 77); /* as old storage needs it */
    assert_true(table.stores == 5 && table.changes == 7);
    memset(values, 0x55, sizeof *values);
    restart();
    assert_true(values->counters[0] == UINT64_MAX && values->counters[1] == 1);
    assert_true(values->trims[0] == 0 && values->trims[1] == -100 && values->trims[2] == 7);
    assert_memory_equal(values->tag, "Fan\0\0\0\0\0\0\0\0", 12);
    assert_true(bits_of(values->gain) == 0xBF800000 && values->ramp == 77);
}

static void a_bad_stored_value_gives_way_to_the_default(void **state)
{
    (void)state;
    typed_table_cell(&table, TYPED_GAIN, 0)->number = 0x7FC00000;
    typed_table_cell(&table, TYPED_REVERSE, 0)->number = 2;
    typed_table_cell(&table, TYPED_STOP, 0)->number = 2;
    typed_table_cell(&table, TYPED_PRESETS, 1)->number = 13;
    typed_table_cell(&table, TYPED_POSITION, 0)->length = 4;
    typed_cell *tag = typed_table_cell(&table, TYPED_TAG, 0);
    memset(tag->bytes, 'A', 12);
    tag->length = 12;
    restart();
    table.cell_count = 0;
    expect_untouched(&table);
}

static void limits_and_defaults_are_read_where_they_fit_32_bits(void **state)
{
    (void)state;
    static const struct {
        uint16_t index;
        uint8_t subindex;
        uint32_t minimum, maximum, initial;
    } cases[] = {
        {TYPED_GAIN, 0, 0xC1200000, 0x44FA0000, 0x3FC00000},
        {TYPED_OFFSET, 0, 0xFF7FFFFF, 0x7F7FFFFF, 0},
        {TYPED_REVERSE, 0, 0, 1, 0},
        {TYPED_STOP, 0, 0, 3, 1},
        {TYPED_SIDE, 0, UINT32_MAX, 1, 1},
        {TYPED_OPTIONS, 0, 0, 0xFFFF, 0},
        {TYPED_PRESETS, 1, 0xFFFFFC18, 1000, 0xFFFFFF38},
        {TYPED_SAVE, 0, 0, 1, 0},
    };
    FOR_EACH (i, cases) {
        const uint32_t expected[] = {cases[i].minimum, cases[i].maximum, cases[i].initial};
        FOR_EACH (which, expected) {
            uint8_t service = (uint8_t)(MOVIFB_READ_MINIMUM + which);
            assert_int_equal(ask(service, cases[i].index, cases[i].subindex), MOVIFB_OK);
            assert_int_equal(job.value, expected[which]);
        }
    }
    assert_int_equal(ask(MOVIFB_READ_MAXIMUM, TYPED_POSITION, 0), MOVIFB_ERR_UNSUPPORTED);
    assert_int_equal(ask(9, TYPED_GAIN, 0), MOVIFB_ERR_UNSUPPORTED);
    assert_int_equal(ask(MOVIFB_READ, TYPED_UNLOCK, 0), MOVIFB_ERR_WRITE_ONLY);
}

static void wide_constants_need_no_field(void **state)
{
    (void)state;
    static const int64_t list[] = {5, -6};
    static const movifb_details two = {.count = 2, .initial = list};
    static const movifb_param entries[] = {
        {1, .type = MOVIFB_U64, .flags = MOVIFB_CONSTANT},
        {2, .type = MOVIFB_I64, .flags = MOVIFB_CONSTANT, .details = &two}};
    table.params = (movifb_params){.entries = entries, .count = 2, .types = &movifb_all_types};
    restart();
    assert_int_equal(ask(MOVIFB_READ, 1, 0), MOVIFB_OK);
    assert_hex(job.data, job.length, "00*8");
    assert_int_equal(ask(MOVIFB_READ, 2, 1), MOVIFB_OK);
    assert_memory_equal(job.data, &list[1], 8);
}

static void a_table_without_types_takes_no_data(void **state)
{
    (void)state;
    static fake_drive fake;
    fake_drive_init(&fake);
    movifb_access access = {.index = FAKE_TRIM, .service = MOVIFB_WRITE, .data = "ab", .length = 2};
    assert_int_equal(movifb_params_access(&fake.params, &access), MOVIFB_ERR_UNSUPPORTED);
    assert_int_equal(fake.values.trim, -5);
}

static void a_failed_store_changes_nothing(void **state)
{
    (void)state;
    table.store_result = MOVIFB_ERR_NOT_STORED;
    assert_int_equal(write_data(TYPED_TAG, 0, "Fan", 3), MOVIFB_ERR_NOT_STORED);
    expect_untouched(&table);
}

static void a_slow_store_needs_the_masters_bytes_no_longer(void **state)
{
    (void)state;
    int16_t run_of_two[] = {-7, 8};
    table.store_result = MOVIFB_PENDING;
    assert_int_equal(write_data(TYPED_PRESETS, 1, run_of_two, 4), MOVIFB_PENDING);
    memset(run_of_two, 0, sizeof run_of_two);
    assert_int_equal(values->presets[1], -200);
    assert_int_equal(end_store(), MOVIFB_OK);
    assert_true(values->presets[1] == -7 && values->presets[2] == 8 && table.changes == 2);
}

static void refuse_at_the_end_of_the_store(uint16_t index, const void *data, size_t length)
{
    set_up(NULL);
    table.store_result = MOVIFB_PENDING;
    assert_int_equal(write_data(index, 0, data, length), MOVIFB_PENDING);
    table.is_inhibited = false;
    assert_int_equal(end_store(), MOVIFB_ERR_NEEDS_INHIBIT);
    end_store();
    assert_int_equal(table.stores, 2);
    restart();
    table.cell_count = 0;
    expect_untouched(&table);
}

static void a_guard_that_closes_during_the_store_takes_it_back(void **state)
{
    (void)state;
    refuse_at_the_end_of_the_store(TYPED_TAG, "Fan", 3);
    refuse_at_the_end_of_the_store(TYPED_POSITION, &(const int64_t){9}, 8);
    refuse_at_the_end_of_the_store(TYPED_PRESETS, (const int16_t[]){1, 2, 3}, 6);
    refuse_at_the_end_of_the_store(TYPED_REVERSE, &(const bool){true}, 1);
}

static void storage_that_loses_every_value_is_not_written_for_ever(void **state)
{
    (void)state;
    table.store_result = MOVIFB_PENDING;
    assert_int_equal(write_data(TYPED_TAG, 0, "Fan", 3), MOVIFB_PENDING);
    for (unsigned round = 0; round < 9; round++) {
        table.cell_count = 0;
        assert_int_equal(end_store(), MOVIFB_ERR_NOT_STORED);
    }
    assert_int_equal(table.stores, 1 + 4);
    expect_untouched(&table);
}

static void write_while_a_value_is_taken_back(uint16_t index, const void *refused,
                                              const void *later, size_t length)
{
    set_up(NULL);
    table.store_result = MOVIFB_PENDING;
    assert_int_equal(write_data(index, 0, refused, length), MOVIFB_PENDING);
    table.is_inhibited = false;
    assert_int_equal(end_store(), MOVIFB_ERR_NEEDS_INHIBIT);
    const movifb_access take_back = table.held;

    table.is_inhibited = true;
    assert_int_equal(write_data(index, 0, later, length), MOVIFB_PENDING);
    assert_int_equal(end_store(), MOVIFB_OK);
    table.cell_count = 0; /* the take-back lands last, with the default */
    movifb_access_complete(&take_back, MOVIFB_OK);
    end_store();
    assert_int_equal(table.stores, 4);
    restart();
}

static void a_write_that_overtakes_a_take_back_is_stored_again(void **state)
{
    (void)state;
    write_while_a_value_is_taken_back(TYPED_TAG, "Fan", "Saw", 3);
    assert_string_equal(values->tag, "Saw");
    write_while_a_value_is_taken_back(TYPED_POSITION, &(const int64_t){9}, &(const int64_t){8}, 8);
    assert_true(values->position == 8);
    write_while_a_value_is_taken_back(TYPED_REVERSE, &(const bool){true}, &(const bool){true}, 1);
    assert_true(values->reverse);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(each_type_starts_with_its_default, set_up),
        cmocka_unit_test_setup(a_number_is_judged_by_its_limits_and_texts, set_up),
        cmocka_unit_test_setup(bad_data_change_nothing, set_up),
        cmocka_unit_test_setup(what_is_written_comes_back_after_a_restart, set_up),
        cmocka_unit_test_setup(a_bad_stored_value_gives_way_to_the_default, set_up),
        cmocka_unit_test_setup(limits_and_defaults_are_read_where_they_fit_32_bits, set_up),
        cmocka_unit_test_setup(wide_constants_need_no_field, set_up),
        cmocka_unit_test_setup(a_table_without_types_takes_no_data, set_up),
        cmocka_unit_test_setup(a_failed_store_changes_nothing, set_up),
        cmocka_unit_test_setup(a_slow_store_needs_the_masters_bytes_no_longer, set_up),
        cmocka_unit_test_setup(a_guard_that_closes_during_the_store_takes_it_back, set_up),
        cmocka_unit_test_setup(storage_that_loses_every_value_is_not_written_for_ever, set_up),
        cmocka_unit_test_setup(a_write_that_overtakes_a_take_back_is_stored_again, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
