/* Which client commands the drive, and for how long its outputs stay in force. */
#include "modbus_rig.h"

#define exchange(connection, request, reply) modbus_exchange(master, connection, request, reply)
#define write_control(connection, word)      exchange(connection, "10 0004 0001 02" word, "10 0004 0001")
#define write_speed(connection, word)        exchange(connection, "10 0005 0001 02" word, "10 0005 0001")

static modbus_rig *rig;
static modbus_master *master;

static int set_up(void **state)
{
    (void)state;
    rig = modbus_rig_prepare();
    master = &rig->master;
    return 0;
}

static void expect_loss_after(uint32_t time_us)
{
    fake_drive_forget(&rig->drive);
    modbus_wait_us(master, time_us - 1);
    expect_drive(&rig->drive, "");
    modbus_wait_us(master, 1);
    expect_drive(&rig->drive, MODBUS_LOST);
}

static void reconnect(void)
{
    movifb_modbus_server_close(&rig->slave.server, 0);
    assert_int_equal(movifb_modbus_server_open(&rig->slave.server), 0);
}

static void a_changed_timeout_starts_anew(void **state)
{
    (void)state;
    modbus_rig_run(rig);
    modbus_wait_us(master, 400000);
    rig->config.timeout_us = 200000;
    assert_int_equal(modbus_wait_us(master, 0), 200000);
    expect_loss_after(200000);
}

static void a_timeout_that_is_turned_on_watches_a_running_motor(void **state)
{
    (void)state;
    rig->config.timeout_us = MOVIFB_MODBUS_NO_TIMEOUT;
    modbus_rig_run(rig);
    modbus_wait_s(master, 60);
    rig->config.timeout_us = 200000;
    modbus_wait_us(master, 0);
    expect_drive(&rig->drive, "");
    expect_loss_after(200000);
}

static void a_hold_that_is_withdrawn_gives_zeros(void **state)
{
    (void)state;
    rig->config.hold_outputs = true;
    modbus_rig_run(rig);
    modbus_wait_s(master, 1);
    expect_drive(&rig->drive, "lost");
    rig->config.hold_outputs = false;
    modbus_wait_us(master, 0);
    expect_drive(&rig->drive, MODBUS_LOST);
}

static void reading_keeps_the_command_but_not_the_outputs(void **state)
{
    (void)state;
    rig->config.timeout_us = 30000000;
    modbus_rig_run(rig);
    for (unsigned round = 0; round < 3; round++) {
        modbus_wait_s(master, 9);
        exchange(0, MODBUS_READ, MODBUS_STATUS);
        exchange(1, MODBUS_STOP, MODBUS_BUSY);
    }
    expect_loss_after(3000000);
}

static void without_a_timeout_only_writing_keeps_the_command(void **state)
{
    (void)state;
    rig->config.timeout_us = MOVIFB_MODBUS_NO_TIMEOUT;
    modbus_rig_run(rig);
    modbus_wait_s(master, 9);
    exchange(0, MODBUS_READ, MODBUS_STATUS);
    exchange(1, MODBUS_STOP, MODBUS_BUSY);
    modbus_wait_s(master, 1);
    exchange(1, MODBUS_STOP, MODBUS_WRITTEN);
    exchange(0, MODBUS_RUN, MODBUS_BUSY);
    expect_drive(&rig->drive, "0000 0000");
}

static void a_client_keeps_all_its_own_words_alive_by_writing_one(void **state)
{
    (void)state;
    modbus_rig_run(rig);
    for (unsigned round = 0; round < 3; round++) {
        modbus_wait_us(master, 400000);
        write_speed(0, "0100");
        expect_drive(&rig->drive, "0006 0100");
    }
    expect_loss_after(500000);
}

static void a_word_left_by_another_connection_expires(void **state)
{
    (void)state;
    modbus_rig_run(rig);
    reconnect();
    for (unsigned round = 0; round < 2; round++) {
        modbus_wait_us(master, 200000);
        write_speed(0, "0100");
        expect_drive(&rig->drive, "0006 0100");
    }
    expect_loss_after(100000);
}

