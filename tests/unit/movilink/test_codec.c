#include "hex.h"

#include "movifb/movilink/message.h"
#include "movifb/movilink/words.h"

static void messages_go_both_ways(void **state)
{
    (void)state;
    static const struct {
        const char *wire;
        movifb_movilink_message message;
    } cases[] = {
        {"01 00 206C 00000000", {0, 8300, 0, MOVIFB_READ, 1, false, false}},
        {"41 01 2643 0203AECA", {33795786, 9795, 1, MOVIFB_READ, 1, true, false}},
        {"32 00 2116 000009C4", {2500, 8470, 0, MOVIFB_WRITE, 4, false, false}},
        {"F2 00 2116 08000015", {0x08000015, 8470, 0, MOVIFB_WRITE, 4, true, true}},
        {"9F FF FFFF FFFFFFFF", {0xFFFFFFFF, 0xFFFF, 0xFF, 15, 2, false, true}},
    };
    FOR_EACH (i, cases) {
        const movifb_movilink_message *expected = &cases[i].message;
        uint8_t bytes[MOVIFB_MOVILINK_BYTES];
        movifb_movilink_encode(bytes, expected);
        assert_hex(bytes, sizeof bytes, cases[i].wire);

        movifb_movilink_message message;
        movifb_movilink_decode(&message, bytes);
        assert_true(message.value == expected->value && message.index == expected->index);
        assert_true(message.subindex == expected->subindex && message.length == expected->length);
        assert_int_equal(message.service, expected->service);
        assert_true(message.handshake == expected->handshake && message.failed == expected->failed);
    }
}

static void errors_go_both_ways(void **state)
{
    (void)state;
    static const struct {
        movifb_result result;
        uint32_t error;
    } cases[] = {
        {MOVIFB_ERR_TOO_WIDE, 0x06080000},      {MOVIFB_ERR_BUSY, 0x06020000},
        {MOVIFB_ERR_TIMEOUT, 0x05020000},       {MOVIFB_ERR_NO_INDEX, 0x08000010},
        {MOVIFB_ERR_UNSUPPORTED, 0x08000011},   {MOVIFB_ERR_READ_ONLY, 0x08000012},
        {MOVIFB_ERR_LOCKED, 0x08000013},        {MOVIFB_ERR_TOO_LARGE, 0x08000015},
        {MOVIFB_ERR_TOO_SMALL, 0x08000016},     {MOVIFB_ERR_INTERNAL, 0x08000018},
        {MOVIFB_ERR_PROTECTED, 0x0800001B},     {MOVIFB_ERR_NEEDS_INHIBIT, 0x0800001C},
        {MOVIFB_ERR_INVALID_VALUE, 0x0800001D}, {MOVIFB_ERR_NOT_STORED, 0x0800001F},
        {MOVIFB_ERR_WRONG_STATE, 0x08000020},
    };
    FOR_EACH (i, cases) {
        assert_int_equal(movifb_movilink_error(cases[i].result, 0), cases[i].error);
        assert_int_equal(movifb_movilink_result(cases[i].error), cases[i].result);
    }
}

static void a_result_without_a_code_takes_the_nearest(void **state)
{
    (void)state;
    assert_int_equal(movifb_movilink_error(MOVIFB_ERR_NO_SUBINDEX, 0), 0x08000010);
    assert_int_equal(movifb_movilink_error(MOVIFB_ERR_WRITE_ONLY, 0), 0x0800001B);
    assert_int_equal(movifb_movilink_error(MOVIFB_ERR_TOO_NARROW, 0), 0x06080000);
    assert_int_equal(movifb_movilink_error(MOVIFB_PENDING, 0), 0x08000018);
    assert_int_equal(movifb_movilink_error(MOVIFB_ERR_MALFORMED, 0), 0x08000018);
}

static void a_code_without_a_result_is_the_vendors(void **state)
{
    (void)state;
    static const uint32_t cases[][2] = {
        {MOVIFB_MOVILINK_BAD_MANAGEMENT, 0x05050000},
        {MOVIFB_MOVILINK_REFUSED(MOVIFB_MOVILINK_FACTORY_SETTING_ON), 0x08000014},
        {MOVIFB_MOVILINK_REFUSED(MOVIFB_MOVILINK_OPTION_MISSING), 0x08000017},
        {MOVIFB_MOVILINK_REFUSED(MOVIFB_MOVILINK_ONLY_RS485), 0x08000019},
        {MOVIFB_MOVILINK_REFUSED(MOVIFB_MOVILINK_ONLY_DIAGNOSTIC_PORT), 0x0800001A},
        {MOVIFB_MOVILINK_REFUSED(MOVIFB_MOVILINK_FACTORY_SETTING_RUNS), 0x0800001E},
        {MOVIFB_MOVILINK_REFUSED(MOVIFB_MOVILINK_IPOS_RUNS), 0x08000023},
        {MOVIFB_MOVILINK_REFUSED(MOVIFB_MOVILINK_AUTOSETUP_ON), 0x08000024},
        {0x05030002, 0x05030002},
    };
    FOR_EACH (i, cases) {
        assert_int_equal(movifb_movilink_error(MOVIFB_ERR_VENDOR, cases[i][0]), cases[i][1]);
        assert_int_equal(movifb_movilink_result(cases[i][1]), MOVIFB_ERR_VENDOR);
    }
}

static void the_safest_request_of_a_control_word_wins(void **state)
{
    (void)state;
    static const uint16_t cases[][2] = {
        {0x0006, MOVIFB_SEW_RUN},        {0xFFF6, MOVIFB_SEW_RUN},
        {0x000E, MOVIFB_SEW_HOLD},       {0x0002, MOVIFB_SEW_STOP},
        {0x000A, MOVIFB_SEW_STOP},       {0x0000, MOVIFB_SEW_RAPID_STOP},
        {0x000C, MOVIFB_SEW_RAPID_STOP}, {0x0001, MOVIFB_SEW_INHIBIT},
        {0x0007, MOVIFB_SEW_INHIBIT},
    };
    FOR_EACH (i, cases) {
        assert_int_equal(movifb_sew_command_of(cases[i][0]), cases[i][1]);
    }
}

static void a_fault_takes_the_states_place_in_the_status_word(void **state)
{
    (void)state;
    uint8_t ready = MOVIFB_SEW_STATUS_READY | MOVIFB_SEW_STATUS_OUTPUTS_ENABLED;
    assert_int_equal(movifb_sew_status_word(ready, MOVIFB_SEW_STATE_NO_ENABLE, 0), 0x0206);
    assert_int_equal(movifb_sew_status_word(ready, MOVIFB_SEW_STATE_NO_ENABLE, 28), 0x1C26);
    assert_int_equal(movifb_sew_fault_of(0x1C26), 28);
    assert_int_equal(movifb_sew_fault_of(0x0407), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(messages_go_both_ways),
        cmocka_unit_test(errors_go_both_ways),
        cmocka_unit_test(a_result_without_a_code_takes_the_nearest),
        cmocka_unit_test(a_code_without_a_result_is_the_vendors),
        cmocka_unit_test(the_safest_request_of_a_control_word_wins),
        cmocka_unit_test(a_fault_takes_the_states_place_in_the_status_word),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
