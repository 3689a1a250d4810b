/* The DS47 executor, with no bus. */
#include <stdio.h>
#include <string.h>

#include "fake_drive.h"

#include "movifb/profidrive/ds47.h"

#define READ_RAMP  "01 01 00 01 10 00 2116 0000"
#define RAMP       "01 01 00 01 07 01 000007D0"
#define WRITE_RAMP "01 02 00 01 10 00 2116 0000 43 01 000009C4"

enum {
    ARRAY = 1,
    MIXED = 2,
    UNTYPED = 3
};

static fake_drive drive;
static movifb_ds47_config config;
static movifb_ds47 executor;
static uint32_t now_us, idle_us;
static uint8_t array[256];

static int start(void **state)
{
    (void)state;
    fake_drive_init(&drive);
    config = (movifb_ds47_config){.drive = &drive.drive};
    now_us = UINT32_MAX - 1000;
    assert_int_equal(movifb_ds47_init(DIRTY(executor), 1, &config), MOVIFB_OK);
    return 0;
}

/* A drive without a table: 256 bytes, an array of two types, and a value of none. */
static movifb_result serve_arrays(void *user, movifb_access *access)
{
    (void)user;
    if (access->service == MOVIFB_TRY_WRITE) {
        return MOVIFB_ERR_UNSUPPORTED;
    }
    if (access->service == MOVIFB_WRITE) {
        array[access->subindex] = (uint8_t)access->value;
    }
    access->value = array[access->subindex];
    if (access->index != UNTYPED) {
        access->type = access->index == MIXED && access->subindex != 0 ? MOVIFB_I8 : MOVIFB_U8;
    }
    return MOVIFB_OK;
}

static void poll_executor(void)
{
    idle_us = UINT32_MAX;
    movifb_ds47_poll(&executor, now_us, &idle_us);
}

static movifb_result submit(const char *request)
{
    hex_bytes wire = hex(request);
    movifb_result result = movifb_ds47_receive(&executor, wire.bytes, wire.count);
    poll_executor();
    return result;
}

static movifb_result try_to_collect(size_t room)
{
    uint8_t bytes[MOVIFB_DS47_MAX_BYTES];
    return movifb_ds47_collect(&executor, bytes, &room);
}

static void expect_response_at(place where, const char *response)
{
    uint8_t bytes[MOVIFB_DS47_MAX_BYTES];
    size_t length = sizeof bytes;
    poll_executor();
    assert_int_equal(movifb_ds47_collect(&executor, bytes, &length), MOVIFB_OK);
    assert_hex_at(where, bytes, length, response);
}

#define expect_response(response) expect_response_at(HERE, response)
#define exchange(request, response)                                                                \
    (assert_int_equal(submit(request), MOVIFB_OK), expect_response(response))

static const char *repeat(char *text, size_t size, const char *head, const char *part, int count)
{
    int used = snprintf(text, size, "%s", head);
    for (int i = 0; i < count; i++) {
        used += snprintf(text + used, size - (size_t)used, " %s", part);
    }
    return text;
}

static void values_are_read_in_their_own_types(void **state)
{
    (void)state;
    drive.values.speed = -2;
    exchange("FF 01 00 05 10 00 210D 0000 10 01 2134 0000 10 02 2135 0001 10 00 207E 0000 10 00 "
             "2116 0000",
             "FF 01 00 05 05 01 03 00 03 01 FFFB 06 02 0064 00C8 04 01 FFFFFFFE 07 01 000007D0");
}

static void a_change_takes_any_format_of_the_right_width_and_is_stored(void **state)
{
    (void)state;
    drive.is_inhibited = true;
    exchange("01 02 00 04 10 00 210D 0000 10 00 2134 0000 10 02 2135 0001 10 01 2116 0000"
             "41 01 0A 00 71 01 FC18 06 02 0001 0002 04 01 000009C4",
             "01 02 00 04");
    assert_true(drive.values.source == 10 && drive.values.trim == -1000 &&
                drive.values.ramp_ms == 2500);
    assert_words(drive.values.presets, 2, "0001 0002");
    assert_int_equal(drive.stores, 3);
}

