#include "hex.h"

#include "movifb/profidrive/ds47_codec.h"

static void a_change_request_both_ways(void **state)
{
    (void)state;
    static const char text[] = "07 02 01 01 10 02 0086 0103 42 02 03E8 FFFF";
    hex_bytes wire = hex(text);
    movifb_ds47_header header;
    movifb_ds47_address address;
    movifb_ds47_values values;
    assert_int_equal(movifb_ds47_decode_header(&header, wire.bytes, 4), 4);
    assert_int_equal(movifb_ds47_decode_address(&address, wire.bytes + 4, 6), 6);
    assert_int_equal(movifb_ds47_decode_values(&values, wire.bytes + 10, 6), 6);
    assert_true(header.reference == 7 && header.id == 2 && header.axis == 1 && header.count == 1);
    assert_true(address.attribute == 0x10 && address.elements == 2 && address.number == 134 &&
                address.subindex == 259);
    assert_true(values.format == 0x42 && values.count == 2);
    assert_int_equal(movifb_ds47_value_at(&values, 1), 0xFFFF);

    uint8_t bytes[16];
    size_t used = movifb_ds47_encode_header(bytes, &header);
    used += movifb_ds47_encode_address(bytes + used, &address);
    used += movifb_ds47_encode_values(bytes + used, 0x42, (const uint32_t[]){1000, 0xFFFF}, 2);
    assert_hex(bytes, used, text);
}

static void every_format_has_its_width_and_padding(void **state)
{
    (void)state;
    static const struct {
        const char *formats, *rest;
        uint32_t value;
    } cases[] = {{"01 02 05 09 0A 41", "01 78 00", 0x78},
                 {"03 06 42 44 71 73", "01 5678", 0x5678},
                 {"04 07 08 43 72", "01 12345678", 0x12345678}};
    FOR_EACH (i, cases) {
        hex_bytes formats = hex(cases[i].formats);
        for (size_t j = 0; j < formats.count; j++) {
            hex_bytes block = hex("FF*6");
            movifb_ds47_values values;
            size_t used = movifb_ds47_encode_values(block.bytes, formats.bytes[j],
                                                    (const uint32_t[]){0x12345678}, 1);
            assert_int_equal(block.bytes[0], formats.bytes[j]);
            assert_hex(block.bytes + 1, used - 1, cases[i].rest);
            assert_int_equal(movifb_ds47_decode_values(&values, block.bytes, used - 1), 0);
            assert_int_equal(movifb_ds47_decode_values(&values, block.bytes, used), used);
            assert_int_equal(movifb_ds47_value_at(&values, 0), cases[i].value);
        }
    }
}

static void short_parts_and_unknown_formats_give_0(void **state)
{
    (void)state;
    movifb_ds47_header header;
    movifb_ds47_address address;
    movifb_ds47_values values;
    hex_bytes block = hex("0B 01 00000000");
    assert_int_equal(movifb_ds47_decode_header(&header, block.bytes, 3), 0);
    assert_int_equal(movifb_ds47_decode_address(&address, block.bytes, 5), 0);
    assert_int_equal(movifb_ds47_decode_values(&values, block.bytes, 1), 0);
    assert_int_equal(movifb_ds47_decode_values(&values, block.bytes, 6), 0);
    assert_int_equal(movifb_ds47_encode_values(block.bytes, 0x0B, (const uint32_t[]){1}, 1), 0);
    assert_hex(block.bytes, movifb_ds47_encode_values(block.bytes, 0x40, NULL, 0), "40 00");
    assert_int_equal(movifb_ds47_decode_values(&values, block.bytes, 2), 2);
}

static void reads_nothing_past_a_short_block(void **state)
{
    (void)state;
    const uint8_t format_alone[] = {0x42};
    movifb_ds47_values values;
    assert_int_equal(movifb_ds47_decode_values(&values, format_alone, 1), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_change_request_both_ways),
        cmocka_unit_test(every_format_has_its_width_and_padding),
        cmocka_unit_test(short_parts_and_unknown_formats_give_0),
        cmocka_unit_test(reads_nothing_past_a_short_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
