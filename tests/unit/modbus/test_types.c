/* Typed parameters as registers. */
#include "modbus_rig.h"
#include "typed_drive.h"

#define exchange(request, reply) modbus_exchange(&rig->master, 0, request, reply)

static modbus_rig *rig;
static typed_table table;
static typed_values *const values = &table.values;
static movifb_flaw flaw;

static int set_up(void **state)
{
    (void)state;
    rig = modbus_rig_prepare();
    typed_drive_install(&rig->drive, &table);
    modbus_rig_start(rig);
    return 0;
}

static void expect_bad_map(uint16_t index, const char *name, const char *cause)
{
    assert_int_equal(movifb_modbus_drive_init(&rig->slave, &rig->config), MOVIFB_ERR_MAPPING);
    assert_true(movifb_modbus_drive_find_flaw(&rig->config, &flaw));
    expect_flaw(&flaw, index, 0, name, cause);
}

static void numbers_go_high_word_first(void **state)
{
    (void)state;
    exchange("03 0200 0002", "03 04 3FC0 0000");
    exchange("10 0200 0002 04 44BB 8000", "10 0200 0002");
    assert_int_equal(bits_of(values->gain), bits_of(1500.0F));
    exchange("03 0210 0004", "03 08 FFFF FFFF FFFF FFFE");
    exchange("10 0210 0004 08 FFFF FB73 D8C6 B000", "10 0210 0004");
    assert_true(values->position == -5000000000000);
    exchange("03 0270 0004", "03 08 0102 0304 0506 0708");
    exchange("10 0220 0001 02 0001", "10 0220 0001");
    exchange("03 0220 0001", "03 02 0001");
    exchange("10 0223 0001 02 FFFF", "10 0223 0001");
    exchange("03 0223 0001", "03 02 FFFF");
    assert_true(values->reverse && values->side == -1);
}

static void a_string_has_two_characters_in_each_register(void **state)
{
    (void)state;
    exchange("03 0230 0006", "03 0C 5075 6D70 0000 0000 0000 0000");
    exchange("03 0240 0006", "03 0C 4558 3130 3020 4472 6976 6500");
    exchange("10 0230 0006 0C 4142 4344 4546 4748 494A 4B00", "10 0230 0006");
    assert_string_equal(values->tag, "ABCDEFGHIJK");
    exchange("10 0230 0006 0C 4661 6E00 FFFF 4141 4141 4141", "10 0230 0006");
    exchange("03 0230 0006", "03 0C 4661 6E00 0000 0000 0000 0000");
}

static void a_request_takes_any_run_of_an_array(void **state)
{
    (void)state;
    exchange("03 0250 0003", "03 06 0064 FF38 012C");
    exchange("10 0251 0002 04 FC18 03E8", "10 0251 0002");
    assert_true(values->presets[1] == -1000 && values->presets[2] == 1000 && table.stores == 1);
    exchange("10 0254 0003 06 FF9C 0064 FFFF", "10 0254 0003");
    exchange("03 0254 0003", "03 06 FF9C 0064 FFFF");
    exchange("10 025A 0002 04 41C8 0000", "10 025A 0002");
    exchange("03 0258 0004", "03 08 4248 0000 41C8 0000");
    exchange("10 0260 0008 10 0000 0000 0000 0001 8000 0000 0000 0002", "10 0260 0008");
    assert_true(values->counters[0] == 1 && values->counters[1] == 0x8000000000000002);
    exchange("03 0264 0004", "03 08 8000 0000 0000 0002");
}

static void a_bad_value_gets_exception_3(void **state)
{
    (void)state;
    exchange("10 0202 0002 04 7FC0 0000", "90 03");
    exchange("10 0202 0002 04 FF80 0000", "90 03");
    exchange("10 0210 0004 08 0000 048C 2739 5001", "90 03");
    exchange("10 0220 0001 02 0100", "90 03");
    exchange("10 0221 0001 02 0002", "90 03");
    exchange("10 0222 0001 02 0002", "90 03");
    exchange("10 0230 0006 0C 41*12", "90 03");
    exchange("10 0238 0002 04 410A 0000", "90 03");
    exchange("10 0250 0003 06 0001 0002 03E9", "90 03");
    exchange("10 0250 0002 04 0001 000D", "90 03");
    exchange("10 0254 0002 04 0001 0101", "90 03");
    exchange("10 0258 0004 08 41C8 0000 7F80 0000", "90 03");
    expect_untouched(&table);
}

static void writing_part_of_a_value_or_a_hole_gets_exception_2(void **state)
{
    (void)state;
    exchange("03 0200 0005", "83 02");
    exchange("03 0280 0001", "83 02");
    exchange("10 0200 0001 02 3F80", "90 02");
    exchange("10 0214 0002 04 0000 0001", "90 02");
    exchange("10 0216 0002 04 0000 0001", "90 02");
    exchange("10 0230 0002 04 4142 0000", "90 02");
    exchange("10 0252 0002 04 0001 0002", "90 02");
    exchange("10 0253 0001 02 0001", "90 02");
    exchange("10 0259 0002 04 0000 0000", "90 02");
    exchange("10 C000 0002 04 0001 0002", "90 02");
    expect_untouched(&table);
}