static void each_parameter_has_its_own_outcome(void **state)
{
    (void)state;
    exchange("01 01 00 03 10 00 0001 0000 10 00 2134 0000 20 00 2135 0002",
             "01 81 00 03 44 01 0000 03 01 FFFB 06 01 0003");
    exchange("01 02 00 03 10 00 206C 0000 30 00 2134 0000 10 00 2134 0000 43 01 00000001 09 03 "
             "414243 00 42 01 0007",
             "01 82 00 03 44 01 0001 44 01 000F 40 00");
    assert_int_equal(drive.values.trim, 7);
}

static void a_refused_parameter_gets_its_number_and_changes_nothing(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"10 00 0001 0000 42 01 0000", "0000"},
        {"10 00 206C 0000 43 01 00000000", "0001"},
        {"10 00 2134 0000 42 01 03E9", "0002"},
        {"10 00 2134 0000 42 01 FC17", "0002"},
        {"10 00 2134 0001 42 01 0000", "0004"},
        {"10 00 2134 0100 42 01 0000", "0004"},
        {"10 02 2134 0000 42 02 0000 0000", "0004"},
        {"10 00 2135 0009 42 01 0000", "0003"},
        {"10 00 2135 0101 42 01 0000", "0003"},
        {"10 03 2135 0001 42 03 0001 0002 0003", "0003"},
        {"10 00 2134 0000 41 01 0000", "0005"},
        {"10 00 2134 0000 43 01 00000000", "0005"},
        {"10 00 2116 0000 08 01 00000000", "0005"},
        {"10 00 21A2 0000 01 01 0100", "0005"},
        {"10 00 2134 0000 44 01 0000", "0005"},
        {"10 00 210D 0000 41 01 0100", "0011"},
        {"11 00 2134 0000 42 01 0000", "0016"},
        {"10 EB 2134 0000 42 01 0000", "0016"},
        {"10 00 2134 0000 45 01 0000", "0017"},
        {"10 00 2134 0000 40 00", "0017"},
        {"10 02 2135 0001 42 01 0000", "0018"},
        {"10 00 2134 0000 42 00", "0018"},
    };
    FOR_EACH (i, cases) {
        char request[100];
        char response[100];
        exchange(repeat(request, sizeof request, "01 02 00 01", cases[i][0], 1),
                 repeat(response, sizeof response, "01 82 00 01 44 01", cases[i][1], 1));
    }
    exchange("01 02 02 01 10 00 2134 0000 42 01 0000", "01 82 02 01 44 01 0019");
    assert_int_equal(drive.changes, 0);
}

static void the_drives_other_refusals(void **state)
{
    (void)state;
    drive.access_result = MOVIFB_ERR_INVALID_VALUE;
    exchange(WRITE_RAMP, "01 82 00 01 44 01 0014");
    drive.access_result = MOVIFB_ERR_WRONG_STATE;
    exchange(WRITE_RAMP, "01 82 00 01 44 01 0011");
    drive.access_result = MOVIFB_OK;
    drive.store_result = MOVIFB_ERR_NOT_STORED;
    exchange(WRITE_RAMP, "01 82 00 01 44 01 0065");
    assert_int_equal(drive.values.ramp_ms, 2000);
}

static void an_unknown_format_fails_every_parameter(void **state)
{
    (void)state;
    exchange("01 02 00 02 10 00 2134 0000 10 00 2116 0000 42 01 0001 99 01 00000001",
             "01 82 00 02 44 01 0017 44 01 0017");
    assert_int_equal(drive.accesses, 0);
}

