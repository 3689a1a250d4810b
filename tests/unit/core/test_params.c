#include "fake_drive.h"

static fake_drive fake;
static movifb_access last;

typedef struct every_type {
    int8_t i8;
    uint8_t u8;
    int16_t i16;
    uint16_t u16;
    int32_t i32;
    uint32_t u32;
} every_type;

#define OPEN(type, member)                                                                         \
    {                                                                                              \
        type, MOVIFB_FIELD(type, every_type, member), .flags = MOVIFB_WRITABLE                     \
    }

/* Each has its type's number as its index. */
static const movifb_param open_entries[] = {
    OPEN(MOVIFB_I8, i8), OPEN(MOVIFB_I16, i16), OPEN(MOVIFB_I32, i32),
    OPEN(MOVIFB_U8, u8), OPEN(MOVIFB_U16, u16), OPEN(MOVIFB_U32, u32),
};

static int set_up(void **state)
{
    (void)state;
    fake_drive_init(&fake);
    return 0;
}

static movifb_result run(movifb_access access)
{
    last = access;
    return movifb_params_access(&fake.params, &last);
}

static movifb_result write_number(uint16_t index, uint32_t value)
{
    return run((movifb_access){.service = MOVIFB_WRITE, .index = index, .value = value});
}

static uint32_t ask(uint8_t service, uint16_t index)
{
    assert_int_equal(run((movifb_access){.service = service, .index = index}), MOVIFB_OK);
    return last.value;
}

static void use_every_type(every_type *values)
{
    fake.params = (movifb_params){
        .entries = open_entries, .count = MOVIFB_COUNT(open_entries), .values = values};
    assert_int_equal(movifb_params_load(&fake.params), MOVIFB_OK);
}

static void loading_gives_defaults_and_leaves_actual_values(void **state)
{
    (void)state;
    fake.values = (fake_values){.speed = 77, .ramp_ms = 1};
    assert_int_equal(movifb_params_load(&fake.params), MOVIFB_OK);
    assert_int_equal(fake.values.speed, 77);
    assert_int_equal(fake.values.ramp_ms, 2000);
    assert_true(fake.values.trim == -5);
    assert_int_equal(fake.changes + fake.stores, 0);
}

static void loading_takes_only_stored_values_within_the_limits(void **state)
{
    (void)state;
    static const struct {
        uint16_t index;
        uint8_t subindex;
        uint32_t stored;
        uint32_t expected;
    } cases[] = {
        {FAKE_RAMP, 0, 2500, 2500},
        {FAKE_RAMP, 0, 2000001, 2000},
        {FAKE_TRIM, 0, 0xFFFFFC18, 0xFFFFFC18},
        {FAKE_TRIM, 0, 0xFFFFFC17, 0xFFFFFFFB},
        {FAKE_PRESETS, 1, 7, 100},
    };
    FOR_EACH (i, cases) {
        fake.stored = (movifb_access){
            .index = cases[i].index, .subindex = cases[i].subindex, .value = cases[i].stored};
        assert_int_equal(movifb_params_load(&fake.params), MOVIFB_OK);
        fake.stored.service = MOVIFB_READ;
        assert_int_equal(run(fake.stored), MOVIFB_OK);
        assert_int_equal(last.value, cases[i].expected);
    }
}

static void storage_and_its_load_are_optional(void **state)
{
    (void)state;
    assert_int_equal(write_number(FAKE_RAMP, 1), MOVIFB_OK);
    fake.storage.load = NULL;
    assert_int_equal(movifb_params_load(&fake.params), MOVIFB_OK);
    assert_int_equal(fake.values.ramp_ms, 2000);

    fake.params.storage = NULL;
    assert_int_equal(movifb_params_load(&fake.params), MOVIFB_OK);
    assert_int_equal(write_number(FAKE_RAMP, 2), MOVIFB_OK);
    assert_int_equal(fake.values.ramp_ms, 2);
    assert_int_equal(fake.stores, 1);
}

