/* The rules of docs/safety.md for a drive on each kind of RTU link, with masks and coils. */
#include "rtu_rig.h"

#define RUN       "0A 10 0004 0002 04 0006 05DC 35B0"
#define WRITTEN   "0A 10 0004 0002 0172"
#define READ      "0A 04 0004 0001 7170"
#define STATUS    "0A 04 02 0007 5D33"
#define ECHO      "0A 08 0000 A537 DBF6"
#define SET_BIT_3 "0A 16 0004 FFF7 0008 C655"
#define SET_SPEED "0A 06 0005 05DC 9A79"
#define START     "0A 06 0004 0006 4972"
#define STOP      "0A 06 0004 0000 C970"
#define LOST      "0000 0000, lost"

static rtu_link kind;
static rtu_rig *rig;

static int set_up(void **state)
{
    (void)state;
    rig = rtu_rig_prepare(kind);
    return 0;
}

static void run(void)
{
    rtu_start_drive();
    rtu_exchange(RUN, WRITTEN);
    expect_drive(&rig->drive, "online, 0006 05DC");
}

static void reconnect(void)
{
    movifb_modbus_server_close(rig->tcp, 0);
    assert_int_equal(movifb_modbus_server_open(rig->tcp), 0);
}

static void outputs_expire_whatever_else_the_master_sends(void **state)
{
    (void)state;
    run();
    for (int i = 0; i < 4; i++) {
        expect_drive(&rig->drive, "");
        rtu_exchange(READ, STATUS);
        rtu_exchange(ECHO, ECHO);
    }
    expect_drive(&rig->drive, LOST);
}

static void outputs_expire_if_only_the_drives_server_is_polled(void **state)
{
    (void)state;
    rig = rtu_rig_prepare(RTU_BY_SILENCE);
    run();
    uint32_t idle_us = movifb_modbus_rtu_poll(rig->serial);
    assert_in_range(idle_us, 1, 500000);
    rig->port.now_us += idle_us;
    movifb_modbus_rtu_poll(rig->serial);
    expect_drive(&rig->drive, LOST);
}

static void a_setting_lets_any_request_keep_them_alive(void **state)
{
    (void)state;
    static const char *const exchanges[][2] = {
        {READ, STATUS}, {ECHO, ECHO}, {"0A 11 C71C", "0A 91 01 FD92"}};
    rig->drive_config.any_request_keeps_alive = true;
    run();
    FOR_EACH (i, exchanges) {
        for (int round = 0; round < 200; round++) {
            rtu_exchange(exchanges[i][0], exchanges[i][1]);
        }
    }
    expect_drive(&rig->drive, "");
    for (int i = 0; i < 8; i++) {
        rtu_exchange("0B 03 0004 0001 C561", "");
    }
    rtu_exchange(READ, STATUS);
    expect_drive(&rig->drive, LOST);
}

static void a_broadcast_stops_the_motor(void **state)
{
    (void)state;
    run();
    rtu_exchange("00 06 0004 0000 C9DA", "");
    expect_drive(&rig->drive, "0000 05DC");
}

static void masks_and_coils_change_the_outputs_and_not_what_the_inputs_show(void **state)
{
    (void)state;
    run();
    rtu_exchange(SET_BIT_3, SET_BIT_3);
    rtu_exchange("0A 05 0001 0000 9D71", "0A 05 0001 0000 9D71");
    rtu_exchange("0A 0F 000F 0002 01 03 8B24", "0A 0F 000F 0002 E572");
    expect_drive(&rig->drive, "000E 05DC, 000C 05DC, 800C 05DD");
    rtu_exchange("0A 01 0000 0020 3CA9", "0A 01 04 0C80 DD05 DAFA");
    rtu_exchange("0A 02 0001 0013 697C", "0A 02 03 03 00 06 0937");
    rtu_exchange("0A 05 0020 FF00 8C8B", "0A 85 02 B293");
    rtu_exchange("0A 16 0104 0000 0001 8664", "0A 96 02 BFA3");
    expect_drive(&rig->drive, "");
}