static void a_malformed_request_changes_nothing(void **state)
{
    (void)state;
    static const char *const cases[] = {
        "00 01 00 01 10 00 2116 0000",
        "01 00 00 01 10 00 2116 0000",
        "01 03 00 01 10 00 2116 0000",
        "01 81 00 01 10 00 2116 0000",
        "01 01 00 00",
        "01 01 00 28 10*236",
        "01 01 00 01 10*237",
        "01 01 00 01 10 00 2116 0000 00",
        "01 02 00 01 10 00 2134 0000 42 01 0001 0000",
        "01 02 00 01 10 00 21A2 0000 41 01 01",
        "01 02 00 01 10 00 2134 0000 43 FF 0001",
    };
    assert_int_equal(submit(READ_RAMP), MOVIFB_OK);
    FOR_EACH (i, cases) {
        assert_int_equal(submit(cases[i]), MOVIFB_ERR_MALFORMED);
    }
    hex_bytes whole = hex("01 02 00 02 10 00 2134 0000 10 00 2116 0000 42 01 0001 43 01 00000001");
    for (size_t length = 0; length < whole.count; length++) {
        assert_int_equal(movifb_ds47_receive(&executor, whole.bytes, length), MOVIFB_ERR_MALFORMED);
    }
    expect_response(RAMP);
    assert_int_equal(drive.changes, 0);
}

static void a_response_is_collected_once_and_whole(void **state)
{
    (void)state;
    assert_int_equal(try_to_collect(240), MOVIFB_ERR_WRONG_STATE);
    submit("02 01 00 01 10 00 2134 0000");
    submit(READ_RAMP);
    assert_int_equal(try_to_collect(9), MOVIFB_ERR_MEMORY);
    expect_response(RAMP);
    assert_int_equal(try_to_collect(240), MOVIFB_ERR_WRONG_STATE);
}

static void the_fullest_requests_and_responses_fit(void **state)
{
    (void)state;
    char request[800];
    char response[800];
    exchange(repeat(request, sizeof request, "01 01 00 27", "10 00 2116 0000", 39),
             repeat(response, sizeof response, "01 01 00 27", "07 01 000007D0", 39));
    drive.drive.access = serve_arrays;
    memset(array, 0x11, sizeof array);
    exchange("01 02 00 01 10 E4 0001 0000 41 E4 22*228", "01 02 00 01");
    exchange("01 01 00 01 10 EA 0001 0000", "01 01 00 01 05 EA 22*228 11*6");
    exchange("01 01 00 02 10 E3 0001 0000 10 00 0003 00FF",
             "01 01 00 02 05 E3 22*227 00 43 01 00000011");
    exchange("01 01 00 02 10 E5 0001 0000 10 00 0001 0000", "01 81 00 02 44 01 0015 05 01 22 00");
    exchange("01 01 00 02 10 02 0001 00FE 10 02 0001 00FF", "01 81 00 02 05 02 1111 44 01 0003");
    exchange("01 01 00 01 10 02 0002 0000", "01 81 00 01 44 01 0005");
}

static void a_fixed_format_never_cuts_a_value(void **state)
{
    (void)state;
    config.format = MOVIFB_DS47_WORD;
    exchange("01 01 00 02 10 00 2134 0000 10 00 206C 0000", "01 81 00 02 42 01 FFFB 44 01 0005");
    exchange("01 02 00 01 10 00 2134 0000 03 01 0001", "01 82 00 01 44 01 0005");
    config.format = MOVIFB_DS47_DOUBLE_WORD;
    exchange("01 02 00 01 10 00 2134 0000 43 01 00010001", "01 82 00 01 44 01 0002");
    exchange("01 02 00 01 10 00 2134 0000 43 01 FFFFFFFE", "01 02 00 01");
    exchange("01 01 00 01 10 00 2134 0000", "01 01 00 01 43 01 FFFFFFFE");
}

static void a_slow_drive_is_asked_one_element_at_a_time(void **state)
{
    (void)state;
    drive.access_result = MOVIFB_PENDING;
    submit("01 01 00 02 10 02 2135 0001 10 00 2134 0000");
    for (int i = 0; i < 3; i++) {
        assert_int_equal(idle_us, 1000000);
        assert_int_equal(try_to_collect(240), MOVIFB_PENDING);
        assert_int_equal(submit(READ_RAMP), MOVIFB_ERR_BUSY);
        assert_true(fake_drive_finish(&drive));
        poll_executor();
    }
    expect_response("01 01 00 02 06 02 0064 00C8 03 01 FFFB");
}