static void a_bad_table_is_refused_with_nothing_changed(void **state)
{
    (void)state;
    static const movifb_param second_entries[] = {
        {9, .type = MOVIFB_U8},  /* unsorted */
        {10, .type = MOVIFB_U8}, /* twice */
        {11, .type = MOVIFB_NUMBER},
        {11, .type = MOVIFB_U32 + 1},
        {11, .type = MOVIFB_U8, .flags = MOVIFB_CONSTANT | MOVIFB_WRITABLE},
        {11, .type = MOVIFB_U8, .flags = MOVIFB_WRITABLE | MOVIFB_NEEDS_INHIBIT},
        {11, .type = MOVIFB_U8, .maximum = 256},
        {11, .type = MOVIFB_U16, .minimum = -1},
        {11, .type = MOVIFB_I8, .minimum = -129},
        {11, .type = MOVIFB_U8, .flags = MOVIFB_WRITABLE, .minimum = 1, .maximum = 5},
        {11, .type = MOVIFB_U8, .flags = MOVIFB_WRITABLE, .minimum = 5, .maximum = 1, .initial = 3},
    };
    FOR_EACH (i, second_entries) {
        uint32_t value = 42;
        const movifb_param entries[] = {{10, .type = MOVIFB_U32, .flags = MOVIFB_WRITABLE},
                                        second_entries[i]};
        const movifb_params table = {.entries = entries, .count = 2, .values = &value};
        assert_int_equal(movifb_params_load(&table), MOVIFB_ERR_PARAMS);
        assert_int_equal(value, 42);
    }
}

static void a_table_with_a_part_missing_is_refused(void **state)
{
    (void)state;
    movifb_params table = fake.params;
    table.entries = NULL;
    assert_int_equal(movifb_params_load(&table), MOVIFB_ERR_PARAMS);
    table = fake.params;
    table.values = NULL;
    assert_int_equal(movifb_params_load(&table), MOVIFB_ERR_PARAMS);
    fake.storage.store = NULL;
    assert_int_equal(movifb_params_load(&fake.params), MOVIFB_ERR_PARAMS);
}

static void no_table_has_no_parameters(void **state)
{
    (void)state;
    movifb_access access = {.service = MOVIFB_READ};
    assert_int_equal(movifb_params_load(NULL), MOVIFB_OK);
    assert_null(movifb_params_find(NULL, 0, 0));
    assert_int_equal(movifb_params_access(NULL, &access), MOVIFB_ERR_NO_INDEX);
}

static void lookup_finds_every_entry_and_nothing_else(void **state)
{
    (void)state;
    const movifb_param *next = fake.params.entries;
    for (uint16_t index = 8290; index < 8630; index++) {
        for (uint8_t subindex = 0; subindex < 4; subindex++) {
            bool exists = next != fake.params.entries + fake.params.count && next->index == index &&
                          next->subindex == subindex;
            assert_ptr_equal(movifb_params_find(&fake.params, index, subindex),
                             exists ? next++ : NULL);
        }
    }
    assert_ptr_equal(next, fake.params.entries + fake.params.count);
}

