#include <string.h>

#include "fake_drive.h"
#include "modbus_master.h"

#include "movifb/devices/dfe11b.h"

#define RUN         "10 0004 0002 04 0006 05DC"
#define RUN_REPLY   "10 0004 0002"
#define EIGHT_ZEROS " 0000 0000 0000 0000 0000 0000 0000 0000"
#define LOST        "0000 0000" EIGHT_ZEROS ", lost"

#define BASIC_OBJECTS                                                                              \
    "00 0D 5345572D4555524F4452495645 01 13 4D4458363142303030382D3541332D342D3030 "               \
    "02 0C 3832332035363820302E3130"

#define exchange(request, reply)            modbus_exchange(&master, 0, request, reply)
#define exchange_on(client, request, reply) modbus_exchange(&master, client, request, reply)

static modbus_master master;
static fake_drive fake;
static movifb_dfe11b card;
static movifb_dfe11b_config config;

static size_t receive(uint8_t connection, const uint8_t *bytes, size_t count)
{
    return movifb_dfe11b_receive(&card, connection, bytes, count);
}

static uint32_t poll_card(void)
{
    return movifb_dfe11b_poll(&card);
}

static uint8_t open_client(void)
{
    return movifb_modbus_server_open(&card.slave.server);
}

static void reconnect(uint8_t client)
{
    movifb_modbus_server_close(&card.slave.server, client);
    assert_int_equal(open_client(), client);
}

static void start(void)
{
    assert_int_equal(movifb_dfe11b_init(DIRTY(card), &config), MOVIFB_OK);
    for (uint8_t client = 0; client < 8; client++) {
        assert_int_equal(open_client(), client);
    }
}

static int set_up(void **state)
{
    (void)state;
    modbus_master_init(&master, receive, poll_card);
    fake_drive_init(&fake);
    fake_drive_set_inputs(&fake, "0206 0000 0000 0004 0005 0006 0007 0008 0009 000A");
    config = (movifb_dfe11b_config){.port = &master.port.port, .drive = &fake.drive};
    start();
    return 0;
}

static void run_motor(void)
{
    exchange(RUN, RUN_REPLY);
    expect_drive(&fake, "online, 0006 05DC" EIGHT_ZEROS);
}

static void answers_the_manuals_examples(void **state)
{
    (void)state;
    exchange("03 0004 0003", "03 06 0206 0000 0000");
    exchange("10 0004 0003 06 0006 0000 0000", "10 0004 0003");
    exchange("17 0004 0003 0004 0003 06 0006 0000 0000", "17 06 0206 0000 0000");
    expect_drive(&fake, "online, 0006 0000" EIGHT_ZEROS ", 0006 0000" EIGHT_ZEROS);
    exchange("10 0200 0004 08 3100 206C 0000 0000", "10 0200 0004");
    exchange("03 0200 0004", "03 08 3100 206C 3191 41CF");
}

static void identifies_itself(void **state)
{
    (void)state;
    exchange("2B 0E 01 00", "2B 0E 01 02 00 00 03 " BASIC_OBJECTS);
    exchange("2B 0E 02 00", "2B 0E 02 02 00 00 06 " BASIC_OBJECTS
                            " 03 0A 7777772E7365772E6465 04 09 4D4F56494452495645 05 01 42");
    exchange("2B 0E 03 00", "AB 03");
    exchange("2B 0E 04 00", "AB 03");
    exchange("2B 0E 01 01", "AB 02");
}

static void another_identity_must_fit_one_reply(void **state)
{
    (void)state;
    char text[243] = {0};
    const movifb_modbus_object objects[] = {{0, "A"}, {1, text}};
    config.identity = (movifb_modbus_identity){.objects = objects, .count = 2, .conformity = 1};
    memset(text, 'B', 241);
    start();
    exchange("2B 0E 01 00", "2B 0E 01 01 00 00 02 000141 01 F1 42*241");
    text[241] = 'B';
    assert_int_equal(movifb_dfe11b_init(&card, &config), MOVIFB_ERR_IDENTITY);
    config.drive = NULL;
    assert_int_equal(movifb_dfe11b_init(&card, &config), MOVIFB_ERR_DRIVE);
}

