/* Sequences on Modbus/TCP that must not move the motor, or lock its master out. */
#include "modbus_rig.h"

#define exchange(connection, request, reply) modbus_exchange(master, connection, request, reply)

static modbus_rig *rig;
static modbus_master *master;

static int set_up(void **state)
{
    (void)state;
    rig = modbus_rig_prepare();
    master = &rig->master;
    return 0;
}

static void a_run_queued_behind_a_slow_store_does_not_undo_the_loss(void **state)
{
    (void)state;
    const char *run_again = "0002 0000 000B FF " MODBUS_RUN;
    modbus_rig_run(rig);
    rig->drive.store_result = MOVIFB_PENDING;
    modbus_send(master, 0, MODBUS_TRIM);
    assert_int_equal(modbus_offer(master, 0, run_again), 0);
    modbus_wait_us(master, 500000);
    expect_drive(&rig->drive, MODBUS_LOST);
    assert_int_equal(modbus_offer(master, 0, run_again), 0);

    master->port.now_us += 200000;
    assert_true(movifb_access_complete(&rig->drive.held, MOVIFB_OK));
    modbus_wait_us(master, 0);
    modbus_expect(master, 0, MODBUS_TRIMMED);
    assert_int_equal(modbus_offer(master, 0, run_again), 17);
    expect_drive(&rig->drive, "");
    expect_sent(&master->port, 0, "0002 0000 0003 FF " MODBUS_BUSY);
}

static void half_a_write_does_not_join_the_next_request(void **state)
{
    (void)state;
    modbus_rig_start(rig);
    modbus_offer(master, 0, "0001 0000 000B FF 10 0004 0002 04 0006");
    modbus_wait_s(master, 2);
    assert_int_equal(master->port.closed, 1 << 0);
    modbus_wait_s(master, 1);
    modbus_offer(master, 0, "1234 0000 0006 FF 03 0004 0003");
    expect_silence(&master->port);
    expect_drive(&rig->drive, "");
}

static void a_new_client_can_stop_the_motor_10_s_after_its_master_fell_silent(void **state)
{
    (void)state;
    rig->config.timeout_us = 30000000;
    modbus_rig_run(rig);
    modbus_wait_us(master, 9999999);
    exchange(1, MODBUS_STOP, MODBUS_BUSY);
    expect_drive(&rig->drive, "");
    modbus_wait_us(master, 1);
    exchange(1, MODBUS_STOP, MODBUS_WRITTEN);
    expect_drive(&rig->drive, "0000 0000");
}

static void a_slow_store_takes_effect_after_its_writer_has_gone(void **state)
{
    (void)state;
    modbus_rig_start(rig);
    rig->drive.store_result = MOVIFB_PENDING;
    modbus_send(master, 0, MODBUS_TRIM);
    movifb_modbus_server_close(&rig->slave.server, 0);
    exchange(1, "03 206C 0002", "03 04 3191 41CF");
    modbus_wait_us(master, 50000);
    movifb_access_complete(&rig->drive.held, MOVIFB_OK);
    assert_int_equal(rig->drive.stored.value, 9);
    exchange(1, "03 2134 0001", "03 02 0009");
}

static void other_clients_can_read_during_a_slow_store(void **state)
{
    (void)state;
    modbus_rig_start(rig);
    rig->drive.store_result = MOVIFB_PENDING;
    modbus_send(master, 0, MODBUS_TRIM);
    exchange(1, "03 2116 0002", "03 04 0000 07D0");
    exchange(1, "03 2134 0001", "03 02 FFFB");
    assert_true(movifb_access_complete(&rig->drive.held, MOVIFB_OK));
    modbus_wait_us(master, 0);
    modbus_expect(master, 0, MODBUS_TRIMMED);
}

static movifb_modbus_exception answer_after_20_ms(void *user, movifb_modbus_request *request,
                                                  uint16_t *words)
{
    (void)user, (void)request;
    words[0] = 0xABCD;
    return master->port.now_us - FAKE_PORT_START_US < 20000 ? MOVIFB_MODBUS_PENDING
                                                            : MOVIFB_MODBUS_OK;
}

static void a_pending_handler_is_asked_again_every_millisecond(void **state)
{
    (void)state;
    rig->config.on_request = answer_after_20_ms;
    modbus_rig_start(rig);
    modbus_send(master, 0, "03 0001 0001");
    for (unsigned ms = 0; ms < 20; ms++) {
        assert_int_equal(modbus_wait_us(master, ms != 0 ? 1000 : 0), 1000);
        expect_silence(&master->port);
    }
    assert_int_equal(modbus_wait_us(master, 1000), MOVIFB_MAX_IDLE_US);
    modbus_expect(master, 0, "03 02 ABCD");
}

static void eight_pollers_do_not_keep_the_master_out(void **state)
{
    (void)state;
    rig->config.keeps_place_for_master = true;
    modbus_rig_start(rig);
    for (uint8_t poller = 0; poller < 8; poller++) {
        exchange(poller, MODBUS_READ, MODBUS_STATUS);
    }
    uint8_t plc = movifb_modbus_server_open(&rig->slave.server);
    assert_in_range(plc, 0, 7);
    assert_int_equal(master->port.closed, 1U << plc);
    exchange(plc, MODBUS_RUN, MODBUS_WRITTEN);
    expect_drive(&rig->drive, "online, 0006 05DC");
    assert_int_equal(movifb_modbus_server_open(&rig->slave.server), MOVIFB_MODBUS_NO_CONNECTION);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_run_queued_behind_a_slow_store_does_not_undo_the_loss, set_up),
        cmocka_unit_test_setup(half_a_write_does_not_join_the_next_request, set_up),
        cmocka_unit_test_setup(a_new_client_can_stop_the_motor_10_s_after_its_master_fell_silent,
                               set_up),
        cmocka_unit_test_setup(a_slow_store_takes_effect_after_its_writer_has_gone, set_up),
        cmocka_unit_test_setup(other_clients_can_read_during_a_slow_store, set_up),
        cmocka_unit_test_setup(a_pending_handler_is_asked_again_every_millisecond, set_up),
        cmocka_unit_test_setup(eight_pollers_do_not_keep_the_master_out, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