static void a_word_that_is_written_again_is_the_new_connections(void **state)
{
    (void)state;
    modbus_rig_run(rig);
    reconnect();
    modbus_wait_us(master, 200000);
    write_speed(0, "0100");
    modbus_wait_us(master, 200000);
    write_control(0, "0006");
    expect_loss_after(500000);
}

static void with_a_connection_for_each_word_the_oldest_word_counts(void **state)
{
    (void)state;
    modbus_rig_run(rig);
    for (unsigned round = 0; round < 4; round++) {
        modbus_wait_us(master, 100000);
        reconnect();
        write_control(0, "0006");
        modbus_wait_us(master, 100000);
        reconnect();
        write_speed(0, "05DC");
        expect_drive(&rig->drive, "0006 05DC, 0006 05DC");
    }
    expect_loss_after(400000);
}

static void a_new_client_adopts_the_words_that_are_held(void **state)
{
    (void)state;
    rig->config.hold_outputs = true;
    modbus_rig_run(rig);
    modbus_wait_s(master, 1);
    write_speed(1, "0100");
    modbus_wait_us(master, 499999);
    write_speed(1, "0200");
    expect_drive(&rig->drive, "lost, online, 0006 0100, 0006 0200");
    modbus_wait_us(master, 499999);
    expect_drive(&rig->drive, "");
    modbus_wait_us(master, 1);
    expect_drive(&rig->drive, "lost");
}

static void an_adopted_word_ends_with_the_choice_to_hold_unless_it_was_written(void **state)
{
    (void)state;
    rig->config.hold_outputs = true;
    modbus_rig_run(rig);
    modbus_wait_s(master, 1);
    write_speed(1, "0100");
    expect_drive(&rig->drive, "lost, online, 0006 0100");
    rig->config.hold_outputs = false;
    modbus_wait_us(master, 0);
    expect_drive(&rig->drive, MODBUS_LOST);

    rig->config.hold_outputs = true;
    modbus_rig_run(rig);
    modbus_wait_s(master, 1);
    exchange(1, "10 0004 0002 04 0006 0100", "10 0004 0002");
    rig->config.hold_outputs = false;
    modbus_wait_us(master, 0);
    expect_drive(&rig->drive, "lost, online, 0006 0100");
}

static void a_stalled_frame_ends_a_hold_since_a_stop_may_be_behind_it(void **state)
{
    (void)state;
    rig->config.hold_outputs = true;
    modbus_rig_run(rig);
    modbus_offer(master, 0, "0001 0000 000B FF 10 0004");
    modbus_wait_us(master, 999999);
    expect_drive(&rig->drive, "lost");
    modbus_wait_us(master, 1);
    expect_drive(&rig->drive, MODBUS_LOST);
}

static void a_stop_behind_a_stalled_frame_does_not_wait_for_a_long_timeout(void **state)
{
    (void)state;
    rig->config.timeout_us = 30000000;
    modbus_rig_run(rig);
    modbus_offer(master, 0, "0001 0000 000B FF 10 0004");
    expect_loss_after(1000000);
}

static void a_request_that_is_read_late_is_no_new_sign_of_life(void **state)
{
    (void)state;
    rig->config.timeout_us = 30000000;
    modbus_rig_run(rig);
    master->port.now_us += 10000000;
    fake_port_age_input(&master->port, 10000000);
    modbus_offer(master, 0, "0001 0000 0006 FF 03 0004 0001");
    assert_int_equal(fake_port_take(&master->port, HERE).connection, 0);
    fake_port_age_input(&master->port, 0);
    write_control(1, "0000");
}