static void a_change_is_confirmed_after_its_store(void **state)
{
    (void)state;
    drive.store_result = MOVIFB_PENDING;
    submit(WRITE_RAMP);
    assert_int_equal(try_to_collect(240), MOVIFB_PENDING);
    assert_true(movifb_access_complete(&drive.held, MOVIFB_OK));
    expect_response("01 02 00 01");
    assert_int_equal(drive.values.ramp_ms, 2500);
}

static void a_late_answer_lands_on_no_other_request(void **state)
{
    (void)state;
    drive.access_result = MOVIFB_PENDING;
    submit(READ_RAMP);
    now_us += 1000000;
    expect_response("01 81 00 01 44 01 0065");
    assert_false(fake_drive_finish(&drive));
    submit("02 01 00 01 10 00 2134 0000");
    movifb_access cancelled = drive.held;
    movifb_ds47_cancel(&executor);
    assert_int_equal(try_to_collect(240), MOVIFB_ERR_WRONG_STATE);
    submit(READ_RAMP);
    assert_false(movifb_access_complete(&cancelled, MOVIFB_OK));
    assert_true(fake_drive_finish(&drive));
    expect_response(RAMP);
}

static bool any_attribute_reads(uint8_t attribute, uint8_t *service)
{
    (void)attribute;
    *service = MOVIFB_READ;
    return true;
}

static void init_names_what_is_wrong(void **state)
{
    (void)state;
    static const movifb_ds47_config bad_settings[] = {
        {.drive = &drive.drive, .max_parameters = 40},
        {.drive = &drive.drive, .format = MOVIFB_DS47_BYTE},
        {.drive = &drive.drive, .vendor_service = any_attribute_reads, .vendor_id = 0x01},
        {.drive = &drive.drive, .vendor_service = any_attribute_reads, .vendor_id = 0x02},
        {.drive = &drive.drive, .vendor_service = any_attribute_reads, .vendor_id = 0x80},
    };
    FOR_EACH (i, bad_settings) {
        assert_int_equal(movifb_ds47_init(&executor, 1, &bad_settings[i]), MOVIFB_ERR_SETTING);
    }
    config.max_parameters = 39;
    assert_int_equal(movifb_ds47_init(&executor, 1, &config), MOVIFB_OK);
    config.vendor_id = 0x40;
    assert_int_equal(movifb_ds47_init(&executor, 1, &config), MOVIFB_ERR_DRIVE);
    config = (movifb_ds47_config){0};
    assert_int_equal(movifb_ds47_init(&executor, 1, &config), MOVIFB_ERR_DRIVE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(values_are_read_in_their_own_types, start),
        cmocka_unit_test_setup(a_change_takes_any_format_of_the_right_width_and_is_stored, start),
        cmocka_unit_test_setup(each_parameter_has_its_own_outcome, start),
        cmocka_unit_test_setup(a_refused_parameter_gets_its_number_and_changes_nothing, start),
        cmocka_unit_test_setup(the_drives_other_refusals, start),
        cmocka_unit_test_setup(an_unknown_format_fails_every_parameter, start),
        cmocka_unit_test_setup(a_malformed_request_changes_nothing, start),
        cmocka_unit_test_setup(a_response_is_collected_once_and_whole, start),
        cmocka_unit_test_setup(the_fullest_requests_and_responses_fit, start),
        cmocka_unit_test_setup(a_fixed_format_never_cuts_a_value, start),
        cmocka_unit_test_setup(a_slow_drive_is_asked_one_element_at_a_time, start),
        cmocka_unit_test_setup(a_change_is_confirmed_after_its_store, start),
        cmocka_unit_test_setup(a_late_answer_lands_on_no_other_request, start),
        cmocka_unit_test_setup(init_names_what_is_wrong, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
