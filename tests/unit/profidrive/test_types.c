/* Typed parameters, descriptions and texts on DS47. */
#include "typed_drive.h"

#include "movifb/profidrive/ds47.h"

#define exchange(request, response)  (submit(request), expect_response_at(HERE, response))
#define reads(address, block)        exchange("01 01 00 01" address, "01 01 00 01" block)
#define fails_read(address, error)   exchange("01 01 00 01" address, "01 81 00 01 44 01 00" error)
#define changes(address_and_block)   exchange("01 02 00 01" address_and_block, "01 02 00 01")
#define fails_change(request, error) exchange("01 02 00 01" request, "01 82 00 01 44 01 00" error)

static fake_drive fake;
static typed_table table;
static typed_values *const values = &table.values;
static movifb_ds47_config config;
static movifb_ds47 executor;

static int set_up(void **state)
{
    (void)state;
    fake_drive_init(&fake);
    typed_drive_install(&fake, &table);
    config = (movifb_ds47_config){.drive = &fake.drive};
    assert_int_equal(movifb_ds47_init(&executor, 1, &config), MOVIFB_OK);
    return 0;
}

static void submit(const char *request)
{
    hex_bytes wire = hex(request);
    uint32_t idle_us = UINT32_MAX;
    assert_int_equal(movifb_ds47_receive(&executor, wire.bytes, wire.count), MOVIFB_OK);
    movifb_ds47_poll(&executor, 0, &idle_us);
}

static void expect_response_at(place where, const char *response)
{
    uint8_t bytes[MOVIFB_DS47_MAX_BYTES];
    size_t length = sizeof bytes;
    uint32_t idle_us = UINT32_MAX;
    movifb_ds47_poll(&executor, 0, &idle_us);
    assert_int_equal(movifb_ds47_collect(&executor, bytes, &length), MOVIFB_OK);
    assert_hex_at(where, bytes, length, response);
}

static void each_number_has_its_format(void **state)
{
    (void)state;
    changes("10 01 0200 0000 08 01 44BB8000");
    assert_int_equal(bits_of(values->gain), bits_of(1500.0F));
    changes("10 00 0200 0000 43 01 C1200000");
    reads("10 00 0200 0000", "08 01 C1200000");
    changes("10 00 0210 0000 37 01 FFFFFB73D8C6B000");
    assert_true(values->position == -5000000000000);
    reads("10 00 0210 0000", "37 01 FFFFFB73D8C6B000");
    reads("10 00 0270 0000", "38 01 0102030405060708");
    changes("10 00 0220 0000 01 01 0100");
    reads("10 00 0220 0000", "01 01 0100");
}

static void a_string_is_read_in_any_part_and_written_whole(void **state)
{
    (void)state;
    reads("10 00 0230 0000", "09 0B 50756D70 00*7 00");
    reads("10 03 0230 0002", "09 03 6D7000 00");
    changes("10 0B 0230 0000 09 0B 4142434445464748494A4B 00");
    assert_string_equal(values->tag, "ABCDEFGHIJK");
    changes("10 00 0230 0000 0A 03 46616E 00");
    assert_string_equal(values->tag, "Fan");
    changes("10 00 0230 0000 09 00");
    assert_string_equal(values->tag, "");
}

static void elements_count_from_0_and_a_run_is_one_store(void **state)
{
    (void)state;
    reads("10 02 0393 0000", "06 02 0009 0007");
    changes("10 02 0250 0001 03 02 FC18 03E8");
    reads("10 03 0250 0000", "03 03 0064 FC18 03E8");
    assert_int_equal(table.stores, 1);
    changes("10 03 0254 0000 41 03 9C64FF 00");
    reads("10 03 0254 0000", "02 03 9C64FF 00");
    changes("10 01 0258 0001 08 01 41C80000");
    reads("10 02 0258 0000", "08 02 42480000 41C80000");
    changes("10 02 0260 0000 38 02 0000000000000001 8000000000000002");
    assert_true(values->counters[0] == 1 && values->counters[1] == 0x8000000000000002);
    reads("10 02 0260 0000", "38 02 0000000000000001 8000000000000002");
}

