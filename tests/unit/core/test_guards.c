/* A parameter's guards on the paths that are no plain write: load, reload and cyclic data. */
#include "core/drive_calls.h"
#include "core/table.h"
#include "unit.h"

#define WORD(member) MOVIFB_FIELD(MOVIFB_U16, struct settings, member)

enum {
    LOWEST = 1,
    HIGHEST,
    POLES,
    ORDER
};

typedef struct settings {
    uint16_t lowest, highest, poles, order;
} settings;

static const movifb_param entries[] = {
    {LOWEST, WORD(lowest), .flags = MOVIFB_SETTING, .initial = 100},
    {HIGHEST, WORD(highest), .flags = MOVIFB_SETTING, .initial = 500},
    {POLES, WORD(poles), .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT, .initial = 4},
    {ORDER, WORD(order), .flags = MOVIFB_WRITABLE | MOVIFB_WRITE_ONLY},
};

static settings values, stored;
static bool is_stopped, is_locked;
static unsigned changes;
static uint8_t changed_type;

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    (void)user, (void)subindex;
    *value = index == LOWEST ? stored.lowest : index == HIGHEST ? stored.highest : stored.poles;
    return true;
}

static movifb_result store(void *user, const movifb_access *access)
{
    (void)user, (void)access;
    fail_msg("none of these paths may store");
    return MOVIFB_ERR_NOT_STORED;
}

static bool is_inhibited(void *user)
{
    (void)user;
    return is_stopped;
}

/* Every value is even, and the lowest speed is not above the highest. */
static movifb_result check(void *user, const movifb_access *access)
{
    (void)user;
    if (is_locked) {
        return MOVIFB_ERR_WRONG_STATE;
    }
    if (access->value % 2 != 0) {
        return MOVIFB_ERR_INVALID_VALUE;
    }
    if (access->index == LOWEST && access->value > values.highest) {
        return MOVIFB_ERR_TOO_LARGE;
    }
    return access->index == HIGHEST && access->value < values.lowest ? MOVIFB_ERR_TOO_SMALL
                                                                     : MOVIFB_OK;
}

static void changed(void *user, const movifb_access *access)
{
    (void)user;
    changed_type = access->type;
    changes++;
}

static const movifb_storage storage = {.load = load, .store = store};
static const movifb_params params = {.entries = entries,
                                     .count = MOVIFB_COUNT(entries),
                                     .values = &values,
                                     .storage = &storage,
                                     .is_inhibited = is_inhibited,
                                     .check = check,
                                     .changed = changed};
static const movifb_drive drive = {.params = &params};

#define expect_values(low, high, pole_count)                                                       \
    (assert_int_equal(values.lowest, low), assert_int_equal(values.highest, high),                 \
     assert_int_equal(values.poles, pole_count))

static int set_up(void **state)
{
    (void)state;
    values = stored = (settings){100, 500, 4, 0};
    is_stopped = is_locked = false;
    changes = 0;
    return 0;
}

static void load_from(uint16_t lowest, uint16_t highest, uint16_t poles)
{
    stored = (settings){lowest, highest, poles, 0};
    assert_int_equal(movifb_params_load(&params), MOVIFB_OK);
    assert_int_equal(changes, 0);
}

static void a_load_drops_what_check_calls_invalid(void **state)
{
    (void)state;
    load_from(200, 600, 7);
    expect_values(200, 600, 4);
    load_from(700, 600, 6);
    expect_values(100, 600, 6);
    load_from(100, 50, 6);
    expect_values(100, 500, 6);
}

static void a_load_judges_each_value_beside_the_other_stored_ones(void **state)
{
    (void)state;
    load_from(800, 900, 6);
    expect_values(800, 900, 6);
}

static void a_load_drops_a_value_that_only_a_dropped_one_allowed(void **state)
{
    (void)state;
    load_from(800, 901, 6);
    expect_values(100, 500, 6);
}

static void a_lock_says_nothing_against_stored_values(void **state)
{
    (void)state;
    is_locked = true;
    load_from(200, 600, 6);
    expect_values(200, 600, 6);
}

static void a_reload_obeys_inhibit_and_check_and_tells_each_change(void **state)
{
    (void)state;
    values = (settings){200, 500, 6, 0};
    is_locked = true;
    movifb_drive_reload(&drive);
    expect_values(200, 500, 6);
    is_locked = false;
    movifb_drive_reload(&drive);
    expect_values(100, 500, 6);
    is_stopped = true;
    movifb_drive_reload(&drive);
    expect_values(100, 500, 4);
    assert_int_equal(changes, 2);
}

static void a_reload_finds_an_order_that_check_allows(void **state)
{
    (void)state;
    stored = (settings){800, 900, 4, 0};
    movifb_drive_reload(&drive);
    expect_values(800, 900, 4);
    assert_int_equal(changes, 2);
}

static void a_reload_gives_no_order_through_a_write_only_parameter(void **state)
{
    (void)state;
    values.order = 2;
    movifb_drive_reload(&drive);
    assert_int_equal(values.order, 0);
    assert_int_equal(changes, 0);
}

static void cyclic_data_write_only_what_differs_and_obey_the_guards(void **state)
{
    (void)state;
    assert_int_equal(movifb_drive_update(&drive, POLES, 0, 2, 4), MOVIFB_OK);
    assert_int_equal(movifb_drive_update(&drive, POLES, 0, 2, 6), MOVIFB_ERR_NEEDS_INHIBIT);
    assert_int_equal(movifb_drive_update(&drive, POLES, 0, 1, 4), MOVIFB_ERR_TOO_NARROW);
    assert_int_equal(movifb_drive_update(&drive, LOWEST, 0, 2, 600), MOVIFB_ERR_TOO_LARGE);
    assert_int_equal(changes, 0);
    assert_int_equal(movifb_drive_update(&drive, LOWEST, 0, 2, 200), MOVIFB_OK);
    expect_values(200, 500, 4);
    assert_int_equal(changes, 1);
}

static void the_hooks_are_told_the_width_of_a_cyclic_write(void **state)
{
    (void)state;
    assert_int_equal(movifb_params_write_cyclic(&params, &entries[0], 2, 200), MOVIFB_OK);
    assert_int_equal(changed_type, MOVIFB_U16);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_load_drops_what_check_calls_invalid, set_up),
        cmocka_unit_test_setup(a_load_judges_each_value_beside_the_other_stored_ones, set_up),
        cmocka_unit_test_setup(a_load_drops_a_value_that_only_a_dropped_one_allowed, set_up),
        cmocka_unit_test_setup(a_lock_says_nothing_against_stored_values, set_up),
        cmocka_unit_test_setup(a_reload_obeys_inhibit_and_check_and_tells_each_change, set_up),
        cmocka_unit_test_setup(a_reload_finds_an_order_that_check_allows, set_up),
        cmocka_unit_test_setup(a_reload_gives_no_order_through_a_write_only_parameter, set_up),
        cmocka_unit_test_setup(cyclic_data_write_only_what_differs_and_obey_the_guards, set_up),
        cmocka_unit_test_setup(the_hooks_are_told_the_width_of_a_cyclic_write, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
