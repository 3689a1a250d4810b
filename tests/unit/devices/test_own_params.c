/* The parameters that each device serves itself, row by row against its manual and its page. */
#include "mw500_rig.h"
#include "ufo11a_rig.h"

#include "movifb/devices/dfe11b.h"
#include "movifb/devices/dfp21a.h"

enum kind {
    MEASURED,
    FIXED,
    WRITABLE,
    STORED
};

/* The limits count for what is writable, and the value for all that is not measured. */
typedef struct row {
    uint16_t first, last;
    enum kind kind;
    uint32_t value, least, most;
} row;

static uint32_t ask(const movifb_params *params, uint16_t index, uint8_t service)
{
    movifb_access access = {.index = index, .service = service};
    assert_int_equal(movifb_params_access(params, &access), MOVIFB_OK);
    return access.value;
}

static void expect_entry(const movifb_params *params, const movifb_param *entry, const row *wanted)
{
    assert_int_equal((entry->flags & MOVIFB_WRITABLE) != 0, wanted->kind >= WRITABLE);
    assert_int_equal((entry->flags & MOVIFB_STORED) != 0, wanted->kind == STORED);
    if (wanted->kind != MEASURED) {
        assert_int_equal(ask(params, entry->index, MOVIFB_READ), wanted->value);
    }
    if (wanted->kind >= WRITABLE) {
        assert_int_equal(ask(params, entry->index, MOVIFB_READ_MINIMUM), wanted->least);
        assert_int_equal(ask(params, entry->index, MOVIFB_READ_MAXIMUM), wanted->most);
    }
}

static void expect_table(const movifb_params *params, const row *rows, size_t row_count)
{
    size_t found = 0;
    for (const row *wanted = rows; wanted != rows + row_count; wanted++) {
        for (unsigned index = wanted->first; index <= wanted->last; index++, found++) {
            assert_true(found < params->count);
            assert_int_equal(params->entries[found].index, index);
            expect_entry(params, &params->entries[found], wanted);
        }
    }
    assert_int_equal(found, params->count);
}

static void expect_seconds(const movifb_params *params, uint16_t index, int exponent)
{
    const movifb_param *entry = movifb_params_find(params, index, 0);
    assert_true(entry->quantity == MOVIFB_SECONDS && entry->exponent == exponent);
}

static void the_ufo11a(void **state)
{
    (void)state;
    static const row rows[] = {
        {8300, 8300, FIXED, 824372710, 0, 0}, {8301, 8301, FIXED, 0, 0, 0},
        {8304, 8306, FIXED, 12, 0, 0},        {8307, 8309, FIXED, 9, 0, 0},
        {8310, 8310, MEASURED, 0, 0, 0},      {8328, 8328, MEASURED, 0, 0, 0},
        {8451, 8451, MEASURED, 0, 0, 0},      {8452, 8452, FIXED, 2, 0, 0},
        {8453, 8460, MEASURED, 0, 0, 0},      {8594, 8594, STORED, 0, 0, 2},
        {8597, 8597, FIXED, 0, 0, 0},         {8599, 8599, STORED, 1, 0, 650},
        {8603, 8603, STORED, 0, 0, 3},        {8606, 8606, MEASURED, 0, 0, 0},
        {8610, 8610, STORED, 10, 0, 10},      {8617, 8617, WRITABLE, 0, 0, 1},
    };
    static ufo11a_rig rig;
    ufo11a_rig_configure(&rig);
    ufo11a_rig_boot(&rig);
    const movifb_params *params = rig.gateway.parameters.params;
    expect_table(params, rows, MOVIFB_COUNT(rows));
    expect_seconds(params, 8328, 0);
    expect_seconds(params, 8599, 0);
    expect_seconds(params, 8606, -3);
}

static void the_mw500(void **state)
{
    (void)state;
    static const row rows[] = {
        {48, 49, MEASURED, 0, 0, 0},
        {313, 313, STORED, 1, 0, 5},
        {680, 681, MEASURED, 0, 0, 0},
        {684, 684, WRITABLE, 0, 0, 0xFFFF},
        {685, 685, WRITABLE, 0, (uint32_t)INT16_MIN, INT16_MAX},
        {740, 740, MEASURED, 0, 0, 0},
        {741, 741, STORED, 1, 0, 1},
        {742, 747, STORED, 0, 0, 1199},
        {750, 755, STORED, 0, 0, 1199},
        {918, 918, STORED, 1, 1, 126},
        {922, 922, STORED, 2, 2, 8},
        {963, 963, MEASURED, 0, 0, 0},
        {967, 967, WRITABLE, 0, 0, 0xFFFF},
        {968, 968, MEASURED, 0, 0, 0},
    };
    static mw500_rig rig;
    mw500_rig_start(&rig);
    expect_table(rig.card.parameters.params, rows, MOVIFB_COUNT(rows));
}

static fake_port port;
static fake_drive drive;

static int set_up(void **state)
{
    (void)state;
    fake_port_init(&port);
    fake_drive_init(&drive);
    return 0;
}

static void the_dfe11b(void **state)
{
    (void)state;
    static const row rows[] = {
        {8992, 8992, STORED, 0xC0A80A04, 0x01000000, 0xDFFFFFFF},
        {8993, 8993, STORED, 0xFFFFFF00, 0, 0xFFFFFFFF},
        {8994, 8994, STORED, 0, 0, 0xDFFFFFFF},
        {8995, 8997, MEASURED, 0, 0, 0},
    };
    static const movifb_dfe11b_config config = {.port = &port.port, .drive = &drive.drive};
    static movifb_dfe11b card;
    assert_int_equal(movifb_dfe11b_init(&card, &config), MOVIFB_OK);
    expect_table(card.parameters.params, rows, MOVIFB_COUNT(rows));
}

/* The XFP11A has the same table. */
static void the_dfp21a(void **state)
{
    (void)state;
    static const row rows[] = {
        {8451, 8451, MEASURED, 0, 0, 0},
        {8452, 8452, FIXED, 1, 0, 0},
        {8453, 8460, MEASURED, 0, 0, 0},
        {8606, 8606, WRITABLE, 500, 0, 650000},
    };
    static const movifb_dfp21a_config config = {.port = &port.port, .drive = &drive.drive};
    static movifb_dfp21a card;
    assert_int_equal(movifb_dfp21a_init(&card, &config), MOVIFB_OK);
    expect_table(card.parameters.params, rows, MOVIFB_COUNT(rows));
    expect_seconds(card.parameters.params, 8606, -3);
    for (uint16_t index = 8451; index <= 8460; index++) { /* only the rate needs more than a word */
        assert_int_equal(movifb_params_find(card.parameters.params, index, 0)->type,
                         index == 8453 ? MOVIFB_U32 : MOVIFB_U16);
    }
}

static void the_mw500_is_offline_before_its_first_poll(void **state)
{
    (void)state;
    static mw500_rig rig;
    mw500_rig_start(&rig);
    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_OK);
    assert_int_equal(ask(rig.card.parameters.params, 740, MOVIFB_READ), 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ufo11a),
        cmocka_unit_test(the_mw500),
        cmocka_unit_test_setup(the_dfe11b, set_up),
        cmocka_unit_test_setup(the_dfp21a, set_up),
        cmocka_unit_test_setup(the_mw500_is_offline_before_its_first_poll, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
