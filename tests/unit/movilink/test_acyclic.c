#include "fake_drive.h"

#include "movifb/movilink/channel.h"

static fake_drive fake;
static movifb_movilink_channel channel;
static uint32_t idle_us;

#define expect_reply(text)       (assert_true(is_ready_at(0)), assert_hex(channel.reply, 8, text))
#define exchange(request, reply) (send_request(request), expect_reply(reply))

static int set_up(void **state)
{
    (void)state;
    fake_drive_init(&fake);
    movifb_movilink_channel_init(DIRTY(channel), &fake.drive, false);
    return 0;
}

static void send_request(const char *request)
{
    hex_bytes wire = hex(request);
    movifb_movilink_channel_receive(&channel, wire.bytes, 0);
}

static bool is_ready_at(uint32_t now_us)
{
    idle_us = MOVIFB_MAX_IDLE_US;
    return movifb_movilink_channel_poll(&channel, now_us, &idle_us);
}

static void service_0_is_echoed_and_does_nothing(void **state)
{
    (void)state;
    exchange("30 00 2116 00000005", "30 00 2116 00000005");
    assert_int_equal(fake.accesses, 0);
}

static void a_read_ignores_the_length_and_echoes_the_handshake(void **state)
{
    (void)state;
    exchange("01 00 206C 00000000", "01 00 206C 319141CF");
    exchange("31 00 206C FFFFFFFF", "31 00 206C 319141CF");
    exchange("41 00 2134 00000000", "41 00 2134 FFFFFFFB");
}

static void a_write_is_stored_and_a_volatile_one_is_not(void **state)
{
    (void)state;
    exchange("32 00 2116 000009C4", "32 00 2116 000009C4");
    assert_true(fake.values.ramp_ms == 2500 && fake.stores == 1);
    exchange("33 00 2134 FFFFFC18", "33 00 2134 FFFFFC18");
    assert_true(fake.values.trim == -1000 && fake.stores == 1);
}

static void each_request_runs_once_whatever_its_handshake(void **state)
{
    (void)state;
    exchange("32 00 2116 000009C4", "32 00 2116 000009C4");
    exchange("32 00 2116 000009C4", "32 00 2116 000009C4");
    expect_reply("32 00 2116 000009C4");
    assert_int_equal(fake.stores, 2);
}

static void reads_the_minimum_the_maximum_and_the_default(void **state)
{
    (void)state;
    fake.values.trim = 9;
    exchange("04 00 2134 00000000", "04 00 2134 FFFFFC18");
    exchange("05 00 2134 00000000", "05 00 2134 000003E8");
    exchange("06 00 2134 00000000", "06 00 2134 FFFFFFFB");
}

static void the_scale_is_a_power_of_ten_or_66_for_milli_rpm(void **state)
{
    (void)state;
    exchange("07 00 2116 00000000", "07 00 2116 0000 04 FD");
    exchange("07 00 207E 00000000", "07 00 207E 0000 0B 42");
    exchange("07 00 206C 00000000", "07 00 206C 0000 FF 00");
    fake.values.speed = 0x0BFD;
    exchange("01 00 207E 00000000", "01 00 207E 00000BFD");
}

static void attributes_lead_to_the_next_index(void **state)
{
    (void)state;
    exchange("08 00 206C 00000000", "08 00 206C 207E 0000");
    exchange("08 00 210D 00000000", "08 00 210D 2116 0003");
    exchange("08 00 2116 00000000", "08 00 2116 2134 0023");
    exchange("08 00 21A9 00000000", "08 00 21A9 0000 0021");
}

static void a_badly_coded_request_never_reaches_the_drive(void **state)
{
    (void)state;
    exchange("39 00 2116 00000001", "B9 00 2116 05 05 0000");
    exchange("4F 00 2116 00000001", "CF 00 2116 05 05 0000");
    exchange("B2 00 2116 00000001", "B2 00 2116 05 05 0000");
    exchange("32 01 2135 00000001", "B2 01 2135 05 05 0000");
    exchange("02 00 2116 00000001", "82 00 2116 06 08 0000");
    exchange("12 00 2116 00000001", "92 00 2116 06 08 0000");
    exchange("23 00 2116 00000001", "A3 00 2116 06 08 0000");
    assert_int_equal(fake.accesses, 0);
}