static void they_revive_no_expired_words_even_if_poll_was_late(void **state)
{
    (void)state;
    static const char *const requests[] = {SET_BIT_3, "0A 05 0003 FF00 7D41"};
    FOR_EACH (i, requests) {
        run();
        rig->port.now_us += 500000;
        rtu_exchange(requests[i], requests[i]);
        expect_drive(&rig->drive, LOST ", online, 0008 0000");
    }
}

static void a_run_that_has_waited_through_a_loss_starts_nothing(void **state)
{
    (void)state;
    run();
    rtu_wait_us(600000);
    fake_port_age_input(&rig->port, 200000);
    rtu_exchange(RUN, "0A 90 06 BDC0");
    /* Nor do the bytes behind it in the queue make it younger. */
    fake_port_age_input(&rig->port, 260000);
    rtu_exchange("00 06 0004 0006 49D8"
                 "0B 03 C8 00*200 2FD6",
                 "");
    expect_drive(&rig->drive, LOST);
}

static void other_stations_traffic_does_not_make_a_write_old(void **state)
{
    (void)state;
    rtu_start_drive();
    for (int i = 0; i < 60; i++) {
        rtu_hear("0B 03 2000 0001 8F60");
        rtu_wait_us(5000);
        rtu_hear("0B 03 02 0012 A048");
        rtu_wait_us(5000);
    }
    rtu_exchange(RUN, WRITTEN);
    expect_drive(&rig->drive, "online, 0006 05DC");
}

static void listen_only_mode_gives_zeros_or_is_refused(void **state)
{
    (void)state;
    rig->drive_config.hold_outputs = true;
    run();
    rtu_exchange("0A 08 0002 0000 40B0", "0A 08 0002 0000 40B0");
    rtu_exchange("0A 08 0004 0000 A0B1", kind == RTU_OVER_TCP ? "0A 88 01 F602" : "");
    expect_drive(&rig->drive, kind == RTU_OVER_TCP ? "" : LOST);
}

static void a_block_is_finished_when_its_master_moves_on_or_hangs_up(void **state)
{
    (void)state;
    rig->drive.params.entries = (const movifb_param[]){
        {0x20, MOVIFB_FIELD(MOVIFB_U16, fake_values, presets[0]), .flags = MOVIFB_SETTING},
        {0x21, MOVIFB_FIELD(MOVIFB_U16, fake_values, presets[1]), .flags = MOVIFB_SETTING}};
    rig->drive.params.count = 2;
    run();
    rig->drive.store_result = MOVIFB_PENDING;
    rtu_exchange("0A 10 0020 0002 04 0001 0002 0492", "");
    if (kind == RTU_OVER_TCP) {
        reconnect();
    }
    rtu_exchange("0A 10 0004 0002 04 0000 0000 D778", WRITTEN);
    expect_drive(&rig->drive, "0000 0000");
    rtu_exchange("0A 06 0020 0009 497D", "0A 86 06 B3A0");
    for (int i = 0; i < 2; i++) {
        assert_true(movifb_access_complete(&rig->drive.held, MOVIFB_OK));
        rtu_wait_us(0);
    }
    rtu_exchange("0A 03 0020 0002 C4BA", "0A 03 04 0001 0002 90F2");
    assert_int_equal(rig->bank.partings, 1);
}

static void a_bad_drive_or_line_is_refused(void **state)
{
    (void)state;
    movifb_modbus_rtu_drive slave;
    rig->drive_config.line = NULL;
    assert_int_equal(movifb_modbus_rtu_drive_init(&slave, &rig->drive_config), MOVIFB_ERR_ADDRESS);
    rig->drive_config.drive = NULL;
    assert_int_equal(movifb_modbus_rtu_drive_init(&slave, &rig->drive_config), MOVIFB_ERR_DRIVE);
}

