/* Requests that have waited: in a port's queue, behind another request, or for their other half. */
#include "modbus_rig.h"

#define exchange(request, reply) modbus_exchange(master, 0, request, reply)
#define STOP_FRAME               "0002 0000 000B FF " MODBUS_STOP
#define RUN_HEAD                 "0002 0000 000B FF 10 0004 0002 04 0006"
#define RUN_TAIL                 "05DC"

static modbus_rig *rig;
static modbus_master *master;

static int set_up(void **state)
{
    (void)state;
    rig = modbus_rig_prepare();
    master = &rig->master;
    return 0;
}

static void queue_a_stop_behind_an_unread_reply(uint8_t connection)
{
    master->port.blocked = 1U << connection;
    modbus_send(master, connection, MODBUS_READ);
    assert_int_equal(modbus_offer(master, connection, STOP_FRAME), 0);
}

static void a_write_as_old_as_the_timeout_or_2_s_is_refused(void **state)
{
    static const struct {
        uint32_t timeout_us, stale_us;
    } cases[] = {{500000, 500000}, {30000000, 2000000}, {MOVIFB_MODBUS_NO_TIMEOUT, 2000000}};
    FOR_EACH (i, cases) {
        set_up(state);
        rig->config.timeout_us = cases[i].timeout_us;
        modbus_rig_start(rig);
        fake_port_age_input(&master->port, cases[i].stale_us);
        exchange(MODBUS_RUN, MODBUS_BUSY);
        exchange(MODBUS_READ, MODBUS_STATUS);
        expect_drive(&rig->drive, "");
        fake_port_age_input(&master->port, cases[i].stale_us - 1);
        exchange(MODBUS_RUN, MODBUS_WRITTEN);
        expect_drive(&rig->drive, "online, 0006 05DC");
    }
}

static void a_write_from_before_a_loss_is_refused(void **state)
{
    (void)state;
    modbus_rig_run(rig);
    modbus_wait_us(master, 500000);
    modbus_wait_us(master, 100);
    fake_port_age_input(&master->port, 101);
    exchange(MODBUS_RUN, MODBUS_BUSY);
    expect_drive(&rig->drive, MODBUS_LOST);
    fake_port_age_input(&master->port, 99);
    exchange(MODBUS_RUN, MODBUS_WRITTEN);
    expect_drive(&rig->drive, "online, 0006 05DC");
}

static void a_stale_write_that_differs_gives_zeros_even_under_hold(void **state)
{
    (void)state;
    rig->config.hold_outputs = true;
    modbus_rig_run(rig);
    modbus_wait_s(master, 1);
    fake_port_age_input(&master->port, 600000);
    exchange(MODBUS_RUN, MODBUS_BUSY);
    expect_drive(&rig->drive, "lost");
    exchange("10 0004 0001 02 0002", MODBUS_BUSY);
    expect_drive(&rig->drive, MODBUS_LOST);
}

static void a_backlog_of_the_commander_gives_zeros_once_it_is_stale(void **state)
{
    (void)state;
    rig->config.timeout_us = MOVIFB_MODBUS_NO_TIMEOUT;
    rig->config.hold_outputs = true;
    modbus_rig_run(rig);
    queue_a_stop_behind_an_unread_reply(0);
    modbus_wait_us(master, 1999999);
    assert_int_equal(modbus_offer(master, 0, STOP_FRAME), 0);
    expect_drive(&rig->drive, "");
    modbus_wait_us(master, 1);
    expect_drive(&rig->drive, MODBUS_LOST);
}

static void a_backlog_that_is_served_in_time_is_no_loss(void **state)
{
    (void)state;
    modbus_rig_run(rig);
    queue_a_stop_behind_an_unread_reply(0);
    master->port.blocked = 0;
    modbus_wait_us(master, 499999);
    modbus_expect(master, 0, MODBUS_STATUS);
    assert_int_equal(modbus_offer(master, 0, STOP_FRAME), 17);
    expect_sent(&master->port, 0, "0002 0000 0006 FF " MODBUS_WRITTEN);
    expect_drive(&rig->drive, "0000 0000");
}