static void bad_input_gets_its_error(void **state)
{
    (void)state;
    fails_change("10 00 0202 0000 08 01 7FC00000", "14");
    fails_change("10 00 0202 0000 08 01 FF800000", "14");
    fails_change("10 00 0200 0000 08 01 44FA0001", "02");
    fails_change("10 00 0200 0000 04 01 00000001", "05");
    fails_change("10 00 0200 0000 42 01 3F80", "05");
    fails_change("10 00 0225 0000 08 01 3F800000", "05");
    fails_change("10 00 0214 0000 43 01 00000001", "05");
    fails_change("10 00 0220 0000 05 01 0200", "02");
    fails_change("10 00 0221 0000 05 01 0200", "14");
    fails_change("10 00 0222 0000 06 01 0002", "14");
    fails_change("10 04 0238 0000 09 04 41414141", "03");
    fails_change("10 00 0238 0000 09 04 41414141", "03");
    fails_change("10 02 0230 0001 09 02 4141", "03");
    fails_change("10 02 0230 0000 09 02 410A", "14");
    fails_change("10 01 0230 0000 06 01 4141", "05");
    fails_change("10 03 0250 0000 03 03 0001 0002 03E9", "02");
    fails_change("10 02 0250 0000 03 02 0001 000D", "14");
    fails_change("10 02 0250 0002 03 02 0001 0002", "03");
    fails_change("10 01 0250 0000 04 01 00000001", "05");
    fails_change("10 02 0250 0000 03 01 0001", "18");
    fails_change("10 01 0393 0000 06 01 0001", "01");
    fails_read("10 02 0250 0002", "03");
    fails_read("10 02 0230 000A", "03");
    expect_untouched(&table);
}

static void a_slow_store_holds_up_the_next_parameter(void **state)
{
    (void)state;
    table.store_result = MOVIFB_PENDING;
    submit("01 02 00 02 10 00 0230 0000 10 00 0214 0000 09 03 46616E00 38 01 0000000100000002");
    assert_true(values->energy == 0);
    assert_true(movifb_access_complete(&table.held, MOVIFB_OK));
    expect_response_at(HERE, "01 02 00 02");
    assert_string_equal(values->tag, "Fan");
    assert_true(values->energy == 0x100000002);
}

static void a_description_is_read_whole_or_by_element(void **state)
{
    (void)state;
    reads("20 01 0225 0000", "0A 2E 0006 0000 3F800000 04FE 00000000 52616D70 20*12 "
                             "00000000 000003E8 0000 0000 0000 0000");
    reads("20 01 0225 0003", "08 01 3F800000");
    reads("20 01 0200 0004", "0A 02 0B00");
    reads("20 01 0200 0006", "09 10 4761696E 20*12");
    reads("20 01 0260 0006", "09 10 20*16");
    reads("20 01 0200 0007", "0A 04 C1200000");
    reads("20 01 0200 0008", "0A 04 44FA0000");
    reads("20 01 0210 0008", "0A 04 00000000");
    reads("20 01 0230 0002", "06 01 000B");
    reads("20 01 0250 0002", "06 01 0003");
    fails_read("20 01 0200 000D", "03");
    fails_read("20 02 0200 0001", "16");
    fails_read("20 01 0201 0001", "09");
    fails_change("20 01 0200 0001 06 01 0000", "09");
}

static void the_identifier_says_what_kind_a_parameter_is(void **state)
{
    (void)state;
    reads("20 01 0200 0001", "06 01 0008");
    values->gain = 2.0F;
    reads("20 01 0200 0001", "06 01 1008");
    reads("20 01 0221 0001", "06 01 0505");
    reads("20 01 0240 0001", "06 01 0309");
    reads("20 01 0280 0001", "06 01 0101");
    reads("20 01 0393 0001", "06 01 4306");
}

static void a_text_has_its_value_or_bit_as_subindex(void **state)
{
    (void)state;
    reads("30 01 0221 0000", "09 10 436F617374 20*11");
    reads("30 03 0221 0001", "09 30 52616D70 20*12 20*16 517569636B2073746F70206174207468");
    reads("30 00 0222 0009", "09 10 4272616B65203930203F43 20*5");
    fails_read("30 01 0221 0002", "03");
    fails_read("30 01 0200 0000", "0F");
    fails_read("30 01 0225 0000", "0F");
    fails_read("30 0F 0221 0000", "15");
}