static void any_run_inside_a_block_is_served(void **state)
{
    (void)state;
    run_motor();
    exchange("10 000C 0002 04 AAAA BBBB", "10 000C 0002");
    expect_drive(&fake, "0006 05DC 0000 0000 0000 0000 0000 0000 AAAA BBBB");
    exchange("03 000D 0001", "03 02 000A");
    exchange("03 010D 0001", "03 02 BBBB");
    exchange("03 0104 000A", "03 14 0006 05DC 00*12 AAAA BBBB");
    exchange("03 0100 000A", "03 14 0006 05DC 00*12 AAAA BBBB");
}

static void mirror_outputs(void *user, const uint16_t *words, size_t count)
{
    memcpy(((fake_drive *)user)->inputs, words, count * sizeof *words);
}

static void function_23_writes_first(void **state)
{
    (void)state;
    fake.drive.set_outputs = mirror_outputs;
    exchange("17 0004 000A 0004 000A 14 0102 77*16 0304", "17 14 0102 77*16 0304");
}

static void a_bad_request_gets_its_exception_and_changes_nothing(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"04 0004 0001", "84 01"},
        {"06 0004 0006", "86 01"},
        {"16 0004 0000 0006", "96 01"},
        {"04 0004 0001", "84 01"},
        {"08 0000 0000", "88 01"},
        {"03 0300 0000", "83 03"},
        {"03 0004 007E", "83 03"},
        {"10 0004 0002 02 BEEF", "90 03"},
        {"10 0300 0001 02 BEEF 00", "90 03"},
        {"17 0004 0001 0004 0000 00", "97 03"},
        {"03 0003 0002", "83 02"},
        {"03 000E 0001", "83 02"},
        {"03 0004 000B", "83 02"},
        {"03 0100 000B", "83 02"},
        {"03 0101 0001", "83 02"},
        {"03 010D 0002", "83 02"},
        {"03 206C 0002", "83 02"},
        {"10 000D 0002 04 0006 0006", "90 02"},
        {"10 0004 007B F6 06*246", "90 02"},
        {"10 0100 0001 02 0006", "90 02"},
        {"10 0104 0001 02 0006", "90 02"},
        {"17 0004 0002 0004 0001 02 0006", "97 02"},
        {"17 0005 0001 0005 0001 02 0006", "97 02"},
        {"17 0004 0001 0005 0001 02 0006", "97 02"},
        {"17 0104 0001 0004 0001 02 0006", "97 02"},
        {"17 0004 000B 0004 000B 16 06*22", "97 02"},
        {"03 0200 0003", "83 02"},
        {"03 0201 0004", "83 02"},
        {"10 0200 0005 0A 3200 2116 0000 0001 0000", "90 02"},
        {"17 0200 0003 0200 0004 08 3200 2116 0000 0001", "97 02"},
        {"17 0004 0004 0200 0004 08 3200 2116 0000 0001", "97 02"},
        {"17 0200 0004 0004 0004 08 0006 0000 0000 0000", "97 02"},
    };
    FOR_EACH (i, cases) {
        exchange(cases[i][0], cases[i][1]);
    }
    expect_drive(&fake, "");
    assert_int_equal(fake.changes, 0);
    run_motor();
}

static void another_unit_is_refused_unless_any_is_allowed(void **state)
{
    (void)state;
    master.unit = 1;
    exchange(RUN, "90 0A");
    master.unit = 0;
    run_motor();
    config.any_unit = true;
    start();
    master.unit = 1;
    run_motor();
}

static void only_a_failed_write_through_function_16_is_an_exception(void **state)
{
    (void)state;
    exchange("10 0200 0004 08 3200 2116 001E 8481", "90 04");
    exchange("03 0200 0004", "03 08 B200 2116 0800 0015");
    exchange("10 0200 0004 08 1300 2116 0000 0001", "90 04");
    exchange("17 0200 0004 0200 0004 08 3200 206C 0000 0001", "17 08 B200 206C 0800 0012");
    exchange("10 0200 0004 08 3101 2135 0000 0000", "10 0200 0004");
    exchange("03 0200 0004", "03 08 B101 2135 0505 0000");
}

static void each_client_reads_its_own_result_or_else_the_latest(void **state)
{
    (void)state;
    exchange_on(2, "03 0200 0004", "03 08 0000 0000 0000 0000");
    exchange_on(0, "10 0200 0004 08 3100 206C 0000 0000", "10 0200 0004");
    exchange_on(1, "10 0200 0004 08 3100 2116 0000 0000", "10 0200 0004");
    exchange_on(0, "03 0200 0004", "03 08 3100 206C 3191 41CF");
    exchange_on(2, "03 0200 0004", "03 08 3100 2116 0000 07D0");
    reconnect(0);
    exchange_on(0, "03 0200 0004", "03 08 3100 2116 0000 07D0");
}

