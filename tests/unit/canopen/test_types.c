/* Typed parameters by SDO and PDO. */
#include "canopen_rig.h"
#include "typed_drive.h"

#define sdo(request, reply) can_exchange(bus, "60A: " request, "58A: " reply)
#define ENTRIES(...)        ((const uint32_t[]){__VA_ARGS__, 0})

static canopen_rig rig;
static can_bus *const bus = &rig.bus;
static typed_table table;
static typed_values *const values = &table.values;
static uint8_t download_buffer[11];

static int set_up(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    typed_drive_install(&rig.drive, &table);
    rig.drive.drive.access = NULL;
    rig.config.params_offset = 0x2000;
    rig.config.download_buffer = download_buffer;
    rig.config.download_bytes = sizeof download_buffer;
    rig.config.rpdo_count = rig.config.tpdo_count = 1;
    canopen_rig_boot(&rig);
    return 0;
}

/* Maps the same objects both ways, with a TPDO at each SYNC. */
static void map(const uint32_t *entries)
{
    pdo_remap(bus, 0x1400, 0x20A, entries);
    pdo_remap(bus, 0x1800, 0x18A, entries);
    sdo_write(bus, 0x1800, 2, 1, 1);
    canopen_rig_start(&rig);
}

static void narrow_values_are_expedited(void **state)
{
    (void)state;
    sdo("40 0022 00 00000000", "43 0022 00 0000C03F");
    sdo("23 0022 00 0080BB44", "60 0022 00 00000000");
    assert_int_equal(bits_of(values->gain), bits_of(1500.0F));
    sdo("2F 2022 00 01000000", "60 2022 00 00000000");
    sdo("40 2022 00 00000000", "4F 2022 00 01000000");
    sdo("2F 2322 00 FF000000", "60 2322 00 00000000");
    assert_true(values->reverse && values->side == -1);
}

static void a_64_bit_value_takes_two_segments(void **state)
{
    (void)state;
    sdo("21 1022 00 08000000", "60 1022 00 00000000");
    sdo("00 00B0C6D873FBFF", "20 00*7");
    sdo("1D FF 00*6", "30 00*7");
    assert_true(values->position == -5000000000000);
    sdo("40 1022 00 00000000", "41 1022 00 08000000");
    sdo("60 00*7", "00 00B0C6D873FBFF");
    values->position = 0; /* as another bus may */
    sdo("70 00*7", "1D FF 00*6");
}

static void a_string_travels_at_its_own_length(void **state)
{
    (void)state;
    sdo("40 3022 00 00000000", "43 3022 00 50756D70");
    sdo("40 3822 00 00000000", "41 3822 00 00000000");
    sdo("60 00*7", "0F 00*7");
    sdo("2B 3822 00 4F4B0000", "60 3822 00 00000000");
    sdo("40 3822 00 00000000", "4B 3822 00 4F4B0000");
    sdo("21 3022 00 0B000000", "60 3022 00 00000000");
    sdo("00 41424344454647", "20 00*7");
    assert_string_equal(values->tag, "Pump");
    sdo("17 48494A4B 000000", "30 00*7");
    assert_string_equal(values->tag, "ABCDEFGHIJK");
    sdo("40 4022 00 00000000", "41 4022 00 0B000000");
    sdo("60 00*7", "00 45583130302044");
    sdo("70 00*7", "17 72697665 000000");
}

static void a_read_only_string_needs_no_buffer(void **state)
{
    (void)state;
    rig.drive.params.entries = movifb_params_find(&table.params, TYPED_MODEL, 0);
    rig.drive.params.count = 1;
    rig.config.download_bytes = 0;
    canopen_rig_boot(&rig);
    sdo("40 4022 00 00000000", "41 4022 00 0B000000");
    sdo("60 00*7", "00 45583130302044");
    sdo("21 4022 00 0B000000", "80 4022 00 02000106");
}

static void an_arrays_elements_count_from_1(void **state)
{
    (void)state;
    sdo("40 9323 00 00000000", "4F 9323 00 03000000");
    sdo("40 9323 01 00000000", "4B 9323 01 09000000");
    sdo("40 9323 02 00000000", "4B 9323 02 07000000");
    sdo("40 9323 04 00000000", "80 9323 04 11000906");
    sdo_write(bus, 0x2250, 3, 2, 0xFFFE);
    assert_int_equal(values->presets[2], -2);
    sdo("21 6022 02 08000000", "60 6022 02 00000000");
    sdo("00 01020304050607", "20 00*7");
    sdo("1D 08 00*6", "30 00*7");
    assert_true(values->counters[0] == 0 && values->counters[1] == 0x0807060504030201);
}