static void each_type_is_open_over_its_whole_range(void **state)
{
    (void)state;
    static const struct {
        uint8_t type;
        uint32_t minimum;
        uint32_t maximum;
    } cases[] = {
        {MOVIFB_I8, 0xFFFFFF80, 0x7F},
        {MOVIFB_I16, 0xFFFF8000, 0x7FFF},
        {MOVIFB_I32, 0x80000000, 0x7FFFFFFF},
        {MOVIFB_U8, 0, 0xFF},
        {MOVIFB_U16, 0, 0xFFFF},
        {MOVIFB_U32, 0, 0xFFFFFFFF},
    };
    every_type values;
    use_every_type(&values);
    FOR_EACH (i, cases) {
        uint8_t type = cases[i].type;
        assert_int_equal(ask(MOVIFB_READ_MINIMUM, type), cases[i].minimum);
        assert_int_equal(ask(MOVIFB_READ_MAXIMUM, type), cases[i].maximum);
        assert_int_equal(write_number(type, cases[i].minimum), MOVIFB_OK);
        assert_int_equal(ask(MOVIFB_READ, type), cases[i].minimum);
        assert_int_equal(last.type, type);
        assert_int_equal(write_number(type, cases[i].maximum), MOVIFB_OK);
        if (MOVIFB_TYPE_BYTES(type) < 4) {
            assert_int_equal(write_number(type, cases[i].minimum - 1), MOVIFB_ERR_TOO_SMALL);
            assert_int_equal(write_number(type, cases[i].maximum + 1), MOVIFB_ERR_TOO_LARGE);
        }
    }
    assert_true(values.i8 == INT8_MAX && values.i16 == INT16_MAX && values.i32 == INT32_MAX);
    assert_true(values.u8 == UINT8_MAX && values.u16 == UINT16_MAX && values.u32 == UINT32_MAX);
}

static void a_write_of_the_parameters_width_takes_its_sign(void **state)
{
    (void)state;
    movifb_access access = {0xFFFE, FAKE_TRIM, .service = MOVIFB_WRITE, .type = MOVIFB_U16};
    assert_int_equal(run(access), MOVIFB_OK);
    assert_true(fake.values.trim == -2);
    assert_int_equal(fake.stored.value, 0xFFFFFFFE);
}

static void a_refused_access_changes_and_stores_nothing(void **state)
{
    (void)state;
    static const struct {
        movifb_access access;
        movifb_result result;
    } cases[] = {
        {{0, 1, .service = MOVIFB_READ}, MOVIFB_ERR_NO_INDEX},
        {{0, 0xFFFF, 0xFF, .service = MOVIFB_WRITE}, MOVIFB_ERR_NO_INDEX},
        {{0, FAKE_PRESETS, 0, .service = MOVIFB_READ}, MOVIFB_ERR_NO_SUBINDEX},
        {{0, FAKE_PRESETS, 3, .service = MOVIFB_WRITE}, MOVIFB_ERR_NO_SUBINDEX},
        {{0, FAKE_FIRMWARE, .service = MOVIFB_WRITE}, MOVIFB_ERR_READ_ONLY},
        {{0, FAKE_SPEED, .service = MOVIFB_WRITE_VOLATILE}, MOVIFB_ERR_READ_ONLY},
        {{0, FAKE_RESET, .service = MOVIFB_READ}, MOVIFB_ERR_WRITE_ONLY},
        {{2000001, FAKE_RAMP, .service = MOVIFB_WRITE}, MOVIFB_ERR_TOO_LARGE},
        {{0xFFFFFFFF, FAKE_RAMP, .service = MOVIFB_WRITE}, MOVIFB_ERR_TOO_LARGE},
        {{0xFFFFFC17, FAKE_TRIM, .service = MOVIFB_WRITE}, MOVIFB_ERR_TOO_SMALL},
        {{1, FAKE_TRIM, .service = MOVIFB_WRITE, .type = MOVIFB_I32}, MOVIFB_ERR_TOO_WIDE},
        {{1, FAKE_TRIM, .service = MOVIFB_WRITE, .type = MOVIFB_I8}, MOVIFB_ERR_TOO_NARROW},
        {{1, FAKE_SOURCE, .service = MOVIFB_WRITE}, MOVIFB_ERR_NEEDS_INHIBIT},
        {{1, FAKE_RAMP, .service = 0}, MOVIFB_ERR_UNSUPPORTED},
        {{1, FAKE_RAMP, .service = 9}, MOVIFB_ERR_UNSUPPORTED},
    };
    FOR_EACH (i, cases) {
        assert_int_equal(run(cases[i].access), cases[i].result);
    }
    assert_int_equal(fake.changes + fake.stores, 0);
    assert_true(fake.values.ramp_ms == 2000 && fake.values.trim == -5 && fake.values.source == 3);
}