/* The request to slave 11 may be the head of a reply of 38 bytes. */
static void miss_a_stop(unsigned frames_behind_it)
{
    set_up(NULL);
    rig->drive_config.timeout_us = MOVIFB_MODBUS_NO_TIMEOUT;
    run();
    rtu_hear("0B 03 2100 0001 8E9C");
    rtu_hear("00 06 0004 0000 C9DA");
    for (unsigned i = 0; i < frames_behind_it; i++) {
        expect_drive(&rig->drive, "");
        rtu_hear("0B 03 0004 0001 C561");
    }
}

static void a_stop_that_looked_like_a_part_of_another_frame_gives_zeros(void **state)
{
    (void)state;
    miss_a_stop(1);
    rtu_wait_us(RTU_PAUSE_US);
    expect_drive(&rig->drive, LOST);
    miss_a_stop(3);
    expect_drive(&rig->drive, LOST);
}

static movifb_modbus_exception refuse_register_0x60(void *user, movifb_modbus_request *request,
                                                    uint16_t *words)
{
    (void)user;
    (void)words;
    return request->read_address == 0x60 ? MOVIFB_MODBUS_DEVICE_FAILURE : MOVIFB_MODBUS_PASS;
}

static void a_stop_beside_a_refused_read_gives_zeros_if_the_words_would_not_expire(void **state)
{
    (void)state;
    static const char *const exchanges[][2] = {
        {"0A 17 0050 0001 0004 0001 02 0000 4CE0", "0A 97 02 BE33"},
        {"0A 17 FFFF 0002 0004 0001 02 0000 0950", "0A 97 02 BE33"},
        {"0A 17 0004 007E 0004 0001 02 0000 4910", "0A 97 03 7FF3"},
        {"0A 17 0060 0001 0004 0001 02 0000 4C1F", "0A 97 04 3E31"}};
    FOR_EACH (i, exchanges) {
        for (int setting = 0; setting < 3; setting++) {
            set_up(NULL);
            rig->drive_config.on_request = refuse_register_0x60;
            rig->drive_config.any_request_keeps_alive = setting == 0;
            rig->drive_config.hold_outputs = setting == 1;
            rig->drive_config.timeout_us = setting == 2 ? MOVIFB_MODBUS_NO_TIMEOUT : 0;
            run();
            rtu_exchange(exchanges[i][0], exchanges[i][1]);
            expect_drive(&rig->drive, LOST);
        }
    }
}

static void a_refused_write_of_outputs_does_not_keep_them_alive(void **state)
{
    (void)state;
    static const char *const exchanges[][2] = {
        {"0A 10 0004 0003 06 0000 0000 0000 BDDE", "0A 90 02 BC03"},
        {"0A 0F 0000 0028 05 0000000000 E459", "0A 8F 02 B433"},
        {"0A 06 0004 0000 C970", "0A 86 01 F262"}};
    FOR_EACH (i, exchanges) {
        set_up(NULL);
        rig->drive_config.any_request_keeps_alive = true;
        rig->drive_config.no_single_writes = true;
        run();
        for (int round = 0; round < 8; round++) {
            rtu_exchange(exchanges[i][0], exchanges[i][1]);
        }
        expect_drive(&rig->drive, LOST);
    }
}

static void reads_that_are_12_s_apart_feed_a_timeout_of_30_s(void **state)
{
    (void)state;
    rig->drive_config.any_request_keeps_alive = true;
    rig->drive_config.timeout_us = 30000000;
    run();
    for (int round = 0; round < 6; round++) {
        rtu_wait_us(12000000);
        rtu_exchange(READ, STATUS);
    }
    expect_drive(&rig->drive, "");
    rtu_wait_us(30000000);
    expect_drive(&rig->drive, LOST);
}