static void a_slow_service_is_answered_after_it_has_run(void **state)
{
    (void)state;
    fake.store_result = MOVIFB_PENDING;
    modbus_send(&master, 1, "10 0200 0004 08 3200 2116 0000 09C4");
    assert_int_equal(modbus_wait_us(&master, 100), 1000);
    run_motor();
    exchange_on(2, "17 0200 0004 0200 0004 08 3100 2116 0000 0000", "17 08 3100 2116 0000 07D0");
    assert_true(movifb_access_complete(&fake.held, MOVIFB_OK));
    modbus_wait_us(&master, 0);
    modbus_expect(&master, 1, "10 0200 0004");
    assert_true(fake.values.ramp_ms == 2500 && fake.stores == 1);
}

static void a_slow_service_never_answers_the_next_client_or_waits_for_ever(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_PENDING;
    modbus_send(&master, 1, "17 0200 0004 0200 0004 08 3100 2116 0000 0000");
    movifb_access older = fake.held;
    reconnect(1);
    modbus_send(&master, 1, "17 0200 0004 0200 0004 08 3100 206C 0000 0000");
    assert_false(movifb_access_complete(&older, MOVIFB_OK));
    modbus_wait_us(&master, 1000000);
    modbus_expect(&master, 1, "17 08 B100 206C 0502 0000");
}

static void the_first_writer_commands_until_it_closes_or_times_out(void **state)
{
    (void)state;
    run_motor();
    exchange_on(1, RUN, "90 06");
    exchange_on(1, "17 0004 0001 0004 0001 02 0000", "97 06");
    exchange_on(1, "03 0104 0002", "03 04 0006 05DC");
    exchange_on(1, "10 0200 0004 08 3200 2116 0000 09C4", "10 0200 0004");
    expect_drive(&fake, "");
    reconnect(0);
    exchange_on(1, RUN, RUN_REPLY);
    exchange_on(0, RUN, "90 06");
    modbus_wait_us(&master, 500000);
    exchange_on(0, RUN, RUN_REPLY);
}

static void a_ninth_client_replaces_a_silent_one_that_does_not_command(void **state)
{
    (void)state;
    fake.values.timeout_ms = 60000;
    run_motor();
    modbus_wait_s(&master, 9);
    exchange("03 0004 0001", "03 02 0206");
    exchange_on(1, "03 0004 0001", "03 02 0206");
    assert_int_equal(open_client(), MOVIFB_MODBUS_NO_CONNECTION);
    modbus_wait_s(&master, 1);
    assert_int_equal(open_client(), 2);
    assert_int_equal(master.port.closed, 1U << 2);
}

static void only_output_writes_arm_and_feed_the_timeout(void **state)
{
    (void)state;
    exchange("03 0004 0001", "03 02 0206");
    modbus_wait_s(&master, 100);
    run_motor();
    modbus_wait_us(&master, 499999);
    exchange("17 0004 0001 0004 0001 02 0006", "17 02 0206");
    fake_drive_forget(&fake);
    assert_int_equal(modbus_wait_us(&master, 499999), 1);
    exchange("03 0004 0001", "03 02 0206");
    exchange("10 0200 0004 08 3100 206C 0000 0000", "10 0200 0004");
    exchange("10 0004 0002 02 0006", "90 03");
    exchange_on(1, RUN, "90 06");
    modbus_wait_us(&master, 1);
    modbus_wait_s(&master, 100);
    expect_drive(&fake, LOST);
    exchange("03 0104 0002", "03 04 0000 0000");
}

static void the_motor_stops_whatever_became_of_its_master(void **state)
{
    (void)state;
    run_motor();
    reconnect(0);
    modbus_wait_us(&master, 500000);
    expect_drive(&fake, LOST);

    run_motor();
    modbus_offer(&master, 0, "0001 0000 000B FF 10 0004");
    modbus_wait_us(&master, 500000);
    expect_drive(&fake, LOST);

    master.port.blocked = 1U << 1;
    modbus_send(&master, 1, RUN);
    fake_drive_forget(&fake);
    modbus_wait_us(&master, 500000);
    expect_drive(&fake, LOST);
}