static void a_commander_that_closes_with_a_backlog_gives_zeros(void **state)
{
    (void)state;
    rig->config.hold_outputs = true;
    modbus_rig_run(rig);
    queue_a_stop_behind_an_unread_reply(0);
    movifb_modbus_server_close(&rig->slave.server, 0);
    expect_drive(&rig->drive, MODBUS_LOST);
}

static void the_backlog_of_another_client_stops_nothing(void **state)
{
    (void)state;
    rig->config.timeout_us = 30000000;
    modbus_rig_run(rig);
    queue_a_stop_behind_an_unread_reply(1);
    modbus_wait_s(master, 3);
    movifb_modbus_server_close(&rig->slave.server, 1);
    expect_drive(&rig->drive, "");
}

static void a_frame_has_1_s_from_its_first_byte(void **state)
{
    (void)state;
    modbus_rig_start(rig);
    modbus_offer(master, 0, "0002");
    assert_int_equal(modbus_wait_us(master, 600000), 400000);
    modbus_offer(master, 0, "0000 000B");
    assert_int_equal(modbus_wait_us(master, 399999), 1);
    assert_int_equal(master->port.closed, 0);
    modbus_wait_us(master, 1);
    assert_int_equal(master->port.closed, 1 << 0);
    assert_int_equal(rig->slave.server.counters.bad_headers, 1);
}

static void a_late_poll_does_not_let_two_halves_join(void **state)
{
    (void)state;
    rig->config.timeout_us = MOVIFB_MODBUS_NO_TIMEOUT;
    modbus_rig_start(rig);
    modbus_offer(master, 0, RUN_HEAD);
    master->port.now_us += 1000000;
    assert_int_equal(modbus_offer(master, 0, RUN_TAIL), 2);
    assert_int_equal(master->port.closed, 1 << 0);
    expect_silence(&master->port);
    expect_drive(&rig->drive, "");
}

static void a_write_is_as_old_as_its_first_byte(void **state)
{
    (void)state;
    modbus_rig_start(rig);
    modbus_offer(master, 0, RUN_HEAD);
    modbus_wait_us(master, 500000);
    modbus_offer(master, 0, RUN_TAIL);
    expect_sent(&master->port, 0, "0002 0000 0003 FF " MODBUS_BUSY);
    expect_drive(&rig->drive, "");
}

static void a_port_that_dates_its_input_has_the_last_word_on_a_backlog(void **state)
{
    (void)state;
    modbus_rig_start(rig);
    fake_port_age_input(&master->port, 600000);
    queue_a_stop_behind_an_unread_reply(0);
    master->port.blocked = 0;
    modbus_wait_us(master, 0);
    modbus_expect(master, 0, MODBUS_STATUS);
    modbus_offer(master, 0, STOP_FRAME);
    expect_sent(&master->port, 0, "0002 0000 0003 FF " MODBUS_BUSY);
    fake_port_age_input(&master->port, 0);
    exchange(MODBUS_RUN, MODBUS_WRITTEN);
    expect_drive(&rig->drive, "online, 0006 05DC");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_write_as_old_as_the_timeout_or_2_s_is_refused, set_up),
        cmocka_unit_test_setup(a_write_from_before_a_loss_is_refused, set_up),
        cmocka_unit_test_setup(a_stale_write_that_differs_gives_zeros_even_under_hold, set_up),
        cmocka_unit_test_setup(a_backlog_of_the_commander_gives_zeros_once_it_is_stale, set_up),
        cmocka_unit_test_setup(a_backlog_that_is_served_in_time_is_no_loss, set_up),
        cmocka_unit_test_setup(a_commander_that_closes_with_a_backlog_gives_zeros, set_up),
        cmocka_unit_test_setup(the_backlog_of_another_client_stops_nothing, set_up),
        cmocka_unit_test_setup(a_frame_has_1_s_from_its_first_byte, set_up),
        cmocka_unit_test_setup(a_late_poll_does_not_let_two_halves_join, set_up),
        cmocka_unit_test_setup(a_write_is_as_old_as_its_first_byte, set_up),
        cmocka_unit_test_setup(a_port_that_dates_its_input_has_the_last_word_on_a_backlog, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