static movifb_result refuse_odd_values(void *user, const movifb_access *access)
{
    assert_ptr_equal(user, &fake);
    return access->value % 2 != 0 ? MOVIFB_ERR_INVALID_VALUE : MOVIFB_OK;
}

static void the_check_hook_comes_before_storage(void **state)
{
    (void)state;
    fake.params.check = refuse_odd_values;
    fake.is_inhibited = true;
    assert_int_equal(write_number(FAKE_SOURCE, 1), MOVIFB_ERR_INVALID_VALUE);
    assert_int_equal(fake.changes + fake.stores, 0);
    assert_int_equal(write_number(FAKE_SOURCE, 2), MOVIFB_OK);
    assert_int_equal(fake.values.source, 2);
}

static void only_a_lasting_write_of_a_stored_parameter_reaches_storage(void **state)
{
    (void)state;
    assert_int_equal(run((movifb_access){5, FAKE_RAMP, .service = MOVIFB_WRITE_VOLATILE}),
                     MOVIFB_OK);
    assert_int_equal(write_number(FAKE_RESET, 1), MOVIFB_OK);
    assert_true(fake.values.ramp_ms == 5 && fake.changes == 2 && fake.stores == 0);
    assert_int_equal(write_number(FAKE_RAMP, 6), MOVIFB_OK);
    assert_true(fake.stores == 1 && fake.stored.index == FAKE_RAMP && fake.stored.value == 6);
}

static void a_failed_store_leaves_the_old_value(void **state)
{
    (void)state;
    fake.store_result = MOVIFB_ERR_NOT_STORED;
    assert_int_equal(write_number(FAKE_RAMP, 6), MOVIFB_ERR_NOT_STORED);
    assert_int_equal(fake.values.ramp_ms, 2000);
    assert_int_equal(fake.changes, 0);
}

static void scale_and_attributes_are_32_bits_for_any_parameter(void **state)
{
    (void)state;
    assert_int_equal(ask(MOVIFB_READ_SCALE, FAKE_SOURCE), 0xFF00);
    assert_int_equal(last.type, MOVIFB_U32);
    assert_int_equal(ask(MOVIFB_READ_ATTRIBUTES, FAKE_SOURCE), 0x21160003);
    assert_int_equal(last.type, MOVIFB_U32);
    assert_int_equal(ask(MOVIFB_READ_DEFAULT, FAKE_TRIM), 0xFFFFFFFB);
    assert_int_equal(last.type, MOVIFB_I16);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(loading_gives_defaults_and_leaves_actual_values, set_up),
        cmocka_unit_test_setup(loading_takes_only_stored_values_within_the_limits, set_up),
        cmocka_unit_test_setup(storage_and_its_load_are_optional, set_up),
        cmocka_unit_test_setup(a_bad_table_is_refused_with_nothing_changed, set_up),
        cmocka_unit_test_setup(a_table_with_a_part_missing_is_refused, set_up),
        cmocka_unit_test_setup(no_table_has_no_parameters, set_up),
        cmocka_unit_test_setup(lookup_finds_every_entry_and_nothing_else, set_up),
        cmocka_unit_test_setup(each_type_is_open_over_its_whole_range, set_up),
        cmocka_unit_test_setup(a_write_of_the_parameters_width_takes_its_sign, set_up),
        cmocka_unit_test_setup(a_refused_access_changes_and_stores_nothing, set_up),
        cmocka_unit_test_setup(the_check_hook_comes_before_storage, set_up),
        cmocka_unit_test_setup(only_a_lasting_write_of_a_stored_parameter_reaches_storage, set_up),
        cmocka_unit_test_setup(a_failed_store_leaves_the_old_value, set_up),
        cmocka_unit_test_setup(scale_and_attributes_are_32_bits_for_any_parameter, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
