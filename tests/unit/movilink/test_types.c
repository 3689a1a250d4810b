/* MOVILINK carries the typed parameters that fit its 32 bits. */
#include "typed_drive.h"

#include "movifb/movilink/channel.h"

#define exchange(request, expected) (run(request), assert_hex(channel.reply, 8, expected))
#define is_echoed(request)          exchange(request, request)

static fake_drive fake;
static typed_table table;
static movifb_movilink_channel channel;

static int set_up(void **state)
{
    (void)state;
    fake_drive_init(&fake);
    typed_drive_install(&fake, &table);
    movifb_movilink_channel_init(&channel, &fake.drive, true);
    return 0;
}

static void run(const char *request)
{
    hex_bytes wire = hex(request);
    uint32_t idle_us = UINT32_MAX;
    movifb_movilink_channel_receive(&channel, wire.bytes, 0);
    assert_true(movifb_movilink_channel_poll(&channel, 0, &idle_us));
}

static void floats_booleans_and_elements_fit(void **state)
{
    (void)state;
    is_echoed("32 00 0200 44BB8000");
    exchange("31 00 0200 00000000", "31 00 0200 44BB8000");
    exchange("34 00 0200 00000000", "34 00 0200 C1200000");
    exchange("37 00 0200 00000000", "37 00 0200 00000B00");
    is_echoed("33 00 0220 00000001");
    exchange("31 01 0250 00000000", "31 01 0250 FFFFFF38");
    is_echoed("32 02 0250 FFFFFC18");
    assert_true(table.values.reverse && table.values.presets[2] == -1000 && table.stores == 2);
}

static void strings_and_64_bits_are_refused(void **state)
{
    (void)state;
    exchange("31 00 0210 00000000", "B1 00 0210 06080000");
    exchange("32 00 0214 00000001", "B2 00 0214 06080000");
    exchange("31 00 0238 00000000", "B1 00 0238 06080000");
    exchange("32 00 0238 41000000", "B2 00 0238 06080000");
    exchange("35 00 0210 00000000", "B5 00 0210 08000011");
    exchange("38 00 0210 00000000", "38 00 0210 02140003");
    expect_untouched(&table);
}

static void bad_values_are_refused(void **state)
{
    (void)state;
    exchange("32 00 0202 7FC00000", "B2 00 0202 0800001D");
    exchange("32 00 0202 7F800000", "B2 00 0202 0800001D");
    exchange("32 00 0220 00000002", "B2 00 0220 08000015");
    exchange("32 00 0221 00000002", "B2 00 0221 0800001D");
    exchange("32 03 0250 00000001", "B2 03 0250 08000010");
    table.is_inhibited = false;
    exchange("32 00 0291 00000001", "B2 00 0291 0800001C");
    expect_untouched(&table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(floats_booleans_and_elements_fit, set_up),
        cmocka_unit_test_setup(strings_and_64_bits_are_refused, set_up),
        cmocka_unit_test_setup(bad_values_are_refused, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
