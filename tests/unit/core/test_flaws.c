/* A bad table is refused, and the entry at fault is named. */
#include "typed_drive.h"

#define W MOVIFB_WRITABLE

static typed_table table;
static movifb_param entries[3];
static movifb_flaw flaw;

static const movifb_text one[] = {{1, "One"}};
static const movifb_text large[] = {{256, "Large"}};
static const movifb_text nameless[] = {{0, NULL}};

static const struct {
    const char *cause;
    movifb_param entry;
} bad_entries[] = {
    {"constant", {.type = MOVIFB_BOOL, .flags = W | MOVIFB_CONSTANT}},
    {"unknown", {.type = MOVIFB_NUMBER}},
    {"unknown", {.type = 0x11}},
    {"limit does not fit", {.type = MOVIFB_U8, .maximum = 256}},
    {"limit does not fit", {.type = MOVIFB_BOOL, .maximum = 2}},
    {"limit does not fit", {.type = MOVIFB_I8, .minimum = -129, MOVIFB_DETAILS(.count = 2)}},
    {"default", {.type = MOVIFB_U8, .flags = W, .minimum = 1, .maximum = 2}},
    {"default", {.type = MOVIFB_FLOAT, .flags = W, MOVIFB_DETAILS(.real = {1.0F, 2.0F, 0.5F})}},
    {"default", {.type = MOVIFB_U8, .flags = W, MOVIFB_DETAILS(.texts = one, .text_count = 1)}},
    {"default", {.type = MOVIFB_STRING, .flags = W, MOVIFB_DETAILS(.count = 3, .initial = "abc")}},
    {"default",
     {.type = MOVIFB_U8, .flags = W, .maximum = 5, MOVIFB_DETAILS(.count = 2, .initial = "\1\6")}},
    {"`count`", {.type = MOVIFB_STRING}},
    {"`count`", {.type = MOVIFB_STRING, MOVIFB_DETAILS(.count = 202)}},
    {"`count`", {.type = MOVIFB_U8, MOVIFB_DETAILS(.count = 255)}},
    {"to itself", {.subindex = 1, .type = MOVIFB_U8, MOVIFB_DETAILS(.count = 2)}},
    {"does not use", {.type = MOVIFB_FLOAT, .maximum = 10}},
    {"does not use", {.type = MOVIFB_I32, MOVIFB_DETAILS(.real = {.maximum = 1.0F})}},
    {"does not use", {.type = MOVIFB_FLOAT, MOVIFB_DETAILS(.wide = {.maximum = 1})}},
    {"does not use", {.type = MOVIFB_U8, MOVIFB_DETAILS(.initial = "a")}},
    {"texts", {.type = MOVIFB_U8, MOVIFB_DETAILS(.texts = one)}},
    {"texts", {.type = MOVIFB_U8, MOVIFB_DETAILS(.names_bits = true)}},
    {"texts", {.type = MOVIFB_U8, MOVIFB_DETAILS(.texts = large, .text_count = 1)}},
    {"texts", {.type = MOVIFB_U8, MOVIFB_DETAILS(.texts = nameless, .text_count = 1)}},
    {"texts", {.type = MOVIFB_FLOAT, MOVIFB_DETAILS(.texts = one, .text_count = 1)}},
    {"texts",
     {.type = MOVIFB_U32, MOVIFB_DETAILS(.names_bits = true, .texts = large, .text_count = 1)}},
    {"texts",
     {.type = MOVIFB_I8, MOVIFB_DETAILS(.names_bits = true, .texts = one, .text_count = 1)}},
    {"command", {.type = MOVIFB_U8, .flags = W, MOVIFB_DETAILS(.command = MOVIFB_READ)}},
    {"command",
     {.type = MOVIFB_U8, .flags = W | MOVIFB_MAPPABLE, MOVIFB_DETAILS(.command = MOVIFB_SAVE_ALL)}},
    {"command", {.type = MOVIFB_FLOAT, .flags = W, MOVIFB_DETAILS(.command = MOVIFB_SAVE_ALL)}},
};

static int set_up(void **state)
{
    (void)state;
    assert_int_equal(typed_table_init(&table), MOVIFB_OK);
    flaw = (movifb_flaw){0};
    return 0;
}

static void expect_refusal(uint16_t index, uint8_t subindex, const char *name, const char *cause)
{
    assert_int_equal(movifb_params_load(&table.params), MOVIFB_ERR_PARAMS);
    assert_true(movifb_params_find_flaw(&table.params, &flaw));
    expect_flaw(&flaw, index, subindex, name, cause);
    expect_untouched(&table);
}

static void put_between_good_entries(movifb_param entry)
{
    entries[0] = (movifb_param){.index = 1, .type = MOVIFB_U8, .flags = W, .initial = 0x55};
    entries[1] = entry;
    entries[1].index = 2;
    entries[1].name = "Culprit";
    entries[2] = (movifb_param){.index = 3, .type = MOVIFB_U8};
    table.params.entries = entries;
    table.params.count = MOVIFB_COUNT(entries);
}

static void a_good_table_has_no_flaw(void **state)
{
    (void)state;
    assert_false(movifb_params_find_flaw(&table.params, &flaw));
    assert_false(movifb_params_find_flaw(NULL, &flaw));
    assert_null(flaw.cause);
}

static void a_bad_entry_is_named(void **state)
{
    (void)state;
    FOR_EACH (i, bad_entries) {
        put_between_good_entries(bad_entries[i].entry);
        expect_refusal(2, bad_entries[i].entry.subindex, "Culprit", bad_entries[i].cause);
    }
}

static void entries_that_clash_are_named(void **state)
{
    (void)state;
    static const movifb_details two = {.count = 2};
    put_between_good_entries((movifb_param){.type = MOVIFB_U8, .offset = 1, .details = &two});
    entries[2].index = 1;
    expect_refusal(1, 0, "", "out of order");
    entries[2].index = 2;
    entries[2].subindex = 5;
    expect_refusal(2, 0, "Culprit", "to itself");
}

static void the_first_entry_that_needs_what_is_missing_is_named(void **state)
{
    (void)state;
    table.storage.store_all = NULL;
    expect_refusal(TYPED_SAVE, 0, "Save", "`store_all`");
    table.storage.load_data = NULL;
    expect_refusal(TYPED_POSITION, 0, "Position", "`load_data`");
    table.params.is_inhibited = NULL;
    expect_refusal(TYPED_POSITION, 0, "Position", "`is_inhibited`");
    table.params.types = NULL;
    expect_refusal(TYPED_GAIN, 0, "Gain", "movifb_all_types");
    table.params.values = NULL;
    expect_refusal(TYPED_GAIN, 0, "Gain", "`values`");
    table.storage.store = NULL;
    expect_refusal(0, 0, "", "`store`");
    table.params.entries = NULL;
    expect_refusal(0, 0, "", "`entries`");
}

static void old_storage_keeps_a_float(void **state)
{
    (void)state;
    table.storage.store_all = NULL;
    table.storage.load_data = NULL;
    table.params.count = 1;
    typed_table_cell(&table, TYPED_GAIN, 0)->number = 0x42480000;
    assert_int_equal(movifb_params_load(&table.params), MOVIFB_OK);
    assert_int_equal(bits_of(table.values.gain), 0x42480000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_good_table_has_no_flaw, set_up),
        cmocka_unit_test_setup(a_bad_entry_is_named, set_up),
        cmocka_unit_test_setup(entries_that_clash_are_named, set_up),
        cmocka_unit_test_setup(the_first_entry_that_needs_what_is_missing_is_named, set_up),
        cmocka_unit_test_setup(old_storage_keeps_a_float, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