static void pollers_yield_their_places_in_turn_while_nobody_commands(void **state)
{
    (void)state;
    rig->config.connection_count = 3;
    rig->config.keeps_place_for_master = true;
    modbus_rig_start(rig);
    for (unsigned turn = 0; turn < 4; turn++) {
        master->port.closed = 0;
        assert_int_equal(movifb_modbus_server_open(&rig->slave.server), turn % 3);
        assert_int_equal(master->port.closed, 1U << turn % 3);
    }
    assert_int_equal(rig->slave.server.counters.evictions, 4);
    exchange(1, MODBUS_RUN, MODBUS_WRITTEN);
    assert_int_equal(movifb_modbus_server_open(&rig->slave.server), MOVIFB_MODBUS_NO_CONNECTION);
    expect_loss_after(500000);
    assert_int_equal(movifb_modbus_server_open(&rig->slave.server), 1);
}

static void the_application_may_hand_the_command_to_another_client(void **state)
{
    (void)state;
    modbus_rig_run(rig);
    rig->slave.server.favoured = 1;
    exchange(0, MODBUS_RUN, MODBUS_BUSY);
    exchange(1, MODBUS_STOP, MODBUS_WRITTEN);
    expect_drive(&rig->drive, "0000 0000");
}

static void each_inherited_word_has_the_whole_timeout(void **state)
{
    (void)state;
    modbus_rig_run(rig);
    for (unsigned round = 0; round < 4; round++) {
        modbus_wait_us(master, 240000);
        reconnect();
        write_control(0, "0006");
        modbus_wait_us(master, 240000);
        reconnect();
        write_speed(0, "05DC");
        expect_drive(&rig->drive, "0006 05DC, 0006 05DC");
    }
    expect_loss_after(260000);
}

static void new_connections_do_not_renew_a_word_that_none_of_them_writes(void **state)
{
    (void)state;
    modbus_rig_run(rig);
    for (unsigned round = 0; round < 4; round++) {
        modbus_wait_us(master, 100000);
        reconnect();
        write_speed(0, "0100");
        expect_drive(&rig->drive, "0006 0100");
    }
    expect_loss_after(100000);
}

static void a_changed_timeout_starts_anew_for_inherited_words(void **state)
{
    (void)state;
    modbus_rig_run(rig);
    reconnect();
    modbus_wait_us(master, 400000);
    write_speed(0, "0100");
    rig->config.timeout_us = 200000;
    modbus_wait_us(master, 0);
    modbus_wait_us(master, 50000);
    write_speed(0, "0200");
    expect_loss_after(150000);
}

static void a_write_that_is_refused_for_its_read_ends_a_hold_if_it_differs(void **state)
{
    (void)state;
    rig->config.hold_outputs = true;
    modbus_rig_run(rig);
    modbus_wait_s(master, 1);
    expect_drive(&rig->drive, "lost");
    exchange(0, "17 0050 0001 0005 0001 02 05DC", "97 02");
    exchange(0, "17 0050 0001 0060 0001 02 0000", "97 02");
    expect_drive(&rig->drive, "");
    exchange(0, "17 0050 0001 0005 0001 02 0000", "97 02");
    expect_drive(&rig->drive, MODBUS_LOST);
}

static void close_on_any_event(void *user, movifb_event event)
{
    (void)user, (void)event;
    movifb_modbus_server_close(&rig->slave.server, 0);
}

static void expect_closed_without_a_reply(void)
{
    modbus_wait_us(master, 0);
    expect_silence(&master->port);
    assert_int_equal(movifb_modbus_server_open(&rig->slave.server), 0);
}

static void a_connection_that_the_drive_closes_during_its_write_stays_closed(void **state)
{
    (void)state;
    rig->drive.drive.on_event = close_on_any_event;
    modbus_rig_start(rig);
    modbus_send(master, 0, MODBUS_RUN);
    expect_closed_without_a_reply();
}

static void a_connection_that_the_drive_closes_on_a_late_loss_writes_nothing(void **state)
{
    (void)state;
    modbus_rig_run(rig);
    rig->drive.drive.on_event = close_on_any_event;
    master->port.now_us += 500000;
    modbus_send(master, 0, MODBUS_RUN);
    expect_drive(&rig->drive, "0000 0000");
    expect_closed_without_a_reply();
}