static void p819_takes_effect_at_once(void **state)
{
    (void)state;
    run_motor();
    exchange("10 0200 0004 08 3300 219E 0009 EB0F", "10 0200 0004");
    modbus_wait_s(&master, 649);
    assert_int_equal(modbus_wait_us(&master, 0), 999000);
    expect_drive(&fake, "");
    fake.values.timeout_ms = 100;
    assert_int_equal(modbus_wait_us(&master, 0), 100000);
    modbus_wait_us(&master, 100000);
    expect_drive(&fake, LOST);
}

static void with_the_timeout_off_command_lapses_after_10_s(void **state)
{
    static const uint32_t off_ms[] = {0, 650000};
    FOR_EACH (i, off_ms) {
        set_up(state);
        fake.values.timeout_ms = off_ms[i];
        run_motor();
        modbus_wait_us(&master, 9999999);
        exchange_on(1, RUN, "90 06");
        modbus_wait_us(&master, 1);
        exchange_on(1, "10 0004 0001 02 0002", "10 0004 0001");
        modbus_wait_s(&master, 5000);
        expect_drive(&fake, "0002 05DC" EIGHT_ZEROS);
    }
}

static void only_p831_at_0_or_1_holds_the_outputs(void **state)
{
    for (uint8_t reaction = 0; reaction <= 7; reaction++) {
        set_up(state);
        fake.values.reaction = reaction;
        run_motor();
        modbus_wait_us(&master, 500000);
        expect_drive(&fake, reaction <= 1 ? "lost" : LOST);
    }
}

static void a_function_23_that_the_card_refuses_ends_a_hold_if_it_differs(void **state)
{
    (void)state;
    fake.values.reaction = 0;
    run_motor();
    modbus_wait_us(&master, 500000);
    exchange("17 0004 0003 0004 0002 04 0006 05DC", "97 02");
    expect_drive(&fake, "lost");
    exchange("17 0004 0003 0004 0002 04 0000 0000", "97 02");
    expect_drive(&fake, LOST);
}

static void a_drive_without_p819_and_p831_stops_after_500_ms(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_ERR_NO_INDEX;
    run_motor();
    assert_int_equal(modbus_wait_us(&master, 499999), 1);
    modbus_wait_us(&master, 1);
    expect_drive(&fake, LOST);
}

static void a_busy_drive_keeps_its_timeout(void **state)
{
    (void)state;
    fake.values.timeout_ms = 100;
    run_motor();
    fake.access_result = MOVIFB_ERR_BUSY;
    modbus_wait_us(&master, 100000);
    expect_drive(&fake, LOST);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(answers_the_manuals_examples, set_up),
        cmocka_unit_test_setup(identifies_itself, set_up),
        cmocka_unit_test_setup(another_identity_must_fit_one_reply, set_up),
        cmocka_unit_test_setup(any_run_inside_a_block_is_served, set_up),
        cmocka_unit_test_setup(function_23_writes_first, set_up),
        cmocka_unit_test_setup(a_bad_request_gets_its_exception_and_changes_nothing, set_up),
        cmocka_unit_test_setup(another_unit_is_refused_unless_any_is_allowed, set_up),
        cmocka_unit_test_setup(only_a_failed_write_through_function_16_is_an_exception, set_up),
        cmocka_unit_test_setup(each_client_reads_its_own_result_or_else_the_latest, set_up),
        cmocka_unit_test_setup(a_slow_service_is_answered_after_it_has_run, set_up),
        cmocka_unit_test_setup(a_slow_service_never_answers_the_next_client_or_waits_for_ever,
                               set_up),
        cmocka_unit_test_setup(the_first_writer_commands_until_it_closes_or_times_out, set_up),
        cmocka_unit_test_setup(a_ninth_client_replaces_a_silent_one_that_does_not_command, set_up),
        cmocka_unit_test_setup(only_output_writes_arm_and_feed_the_timeout, set_up),
        cmocka_unit_test_setup(the_motor_stops_whatever_became_of_its_master, set_up),
        cmocka_unit_test_setup(p819_takes_effect_at_once, set_up),
        cmocka_unit_test_setup(with_the_timeout_off_command_lapses_after_10_s, set_up),
        cmocka_unit_test_setup(only_p831_at_0_or_1_holds_the_outputs, set_up),
        cmocka_unit_test_setup(a_function_23_that_the_card_refuses_ends_a_hold_if_it_differs,
                               set_up),
        cmocka_unit_test_setup(a_drive_without_p819_and_p831_stops_after_500_ms, set_up),
        cmocka_unit_test_setup(a_busy_drive_keeps_its_timeout, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