static void bad_input_is_aborted(void **state)
{
    (void)state;
    sdo_refuse(bus, 0x2202, 0, 4, 0x7FC00000, 0x06090030);
    sdo_refuse(bus, 0x2202, 0, 4, 0x7F800000, 0x06090030);
    sdo_refuse(bus, 0x2200, 0, 4, 0x44FA0001, 0x06090031);
    sdo_refuse(bus, 0x2200, 0, 2, 0, 0x06070013);
    sdo_refuse(bus, 0x2214, 0, 4, 1, 0x06070013);
    sdo_refuse(bus, 0x2220, 0, 1, 2, 0x06090031);
    sdo_refuse(bus, 0x2220, 0, 2, 1, 0x06070012);
    sdo_refuse(bus, 0x2221, 0, 1, 2, 0x06090030);
    sdo_refuse(bus, 0x2222, 0, 2, 0x400, 0x06090030);
    sdo_refuse(bus, 0x2238, 0, 4, 0x41414141, 0x06070012);
    sdo_refuse(bus, 0x2238, 0, 1, 0xB0, 0x06090030);
    sdo_refuse(bus, 0x2250, 0, 1, 2, 0x06010002);
    sdo_refuse(bus, 0x2250, 4, 2, 1, 0x06090011);
    sdo("21 5022 00 01000000", "80 5022 00 02000106");
    sdo("21 1422 00 09000000", "80 1422 00 12000706");
    sdo("21 3022 00 0C000000", "80 3022 00 12000706");
    sdo("20 3022 00 00000000", "60 3022 00 00000000");
    sdo("00 41*7", "20 00*7");
    sdo("15 41*5 0000", "80 3022 00 12000706");
    sdo("20 1422 00 00000000", "60 1422 00 00000000");
    sdo("01 01*7", "80 1422 00 13000706");
    expect_untouched(&table);
}

static void wide_params_widen_only_what_is_narrower(void **state)
{
    (void)state;
    rig.config.wide_params = true;
    sdo_write(bus, 0x2220, 0, 4, 1);
    sdo("40 2022 00 00000000", "43 2022 00 01000000");
    sdo("40 5022 02 00000000", "43 5022 02 38FFFFFF");
    sdo("40 1022 00 00000000", "41 1022 00 08000000");
}

static void a_slow_store_of_a_string_is_confirmed_at_its_end(void **state)
{
    (void)state;
    table.store_result = MOVIFB_PENDING;
    can_exchange(bus, "60A: 27 3022 00 46616E00", "");
    assert_true(movifb_access_complete(&table.held, MOVIFB_OK));
    can_expect(bus, "58A: 60 3022 00 00000000");
    assert_string_equal(values->tag, "Fan");
}

static void exchange_narrow_values(void)
{
    map(ENTRIES(0x22000020, 0x22200008, 0x22210008, 0x22500210));
    can_exchange(bus, "080:", "18A: 0000C03F 00 01 38FF");
    can_exchange(bus, "20A: 0080BB44 01 03 0700, 20A: 0080BB44 01 03 0700", "");
    can_exchange(bus, "080:", "18A: 0080BB44 01 03 0700");
    assert_true(values->presets[1] == 7 && table.changes == 4 && table.stores == 0);
    can_exchange(bus, "20A: 0000C07F 02 02 0D00", "08A: 2063 xx 00*5");
    can_exchange(bus, "080:", "18A: 0080BB44 01 03 0700");
}

static void pdos_carry_floats_booleans_and_elements(void **state)
{
    (void)state;
    exchange_narrow_values();
}

static void they_do_so_through_a_callback_too(void **state)
{
    (void)state;
    static fake_drive with_callback;
    fake_drive_init(&with_callback);
    rig.drive.drive.access = with_callback.drive.access;
    exchange_narrow_values();
}

static void a_pdo_carries_64_bits(void **state)
{
    (void)state;
    map(ENTRIES(0x22100040));
    can_exchange(bus, "20A: 00B0C6D873FBFFFF, 20A: 00B0C6D873FBFFFF", "");
    assert_true(values->position == -5000000000000 && table.changes == 1);
    can_exchange(bus, "20A: FFAFC6D873FBFFFF", "08A: 2063 xx 00*5");
    can_exchange(bus, "080:", "18A: 00B0C6D873FBFFFF");
}