static bool close_in_place_of_sending(void *user, uint8_t connection, const uint8_t *bytes,
                                      size_t count)
{
    (void)user, (void)bytes, (void)count;
    movifb_modbus_server_close(&rig->slave.server, connection);
    return true;
}

static void a_connection_that_send_closes_stays_closed(void **state)
{
    (void)state;
    master->port.port.send = close_in_place_of_sending;
    modbus_rig_start(rig);
    modbus_offer(master, 0, "0001 0000 0006 FF" MODBUS_READ "0002 0000 000B FF" MODBUS_RUN);
    expect_drive(&rig->drive, "");
    expect_closed_without_a_reply();
}

static void a_slow_store_of_the_same_value_is_no_change_once_the_motor_runs(void **state)
{
    (void)state;
    modbus_rig_start(rig);
    rig->drive.is_inhibited = true;
    rig->drive.store_result = MOVIFB_PENDING;
    modbus_send(master, 1, "10 210D 0001 02 0003");
    rig->drive.is_inhibited = false;
    assert_true(movifb_access_complete(&rig->drive.held, MOVIFB_OK));
    modbus_wait_us(master, 0);
    modbus_expect(master, 1, "10 210D 0001");
    assert_int_equal(rig->drive.changes, 0);
    assert_int_equal(rig->drive.stores, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_changed_timeout_starts_anew, set_up),
        cmocka_unit_test_setup(a_timeout_that_is_turned_on_watches_a_running_motor, set_up),
        cmocka_unit_test_setup(a_hold_that_is_withdrawn_gives_zeros, set_up),
        cmocka_unit_test_setup(reading_keeps_the_command_but_not_the_outputs, set_up),
        cmocka_unit_test_setup(without_a_timeout_only_writing_keeps_the_command, set_up),
        cmocka_unit_test_setup(a_client_keeps_all_its_own_words_alive_by_writing_one, set_up),
        cmocka_unit_test_setup(a_word_left_by_another_connection_expires, set_up),
        cmocka_unit_test_setup(a_word_that_is_written_again_is_the_new_connections, set_up),
        cmocka_unit_test_setup(with_a_connection_for_each_word_the_oldest_word_counts, set_up),
        cmocka_unit_test_setup(a_new_client_adopts_the_words_that_are_held, set_up),
        cmocka_unit_test_setup(an_adopted_word_ends_with_the_choice_to_hold_unless_it_was_written,
                               set_up),
        cmocka_unit_test_setup(a_stalled_frame_ends_a_hold_since_a_stop_may_be_behind_it, set_up),
        cmocka_unit_test_setup(a_stop_behind_a_stalled_frame_does_not_wait_for_a_long_timeout,
                               set_up),
        cmocka_unit_test_setup(a_request_that_is_read_late_is_no_new_sign_of_life, set_up),
        cmocka_unit_test_setup(pollers_yield_their_places_in_turn_while_nobody_commands, set_up),
        cmocka_unit_test_setup(the_application_may_hand_the_command_to_another_client, set_up),
        cmocka_unit_test_setup(each_inherited_word_has_the_whole_timeout, set_up),
        cmocka_unit_test_setup(new_connections_do_not_renew_a_word_that_none_of_them_writes,
                               set_up),
        cmocka_unit_test_setup(a_changed_timeout_starts_anew_for_inherited_words, set_up),
        cmocka_unit_test_setup(a_write_that_is_refused_for_its_read_ends_a_hold_if_it_differs,
                               set_up),
        cmocka_unit_test_setup(a_connection_that_the_drive_closes_during_its_write_stays_closed,
                               set_up),
        cmocka_unit_test_setup(a_connection_that_the_drive_closes_on_a_late_loss_writes_nothing,
                               set_up),
        cmocka_unit_test_setup(a_connection_that_send_closes_stays_closed, set_up),
        cmocka_unit_test_setup(a_slow_store_of_the_same_value_is_no_change_once_the_motor_runs,
                               set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