static void an_array_beside_the_next_index_moves(void **state)
{
    (void)state;
    values->neighbour = 0x1234;
    exchange("03 C000 0003", "03 06 0009 0007 0000");
    exchange("03 C001 0001", "03 02 0007");
    exchange("03 C003 0001", "83 02");
    exchange("03 0393 0001", "83 02");
    exchange("03 0394 0001", "03 02 1234");
    rig->config.moved_params_address = 0x20;
    rig->config.params_offset = 0x1000;
    modbus_rig_start(rig);
    exchange("03 0020 0002", "03 04 0009 0007");
    exchange("03 1394 0001", "03 02 1234");
    exchange("03 0394 0001", "83 02");
}

static void moved_entries_follow_each_other(void **state)
{
    (void)state;
    static const movifb_param entries[] = {
        {900, MOVIFB_FIELD(MOVIFB_FLOAT, typed_values, gain)},
        {901, MOVIFB_FIELD(MOVIFB_U16, typed_values, ramp)},
        {915, 0, MOVIFB_FIELD(MOVIFB_U16, typed_values, faults[0])},
        {915, 1, MOVIFB_FIELD(MOVIFB_U16, typed_values, faults[1])},
        {916, .type = MOVIFB_U16, .flags = MOVIFB_CONSTANT, .initial = 5},
    };
    rig->drive.params.entries = entries;
    rig->drive.params.count = MOVIFB_COUNT(entries);
    modbus_rig_start(rig);
    exchange("03 C000 0002", "03 04 3FC0 0000");
    exchange("03 C002 0001", "03 02 0009");
    exchange("03 C003 0001", "03 02 0007");
    exchange("03 0385 0001", "03 02 0064");
    exchange("03 0394 0001", "03 02 0005");
}

static void a_slow_store_takes_a_run_once(void **state)
{
    (void)state;
    table.store_result = MOVIFB_PENDING;
    modbus_send(&rig->master, 0, "10 0250 0002 04 0102 FFFE");
    modbus_wait_us(&rig->master, 1000);
    modbus_exchange(&rig->master, 1, "03 0250 0002", "03 04 0064 FF38");
    modbus_exchange(&rig->master, 1, "10 0254 0002 04 0001 0002", "90 06");
    assert_true(movifb_access_complete(&table.held, MOVIFB_OK));
    modbus_wait_us(&rig->master, 1000);
    modbus_expect(&rig->master, 0, "10 0250 0002");
    exchange("03 0250 0002", "03 04 0102 FFFE");
    assert_int_equal(table.stores, 1);
}

static void a_master_saves_and_resets_by_commands(void **state)
{
    (void)state;
    rig->drive.drive.volatile_writes = true;
    exchange("10 0225 0001 02 0005", "10 0225 0001");
    assert_int_equal(table.stores, 0);
    exchange("10 0290 0001 02 0001", "10 0290 0001");
    assert_int_equal(typed_table_cell(&table, TYPED_RAMP, 0)->number, 5);
    table.is_inhibited = false;
    exchange("10 0291 0001 02 0001", "90 04");
    table.is_inhibited = true;
    exchange("10 0291 0001 02 0001", "10 0291 0001");
    exchange("03 0225 0001", "03 02 0064");
}

static movifb_result serve_a_long_string(void *user, movifb_access *access)
{
    (void)user;
    access->type = MOVIFB_STRING;
    access->data = "Too long";
    access->length = 8;
    return MOVIFB_OK;
}

static void a_callbacks_string_must_fit_the_registers(void **state)
{
    (void)state;
    rig->drive.drive.access = serve_a_long_string;
    exchange("03 0238 0002", "83 02");
}

static void the_parameter_without_registers_is_named(void **state)
{
    (void)state;
    assert_false(movifb_modbus_drive_find_flaw(&rig->config, &flaw));
    rig->config.moved_params_address = 0xFFFE;
    expect_bad_map(TYPED_FAULTS, "Faults", "beyond 0xFFFF");
    rig->config.moved_params_address = 0x24F;
    expect_bad_map(TYPED_FAULTS, "Faults", "taken");
    rig->config.process_address = 0x233;
    expect_bad_map(TYPED_TAG, "Tag", "taken");
    rig->config.process_address = 0xFF00;
    expect_bad_map(0, "", "read-back");
    rig->drive.params.types = NULL;
    assert_true(movifb_modbus_drive_find_flaw(&rig->config, &flaw));
    expect_flaw(&flaw, TYPED_GAIN, 0, "Gain", "movifb_all_types");
    rig->config.drive = NULL;
    assert_false(movifb_modbus_drive_find_flaw(&rig->config, &flaw));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(numbers_go_high_word_first, set_up),
        cmocka_unit_test_setup(a_string_has_two_characters_in_each_register, set_up),
        cmocka_unit_test_setup(a_request_takes_any_run_of_an_array, set_up),
        cmocka_unit_test_setup(a_bad_value_gets_exception_3, set_up),
        cmocka_unit_test_setup(writing_part_of_a_value_or_a_hole_gets_exception_2, set_up),
        cmocka_unit_test_setup(an_array_beside_the_next_index_moves, set_up),
        cmocka_unit_test_setup(moved_entries_follow_each_other, set_up),
        cmocka_unit_test_setup(a_slow_store_takes_a_run_once, set_up),
        cmocka_unit_test_setup(a_master_saves_and_resets_by_commands, set_up),
        cmocka_unit_test_setup(a_callbacks_string_must_fit_the_registers, set_up),
        cmocka_unit_test_setup(the_parameter_without_registers_is_named, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
