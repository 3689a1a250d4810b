/* Numbers as text. The C library's strtof judges the floats. */
#include <stdlib.h>

#include "seeded.h"
#include "typed_drive.h"

#include "core/value_text.h"

#define INFINITE_BITS UINT32_C(0x7F800000)

static char chars[32];
static size_t length;

static void append(void *user, const char *more, size_t count)
{
    (void)user;
    assert_true(count < sizeof chars - length);
    memcpy(chars + length, more, count);
    length += count;
}

static const char *text_of(uint8_t type, uint64_t bits)
{
    static const movifb_writer writer = {.write = append};
    length = 0;
    movifb_print_number(&writer, type, bits);
    chars[length] = '\0';
    return chars;
}

static void expect_round_trip(uint32_t bits)
{
    char *end = NULL;
    assert_int_equal(bits_of(strtof(text_of(MOVIFB_FLOAT, bits), &end)), bits);
    assert_int_equal(*end, '\0');
    assert_in_range(length, 1, sizeof "-0.00000123456789" - 1);
}

static void integers_have_all_their_digits(void **state)
{
    (void)state;
    assert_string_equal(text_of(MOVIFB_U8, 0), "0");
    assert_string_equal(text_of(MOVIFB_I8, UINT64_MAX), "-1");
    assert_string_equal(text_of(MOVIFB_U64, UINT64_MAX), "18446744073709551615");
    assert_string_equal(text_of(MOVIFB_I64, UINT64_C(1) << 63), "-9223372036854775808");
}

static void a_float_reads_as_it_was_declared(void **state)
{
    (void)state;
    static const struct {
        float number;
        const char *text;
    } cases[] = {
        {0.0F, "0"},          {-0.0F, "-0"},     {0.1F, "0.1"},
        {-1.5F, "-1.5"},      {1500.0F, "1500"}, {123.456F, "123.456"},
        {1e9F, "1000000000"}, {1e10F, "1e10"},   {1e-6F, "0.000001"},
        {2.5e-7F, "2.5e-7"},  {1e-45F, "1e-45"}, {3.4028235e38F, "3.4028235e38"},
    };
    FOR_EACH (i, cases) {
        assert_string_equal(text_of(MOVIFB_FLOAT, bits_of(cases[i].number)), cases[i].text);
    }
}

static void floats_around_each_power_of_two_are_read_back_the_same(void **state)
{
    (void)state;
    for (uint32_t power = 0; power < INFINITE_BITS; power += 0x800000) {
        for (uint32_t step = 0; step < 16; step++) {
            expect_round_trip(power + step);
            expect_round_trip(power + 0x7FFFFF - step);
        }
    }
}

static void random_floats_are_read_back_the_same(void **state)
{
    (void)state;
    seeded dice = {47};
    for (uint32_t round = 0; round < 300000; round++) {
        uint32_t bits = seeded_next(&dice);
        expect_round_trip((bits & INFINITE_BITS) != INFINITE_BITS ? bits : bits & ~INFINITE_BITS);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(integers_have_all_their_digits),
        cmocka_unit_test(a_float_reads_as_it_was_declared),
        cmocka_unit_test(floats_around_each_power_of_two_are_read_back_the_same),
        cmocka_unit_test(random_floats_are_read_back_the_same),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