static void what_follows_a_strings_end_in_a_pdo_is_no_change(void **state)
{
    (void)state;
    map(ENTRIES(0x22380018));
    can_exchange(bus, "20A: 4100FF, 20A: 4100FF, 080:", "18A: 410000");
    assert_int_equal(table.changes, 1);
}

static void a_value_maps_only_at_its_own_width(void **state)
{
    (void)state;
    sdo_write(bus, 0x1A00, 0, 1, 4); /* unchanged, which is allowed */
    sdo_write(bus, 0x1800, 1, 4, 0x8000018A);
    sdo_write(bus, 0x1A00, 0, 1, 0);
    sdo_refuse(bus, 0x1A00, 1, 4, 0x22200001, 0x06040041);
    sdo_refuse(bus, 0x1A00, 1, 4, 0x22100020, 0x06040041);
    sdo_refuse(bus, 0x1A00, 1, 4, 0x22500010, 0x06040041);
    sdo_refuse(bus, 0x1A00, 1, 4, 0x22500410, 0x06040041);
}

static void reset_node_undoes_volatile_writes_of_each_type(void **state)
{
    (void)state;
    values->gain = values->curve[1] = 2.0F;
    values->position = values->presets[2] = 9;
    values->unlock = false;
    memcpy(values->tag, "Volatile", 9);
    can_exchange(bus, "000: 81 0A", "70A: 00");
    assert_int_equal(table.changes, 5); /* the write-only one is not run */
    table.changes = 0;
    expect_untouched(&table);
}

static void reset_node_brings_back_what_is_stored_as_far_as_guards_allow(void **state)
{
    (void)state;
    sdo("27 3022 00 46616E00", "60 3022 00 00000000");
    memcpy(values->tag, "Volatile", 9);
    values->position = 9;
    values->trims[1] = 9;
    table.is_inhibited = false;
    can_exchange(bus, "000: 81 0A", "70A: 00");
    assert_true(values->position == 9 && values->trims[1] == 0);
    assert_string_equal(values->tag, "Volatile");
    table.is_inhibited = true;
    can_exchange(bus, "000: 81 0A", "70A: 00");
    assert_string_equal(values->tag, "Fan");
    assert_int_equal(table.stores, 1);
}

static void a_factory_reset_is_aborted_while_the_motor_runs(void **state)
{
    (void)state;
    sdo_write(bus, 0x2225, 0, 2, 5);
    table.is_inhibited = false;
    sdo_refuse(bus, 0x2291, 0, 1, 1, 0x08000022);
    table.is_inhibited = true;
    sdo_write(bus, 0x2291, 0, 1, 1);
    assert_int_equal(sdo_read(bus, 0x2225, 0), 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(narrow_values_are_expedited, set_up),
        cmocka_unit_test_setup(a_64_bit_value_takes_two_segments, set_up),
        cmocka_unit_test_setup(a_string_travels_at_its_own_length, set_up),
        cmocka_unit_test_setup(a_read_only_string_needs_no_buffer, set_up),
        cmocka_unit_test_setup(an_arrays_elements_count_from_1, set_up),
        cmocka_unit_test_setup(bad_input_is_aborted, set_up),
        cmocka_unit_test_setup(wide_params_widen_only_what_is_narrower, set_up),
        cmocka_unit_test_setup(a_slow_store_of_a_string_is_confirmed_at_its_end, set_up),
        cmocka_unit_test_setup(pdos_carry_floats_booleans_and_elements, set_up),
        cmocka_unit_test_setup(they_do_so_through_a_callback_too, set_up),
        cmocka_unit_test_setup(a_pdo_carries_64_bits, set_up),
        cmocka_unit_test_setup(what_follows_a_strings_end_in_a_pdo_is_no_change, set_up),
        cmocka_unit_test_setup(a_value_maps_only_at_its_own_width, set_up),
        cmocka_unit_test_setup(reset_node_undoes_volatile_writes_of_each_type, set_up),
        cmocka_unit_test_setup(reset_node_brings_back_what_is_stored_as_far_as_guards_allow,
                               set_up),
        cmocka_unit_test_setup(a_factory_reset_is_aborted_while_the_motor_runs, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
