/* Sequences on CANopen that must stop the motor, or must not get past a guard. */
#include "canopen_rig.h"
#include "modbus_rig.h"

#define NODE_1_IN_500_MS UINT32_C(0x000101F4)

static canopen_rig rig;
static can_bus *const bus = &rig.bus;

static int set_up(void **state)
{
    (void)state;
    canopen_rig_boot_small(&rig);
    return 0;
}

static void the_boot_up_of_a_watched_master_is_a_loss(void **state)
{
    (void)state;
    sdo_write(bus, 0x1016, 1, 4, NODE_1_IN_500_MS);
    can_send(bus, "701: 05");
    canopen_rig_run(&rig);
    can_exchange(bus, "701: 00", "08A: 3081 11 00*5");
    expect_drive(&rig.drive, CAN_ZEROS ", lost");
    for (unsigned beat = 0; beat < 20; beat++) {
        can_wait(bus, 50 * MS);
        can_exchange(bus, "701: 7F", beat == 0 ? CAN_NO_ERROR : "");
    }
    expect_drive(&rig.drive, "");
}

static void half_a_write_that_a_full_port_has_kept_waiting_starts_nothing(void **state)
{
    (void)state;
    canopen_rig_start(&rig);
    bus->fake.room = 0;
    can_send(bus, "60A: 21 005E 00 02000000");
    can_wait(bus, 2400 * MS);
    bus->fake.room = FAKE_PORT_UNLIMITED;
    can_exchange(bus, "60A: 0B 0100 00*5", "58A: 80 005E 00 22000008");
    expect_drive(&rig.drive, "");
}

/* The RPDO is the control word and the setpoint source, which needs inhibit. */
static void start_with_a_guarded_parameter(void)
{
    pdo_remap(bus, 0x1400, 0x20A, (const uint32_t[]){0x5E000010, 0x210D0008, 0});
    canopen_rig_start(&rig);
    rig.drive.is_inhibited = true;
    can_exchange(bus, "20A: 01 00 01", "");
    expect_drive(&rig.drive, "online, 0001 0000");
    rig.drive.is_inhibited = false;
}

static void an_unchanged_guarded_value_does_not_hold_back_a_stop(void **state)
{
    (void)state;
    start_with_a_guarded_parameter();
    for (unsigned frame = 0; frame < 100; frame++) {
        can_exchange(bus, "20A: 00 00 01", "");
        expect_drive(&rig.drive, CAN_ZEROS);
    }
    assert_int_equal(rig.drive.changes, 1);
}

static void a_refused_value_is_skipped_with_an_emergency(void **state)
{
    (void)state;
    start_with_a_guarded_parameter();
    can_send(bus, "20A: 00 00 02");
    expect_drive(&rig.drive, CAN_ZEROS);
    can_exchange(bus, "20A: 00 00 02", "08A: 2063 01 00*5");
    assert_int_equal(rig.drive.values.source, 1);
    rig.drive.is_inhibited = true;
    can_exchange(bus, "20A: 00 00 02", CAN_NO_ERROR);
    assert_int_equal(rig.drive.values.source, 2);
}

static void only_an_applied_rpdo_meets_its_deadline(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 2, 1, 1);
    sdo_write(bus, 0x1400, 5, 2, 200);
    canopen_rig_run(&rig);
    for (unsigned frame = 0; frame < 3; frame++) {
        can_wait(bus, 50 * MS);
        can_exchange(bus, CAN_STOP, "");
    }
    can_expect_after(bus, 50 * MS, "08A: 5082 11 00*5");
    expect_drive(&rig.drive, CAN_ZEROS ", lost");
}

static void hold_through_a_heartbeat_timeout(void)
{
    rig.config.hold_outputs = true;
    sdo_write(bus, 0x1016, 1, 4, NODE_1_IN_500_MS);
    can_send(bus, "701: 05");
    canopen_rig_run(&rig);
    can_expect_after(bus, 500 * MS, "08A: 3081 11 00*5");
    can_exchange(bus, "701: 05", CAN_NO_ERROR);
    assert_int_equal(rig.node.state, MOVIFB_NMT_PRE_OPERATIONAL);
    expect_drive(&rig.drive, "lost");
}

static void a_returning_master_stops_held_outputs_by_rpdo(void **state)
{
    (void)state;
    hold_through_a_heartbeat_timeout();
    can_send(bus, CAN_STOP);
    expect_drive(&rig.drive, CAN_ZEROS ", lost");
    can_expect(bus, "08A: 0082 11 00*5");
}

static void a_returning_master_stops_held_outputs_by_sdo(void **state)
{
    (void)state;
    hold_through_a_heartbeat_timeout();
    can_send(bus, "60A: 2B 005E 00 0000 0000");
    expect_drive(&rig.drive, CAN_ZEROS ", lost");
    can_expect(bus, "58A: 60 005E 00 00*4, 08A: 0082 11 00*5");
}

static void reset_node_keeps_a_guarded_value_while_another_bus_runs_the_motor(void **state)
{
    (void)state;
    modbus_rig *modbus = modbus_rig_prepare();
    fake_drive *shared = &modbus->drive;
    rig.config.drive = &shared->drive;
    canopen_rig_boot(&rig);
    modbus_rig_run(modbus);
    shared->values.source = 7;
    shared->values.trim = 9;
    can_exchange(bus, "000: 81 0A", "70A: 00");
    assert_int_equal(shared->values.source, 7);
    assert_int_equal(shared->values.trim, -5);
    assert_int_equal(shared->changes, 1);
    assert_words(shared->outputs, 2, "0006 05DC");
}

static void the_error_history_has_no_data_past_its_count(void **state)
{
    (void)state;
    can_exchange(bus, "60A: 40 0310 01 00*4", "58A: 80 0310 01 2400 0008");
    movifb_canopen_node_report(&rig.node, MOVIFB_CAN_PASSIVE);
    can_expect(bus, "08A: 2081 11 00*5");
    can_exchange(bus, "60A: 40 0310 01 00*4", "58A: 43 0310 01 2081 0000");
    can_exchange(bus, "60A: 40 0310 02 00*4", "58A: 80 0310 02 2400 0008");
    can_exchange(bus, "60A: 40 0310 04 00*4", "58A: 80 0310 04 1100 0906");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_boot_up_of_a_watched_master_is_a_loss, set_up),
        cmocka_unit_test_setup(half_a_write_that_a_full_port_has_kept_waiting_starts_nothing,
                               set_up),
        cmocka_unit_test_setup(an_unchanged_guarded_value_does_not_hold_back_a_stop, set_up),
        cmocka_unit_test_setup(a_refused_value_is_skipped_with_an_emergency, set_up),
        cmocka_unit_test_setup(only_an_applied_rpdo_meets_its_deadline, set_up),
        cmocka_unit_test_setup(a_returning_master_stops_held_outputs_by_rpdo, set_up),
        cmocka_unit_test_setup(a_returning_master_stops_held_outputs_by_sdo, set_up),
        cmocka_unit_test_setup(reset_node_keeps_a_guarded_value_while_another_bus_runs_the_motor,
                               set_up),
        cmocka_unit_test_setup(the_error_history_has_no_data_past_its_count, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