static void the_tables_refusals_have_their_codes(void **state)
{
    (void)state;
    exchange("01 00 0001 00000000", "81 00 0001 08 00 0010");
    exchange("32 00 206C 00000000", "B2 00 206C 08 00 0012");
    exchange("72 00 2116 001E8481", "F2 00 2116 08 00 0015");
    exchange("32 00 21A2 00000100", "B2 00 21A2 08 00 0015");
    exchange("32 00 2134 FFFFFC17", "B2 00 2134 08 00 0016");
    exchange("32 00 210D 00000001", "B2 00 210D 08 00 001C");
    fake.store_result = MOVIFB_ERR_NOT_STORED;
    exchange("32 00 2116 00000001", "B2 00 2116 08 00 001F");
    assert_int_equal(fake.changes, 0);
}

static void a_vendors_code_passes_through(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_ERR_VENDOR;
    fake.vendor_code = MOVIFB_MOVILINK_REFUSED(MOVIFB_MOVILINK_IPOS_RUNS);
    exchange("32 00 2116 00000001", "B2 00 2116 08 00 0023");
}

static void byte_1_may_be_a_subindex(void **state)
{
    (void)state;
    movifb_movilink_channel_init(&channel, &fake.drive, true);
    exchange("01 02 2135 00000000", "01 02 2135 000000C8");
    exchange("01 03 2135 00000000", "81 03 2135 08 00 0010");
}

static void a_slow_service_is_answered_when_it_ends(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_PENDING;
    send_request("01 00 2116 00000000");
    assert_false(is_ready_at(250000));
    assert_int_equal(idle_us, 750000);
    assert_true(fake_drive_finish(&fake));
    expect_reply("01 00 2116 000007D0");
}

static void a_service_that_never_ends_times_out(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_PENDING;
    send_request("01 00 2116 00000000");
    assert_true(is_ready_at(1000000));
    assert_false(fake_drive_finish(&fake));
    expect_reply("81 00 2116 05 02 0000");
}

static void any_newer_request_gives_up_a_running_one(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"01 00 206C 00000000", "01 00 206C 319141CF"},
        {"00 00 0000 00000000", "00 00 0000 00000000"},
        {"0F 00 206C 00000000", "8F 00 206C 05050000"},
    };
    fake.store_result = MOVIFB_PENDING;
    FOR_EACH (i, cases) {
        send_request("32 00 2116 000009C4");
        send_request(cases[i][0]);
        movifb_access_complete(&fake.held, MOVIFB_ERR_NOT_STORED);
        expect_reply(cases[i][1]);
    }
}

static void a_new_channel_has_no_request_and_a_reply_of_zeros(void **state)
{
    (void)state;
    expect_reply("00*8");
    assert_int_equal(fake.accesses, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(service_0_is_echoed_and_does_nothing, set_up),
        cmocka_unit_test_setup(a_read_ignores_the_length_and_echoes_the_handshake, set_up),
        cmocka_unit_test_setup(a_write_is_stored_and_a_volatile_one_is_not, set_up),
        cmocka_unit_test_setup(each_request_runs_once_whatever_its_handshake, set_up),
        cmocka_unit_test_setup(reads_the_minimum_the_maximum_and_the_default, set_up),
        cmocka_unit_test_setup(the_scale_is_a_power_of_ten_or_66_for_milli_rpm, set_up),
        cmocka_unit_test_setup(attributes_lead_to_the_next_index, set_up),
        cmocka_unit_test_setup(a_badly_coded_request_never_reaches_the_drive, set_up),
        cmocka_unit_test_setup(the_tables_refusals_have_their_codes, set_up),
        cmocka_unit_test_setup(a_vendors_code_passes_through, set_up),
        cmocka_unit_test_setup(byte_1_may_be_a_subindex, set_up),
        cmocka_unit_test_setup(a_slow_service_is_answered_when_it_ends, set_up),
        cmocka_unit_test_setup(a_service_that_never_ends_times_out, set_up),
        cmocka_unit_test_setup(any_newer_request_gives_up_a_running_one, set_up),
        cmocka_unit_test_setup(a_new_channel_has_no_request_and_a_reply_of_zeros, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