static void a_word_whose_change_was_refused_expires_though_another_is_written(void **state)
{
    (void)state;
    run();
    rtu_exchange("0A 17 0050 0001 0004 0001 02 0000 4CE0", "0A 97 02 BE33");
    for (int round = 0; round < 6; round++) {
        rtu_exchange(SET_SPEED, SET_SPEED);
        expect_drive(&rig->drive, "0006 05DC");
    }
    rtu_wait_us(RTU_PAUSE_US);
    expect_drive(&rig->drive, LOST);
}

static movifb_modbus_exception take_coils(void *user, const movifb_modbus_request *request,
                                          uint8_t *bits)
{
    (void)user;
    return request->write_count == 1 && bits[0] == 1 ? MOVIFB_MODBUS_OK
                                                     : MOVIFB_MODBUS_ILLEGAL_VALUE;
}

static void the_applications_own_coils_keep_the_outputs_alive(void **state)
{
    (void)state;
    static const movifb_modbus_option own_coils = MOVIFB_MODBUS_BITS(NULL, take_coils);
    rig->drive_config.options = &own_coils;
    rig->drive_config.option_count = 1;
    rig->drive_config.any_request_keeps_alive = true;
    run();
    for (int round = 0; round < 20; round++) {
        rtu_exchange("0A 05 0001 FF00 DC81", "0A 05 0001 FF00 DC81");
    }
    expect_drive(&rig->drive, "");
}

static void a_missed_stop_gives_zeros_before_the_next_write_is_served(void **state)
{
    (void)state;
    kind = RTU_BY_LENGTH;
    miss_a_stop(1);
    rig->port.now_us += RTU_PAUSE_US;
    rtu_exchange(SET_SPEED, SET_SPEED);
    expect_drive(&rig->drive, LOST ", online, 0000 05DC");
}

static void a_stop_that_is_missed_on_a_new_connection_gives_zeros(void **state)
{
    (void)state;
    kind = RTU_OVER_TCP;
    set_up(NULL);
    rig->drive_config.timeout_us = MOVIFB_MODBUS_NO_TIMEOUT;
    run();
    reconnect();
    rtu_exchange("0B 03 2100 0001 8E9C  00 06 0004 0000 C9DA  0B 03 0004 0001 C561", "");
    expect_drive(&rig->drive, LOST);
}

static void a_client_that_the_hook_bars_cannot_stop_the_motor(void **state)
{
    (void)state;
    kind = RTU_OVER_TCP;
    set_up(NULL);
    rig->drive_config.timeout_us = MOVIFB_MODBUS_NO_TIMEOUT;
    rig->drive_config.on_request = refuse_register_0x60;
    run();
    reconnect();
    rtu_exchange("0A 17 0060 0001 0004 0001 02 0000 4C1F", "0A 97 04 3E31");
    expect_drive(&rig->drive, "");
}

static void reads_do_not_take_back_a_command_that_the_application_has_removed(void **state)
{
    (void)state;
    kind = RTU_OVER_TCP;
    set_up(NULL);
    rig->drive_config.any_request_keeps_alive = true;
    run();
    rig->tcp->favoured = MOVIFB_MODBUS_NO_CONNECTION;
    for (int round = 0; round < 8; round++) {
        rtu_exchange(READ, STATUS);
    }
    expect_drive(&rig->drive, LOST);
}

/* The master has given up on its start, and its stop is in the adapter when the reply leaves. */
static void let_a_stop_overtake_the_echo(void)
{
    rig = rtu_rig_prepare(RTU_BY_LENGTH);
    rig->line.hears_echo = true;
    rtu_start_drive();
    rtu_hear(START);
    rtu_wait_us(5000);
    rtu_expect(START);
    rtu_hear(STOP);
    expect_drive(&rig->drive, "online, 0006 0000, 0000 0000");
}