static void a_description_must_fit_the_response(void **state)
{
    (void)state;
    exchange("01 01 00 02 30 0E 0221 0000 20 01 0200 0000", "01 81 00 02 09 E0 xx*224 44 01 0015");
}

static void a_fixed_format_carries_only_what_fits_it(void **state)
{
    (void)state;
    config.format = MOVIFB_DS47_DOUBLE_WORD;
    changes("10 00 0200 0000 43 01 44BB8000");
    reads("10 00 0200 0000", "43 01 44BB8000");
    reads("10 02 0250 0000", "43 02 00000064 FFFFFF38");
    fails_change("10 02 0250 0000 43 02 00000001 0000000D", "14");
    fails_read("10 00 0210 0000", "05");
    fails_read("10 00 0230 0000", "05");
    fails_change("10 00 0214 0000 43 01 00000001", "05");
    fails_change("10 00 0238 0000 43 01 41000000", "05");
    fails_read("20 01 0200 0001", "09");
    config.format = MOVIFB_DS47_WORD;
    fails_read("10 00 0200 0000", "05");
    assert_int_equal(table.changes, 1);
}

static void the_encoder_refuses_a_format_that_is_wider_than_its_values(void **state)
{
    (void)state;
    uint8_t bytes[2 + 4];
    assert_int_equal(movifb_ds47_encode_values(bytes, 0x37, &(const uint32_t){1}, 1), 0);
}

static void each_element_of_a_description_has_its_place_and_size(void **state)
{
    (void)state;
    reads("20 01 0225 0001", "06 01 0006");
    reads("20 01 0225 0002", "06 01 0000");
    reads("20 01 0225 0004", "0A 02 04FE");
    reads("20 01 0225 0005", "0A 04 00000000");
    reads("20 01 0225 0008", "0A 04 000003E8");
    reads("20 01 0225 0009", "0A 02 0000");
    reads("20 01 0225 000A", "06 01 0000");
    reads("20 01 0225 000B", "06 01 0000");
    reads("20 01 0225 000C", "06 01 0000");
}

static void a_description_or_texts_may_fill_the_response(void **state)
{
    (void)state;
    exchange("01 01 00 04 30 0B 0221 0000 20 01 0200 0003 20 01 0200 0001 20 01 0200 0000",
             "01 01 00 04 09 B0 xx*176 08 01 xx*4 06 01 xx*2 0A 2E xx*46");
    exchange("01 01 00 04 20 01 0200 0000 20 01 0200 0003 20 01 0200 0001 30 0B 0221 0000",
             "01 01 00 04 0A 2E xx*46 08 01 xx*4 06 01 xx*2 09 B0 xx*176");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(each_number_has_its_format, set_up),
        cmocka_unit_test_setup(a_string_is_read_in_any_part_and_written_whole, set_up),
        cmocka_unit_test_setup(elements_count_from_0_and_a_run_is_one_store, set_up),
        cmocka_unit_test_setup(bad_input_gets_its_error, set_up),
        cmocka_unit_test_setup(a_slow_store_holds_up_the_next_parameter, set_up),
        cmocka_unit_test_setup(a_description_is_read_whole_or_by_element, set_up),
        cmocka_unit_test_setup(the_identifier_says_what_kind_a_parameter_is, set_up),
        cmocka_unit_test_setup(a_text_has_its_value_or_bit_as_subindex, set_up),
        cmocka_unit_test_setup(a_description_must_fit_the_response, set_up),
        cmocka_unit_test_setup(a_fixed_format_carries_only_what_fits_it, set_up),
        cmocka_unit_test_setup(the_encoder_refuses_a_format_that_is_wider_than_its_values, set_up),
        cmocka_unit_test_setup(each_element_of_a_description_has_its_place_and_size, set_up),
        cmocka_unit_test_setup(a_description_or_texts_may_fill_the_response, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