static void the_echo_of_a_start_does_not_undo_the_stop_that_came_ahead_of_it(void **state)
{
    (void)state;
    let_a_stop_overtake_the_echo();
    rtu_exchange(START, "");
    expect_drive(&rig->drive, LOST);

    let_a_stop_overtake_the_echo();
    rtu_wait_us(16000);
    rtu_expect(STOP);
    rtu_hear(START);
    rtu_wait_us(5000);
    rtu_expect("");
    expect_drive(&rig->drive, LOST);
}

static void a_later_echo_or_a_silence_shows_that_an_overtaken_echo_will_not_come(void **state)
{
    (void)state;
    for (int has_later_echo = 0; has_later_echo <= 1; has_later_echo++) {
        let_a_stop_overtake_the_echo();
        rtu_wait_us(has_later_echo ? 5000 : 2 * RTU_PAUSE_US);
        rtu_expect(STOP);
        rtu_hear(has_later_echo ? STOP : "");
        rtu_exchange(START, START);
        expect_drive(&rig->drive, "0006 0000");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(outputs_expire_whatever_else_the_master_sends, set_up),
        cmocka_unit_test_setup(a_setting_lets_any_request_keep_them_alive, set_up),
        cmocka_unit_test_setup(a_broadcast_stops_the_motor, set_up),
        cmocka_unit_test_setup(masks_and_coils_change_the_outputs_and_not_what_the_inputs_show,
                               set_up),
        cmocka_unit_test_setup(they_revive_no_expired_words_even_if_poll_was_late, set_up),
        cmocka_unit_test_setup(a_run_that_has_waited_through_a_loss_starts_nothing, set_up),
        cmocka_unit_test_setup(other_stations_traffic_does_not_make_a_write_old, set_up),
        cmocka_unit_test_setup(listen_only_mode_gives_zeros_or_is_refused, set_up),
        cmocka_unit_test_setup(a_block_is_finished_when_its_master_moves_on_or_hangs_up, set_up),
        cmocka_unit_test_setup(a_bad_drive_or_line_is_refused, set_up),
        cmocka_unit_test_setup(
            a_stop_beside_a_refused_read_gives_zeros_if_the_words_would_not_expire, set_up),
        cmocka_unit_test_setup(a_refused_write_of_outputs_does_not_keep_them_alive, set_up),
        cmocka_unit_test_setup(reads_that_are_12_s_apart_feed_a_timeout_of_30_s, set_up),
        cmocka_unit_test_setup(a_word_whose_change_was_refused_expires_though_another_is_written,
                               set_up),
        cmocka_unit_test_setup(the_applications_own_coils_keep_the_outputs_alive, set_up),
    };
    const struct CMUnitTest tests_by_length[] = {
        cmocka_unit_test(a_stop_that_looked_like_a_part_of_another_frame_gives_zeros),
    };
    const struct CMUnitTest tests_of_one_link[] = {
        cmocka_unit_test(outputs_expire_if_only_the_drives_server_is_polled),
        cmocka_unit_test(a_missed_stop_gives_zeros_before_the_next_write_is_served),
        cmocka_unit_test(a_stop_that_is_missed_on_a_new_connection_gives_zeros),
        cmocka_unit_test(the_echo_of_a_start_does_not_undo_the_stop_that_came_ahead_of_it),
        cmocka_unit_test(a_later_echo_or_a_silence_shows_that_an_overtaken_echo_will_not_come),
        cmocka_unit_test(a_client_that_the_hook_bars_cannot_stop_the_motor),
        cmocka_unit_test(reads_do_not_take_back_a_command_that_the_application_has_removed),
    };
    int failures = cmocka_run_group_tests(tests_of_one_link, NULL, NULL);
    for (kind = RTU_BY_SILENCE; kind != RTU_LINKS; kind++) {
        failures += cmocka_run_group_tests(tests, NULL, NULL);
    }
    for (kind = RTU_BY_LENGTH; kind != RTU_LINKS; kind++) {
        failures += cmocka_run_group_tests(tests_by_length, NULL, NULL);
    }
    return failures;
}
