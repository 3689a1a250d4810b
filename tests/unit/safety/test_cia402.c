/* Sequences on a CiA 402 node that must stop the motor, or must not start it. */
#include "cia402_rig.h"

#define NODE_1_IN_500_MS UINT32_C(0x000101F4)
#define COMMAND          (cia402.motor->command)
#define RUN              "20A: 0F00 E8030000"

static can_bus *const bus = &cia402.bus;

static void watch_the_master(void)
{
    cia402_write(0x1016, 1, 4, NODE_1_IN_500_MS);
    can_send(bus, "701: 05");
}

static void run_by_rpdo(unsigned type)
{
    pdo_remap(bus, 0x1400, 0x20A, (const uint32_t[]){0x60400010, 0x60FF0020, 0});
    cia402_write(0x1400, 2, 1, type);
    cia402_write(0x1800, 2, 1, 253);
    can_send(bus, "000: 01 0A, 20A: 0600 00000000, 080:, " RUN ", 080:");
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    assert_int_equal(COMMAND.speed_mrpm, 1000000);
    cia402.motor->keeps_speed = true;
}

/* Enabling alone does nothing, and after a switch-on the old target is gone. */
static void expect_need_of_a_fresh_start(void)
{
    cia402_stand();
    can_wait(bus, 100 * MS);
    cia402_control(0x000F);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
    cia402_control(0x0080);
    cia402_control(0x000F);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
    cia402_enable(PV);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    assert_int_equal(COMMAND.speed_mrpm, 0);
}

static void each_loss_gets_the_reaction_of_6007(void **state)
{
    static const char *const losses[] = {"",           "701: 00",    "bus-off",
                                         "000: 02 0A", "000: 80 0A", "000: 82 0A"};
    static const unsigned states[] = {0, REACTING, DISABLED, QUICK_STOP};
    FOR_EACH (i, losses) {
        for (unsigned option = 1; option <= 3; option++) {
            cia402_set_up(state);
            cia402_write(0x6007, 0, 2, option);
            cia402_write(0x605A, 0, 2, 6);
            watch_the_master();
            cia402_run();
            if (i == 0) {
                can_wait(bus, 500 * MS);
            } else if (i == 2) {
                movifb_canopen_node_report(&cia402.can.node, MOVIFB_CAN_BUS_OFF);
            } else {
                can_send(bus, losses[i]);
            }
            assert_int_equal(cia402_cycle(),
                             option == 2 ? MOVIFB_AXIS_COAST : MOVIFB_AXIS_QUICK_STOP);
            movifb_canopen_node_report(&cia402.can.node, MOVIFB_CAN_ACTIVE);
            can_send(bus, i == 3 ? "701: 05, 000: 80 0A" : "701: 05");
            assert_int_equal(cia402_state(), states[option]);
            assert_int_equal(cia402_read(0x603F, 0), option != 1 ? 0 : i <= 2 ? 0x8130 : 0x8100);
            cia402_control(0x000F);
            assert_int_not_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
            expect_need_of_a_fresh_start();
        }
    }
}

static void a_loss_before_operation_is_no_fault_but_undoes_the_switch_on(void **state)
{
    (void)state;
    watch_the_master();
    cia402_write(0x60FF, 0, 4, 1000);
    cia402_control(0x0006);
    cia402_control(0x0007);
    can_wait(bus, 500 * MS);
    cia402_refuse(0x6040, 0, 2, 0x0006, 0x08000022);
    cia402_refuse(0x60FF, 0, 4, 1000, 0x08000022);
    can_send(bus, "701: 05");
    assert_int_equal(cia402_state(), DISABLED);
    expect_need_of_a_fresh_start();
}

static void holding_does_not_keep_a_switch_on_for_later(void **state)
{
    (void)state;
    cia402_write(0x6007, 0, 2, 0);
    watch_the_master();
    cia402_write(0x60FF, 0, 4, 1000);
    cia402_control(0x0006);
    can_wait(bus, 500 * MS);
    expect_need_of_a_fresh_start();
}

static void a_drive_that_is_enabled_by_sdo_is_watched_before_the_first_heartbeat(void **state)
{
    (void)state;
    cia402_write(0x1016, 1, 4, NODE_1_IN_500_MS);
    cia402_write(0x6060, 0, 1, VL);
    cia402_write(0x6042, 0, 2, 0);
    can_wait(bus, 1000 * MS);
    can_expect(bus, ""); /* that was only a set-up */
    cia402_run();
    can_wait(bus, 500 * MS - 1);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    can_wait(bus, 1);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_QUICK_STOP);
}

static void a_stop_gets_through_while_6007_holds(void **state)
{
    static const char *const stops[] = {"60A: 2B 4060 00 00000000",
                                        "60A: 23 FF60 00 00000000",
                                        "20A: 0000 E8030000",
                                        "20A: 0F00 00000000",
                                        "000: 02 0A",
                                        "60A: 2B 0760 00 02000000"};
    FOR_EACH (i, stops) {
        cia402_set_up(state);
        cia402_write(0x6007, 0, 2, 0);
        watch_the_master();
        run_by_rpdo(255);
        can_wait(bus, 2000 * MS);
        assert_int_equal(cia402.can.node.state, MOVIFB_NMT_PRE_OPERATIONAL);
        can_send(bus, RUN);
        cia402_cycle();
        assert_int_equal(COMMAND.speed_mrpm, 1000000);
        can_send(bus, stops[i]);
        cia402_cycle();
        assert_int_equal(COMMAND.speed_mrpm, 0);
    }
}

static void a_target_that_a_stopped_node_misses_may_be_a_stop(void **state)
{
    (void)state;
    cia402_write(0x6007, 0, 2, 0);
    cia402_write(0x1029, 1, 1, 2);
    watch_the_master();
    cia402_run();
    can_wait(bus, 500 * MS);
    can_send(bus, "60A: 23 8360 00 01000000");
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    can_send(bus, "60A: 23 FF60 00 00000000");
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
}

static void a_stale_target_may_have_been_a_stop(void **state)
{
    static const char *const frames[] = {"20A: 0F00 00000000", "60A: 23 FF60 00 00000000",
                                         "60A: 2F 6060 00 04000000"};
    FOR_EACH (i, frames) {
        cia402_set_up(state);
        run_by_rpdo(255);
        fake_port_age_input(&bus->fake, 2000 * MS);
        can_send(bus, RUN);
        assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
        can_send(bus, frames[i]);
        fake_port_age_input(&bus->fake, 0);
        assert_int_equal(cia402_cycle(), MOVIFB_AXIS_QUICK_STOP);
        assert_int_equal(cia402_read(0x6061, 0), PV);
        expect_need_of_a_fresh_start();
    }
}

static void rpdos_outside_operational_start_nothing(void **state)
{
    (void)state;
    can_send(bus, "20A: 0600, 20A: 0F00");
    assert_int_equal(cia402_state(), DISABLED);
    cia402_run();
    can_send(bus, "20A: 0000");
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_QUICK_STOP);
}

static void a_waiting_target_is_replaced_by_a_newer_one(void **state)
{
    static const char *const stops[] = {"60A: 23 FF60 00 00000000", "30A: 00000000"};
    FOR_EACH (i, stops) {
        cia402_set_up(state);
        pdo_remap(bus, 0x1401, 0x30A, (const uint32_t[]){0x60FF0020, 0});
        run_by_rpdo(1);
        can_send(bus, RUN);
        can_send(bus, stops[i]);
        can_send(bus, "080:");
        assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
        assert_int_equal(COMMAND.speed_mrpm, 0);
    }
}

static void a_target_that_waits_for_sync_does_not_outlast_a_fault(void **state)
{
    (void)state;
    run_by_rpdo(1);
    can_send(bus, RUN);
    axis_rig_trip(cia402.motor, RIG_OVERLOAD);
    cia402_cycle();
    can_send(bus, "080:");
    expect_need_of_a_fresh_start();
}

static void a_stop_that_waits_too_long_for_sync_gets_through(void **state)
{
    (void)state;
    cia402_write(0x1400, 5, 2, 200);
    cia402_write(0x6007, 0, 2, 0);
    run_by_rpdo(1);
    can_send(bus, "20A: 0F00 00000000");
    can_wait(bus, 200 * MS);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
}

static void an_rpdo_that_is_turned_off_takes_its_outputs_along(void **state)
{
    (void)state;
    pdo_remap(bus, 0x1401, 0x30A, (const uint32_t[]){0x60FF0020, 0});
    can_send(bus, "000: 01 0A, 20A: 0600, 20A: 0F00, 30A: E8030000");
    cia402_write(0x1401, 1, 4, 0x8000030A);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    assert_int_equal(COMMAND.speed_mrpm, 0);
    cia402_write(0x1400, 1, 4, 0x8000020A);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
}

static void a_position_that_loses_its_rpdo_does_not_become_zero(void **state)
{
    (void)state;
    pdo_remap(bus, 0x1401, 0x30A, (const uint32_t[]){0x607A0020, 0});
    cia402_enable(CSP);
    can_send(bus, "000: 01 0A, 30A: 00100000");
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    cia402_write(0x1401, 1, 4, 0x8000030A);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
}

static void a_refused_mode_does_not_hold_back_the_stop_beside_it(void **state)
{
    (void)state;
    cia402_write(0x1401, 1, 4, 0x30A);
    cia402_write(0x1800, 2, 1, 253);
    can_send(bus, "000: 01 0A");
    cia402_run();
    can_exchange(bus, "30A: 0000 05", "08A: 2063 01 00*5");
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
    assert_int_equal(cia402_read(0x6061, 0), PV);
}

static void half_a_transfer_does_not_outlast_a_stop_or_a_fault(void **state)
{
    for (unsigned is_fault = 0; is_fault < 2; is_fault++) {
        cia402_set_up(state);
        cia402_run();
        can_exchange(bus, "60A: 21 FF60 00 04000000", "58A: 60 FF60 00 00000000");
        if (is_fault) {
            axis_rig_trip(cia402.motor, RIG_OVERLOAD);
        } else {
            can_send(bus, "000: 80 0A");
        }
        cia402_drop_frames();
        can_send(bus, "60A: 07 D0070000 000000");
        expect_frame(&bus->fake, "58A: 80 FF60 00 22000008");
        expect_need_of_a_fresh_start();
    }
}

static void a_fault_that_is_acknowledged_elsewhere_needs_a_fresh_start(void **state)
{
    (void)state;
    cia402_run();
    axis_rig_trip(cia402.motor, RIG_OVERLOAD);
    movifb_axis_acknowledge(&cia402.motor->axis);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_QUICK_STOP);
    expect_need_of_a_fresh_start();
}

static void a_change_of_source_needs_a_fresh_start(void **state)
{
    (void)state;
    cia402_run();
    cia402.motor->values.source = MOVIFB_SOURCE_LOCAL;
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
    cia402_write(0x60FF, 0, 4, 500);
    cia402_control(0x0006);
    cia402.motor->values.source = MOVIFB_SOURCE_CANOPEN;
    cia402_write(0x6060, 0, 1, PV);
    assert_int_equal(cia402_status() & 0x026F, 0x0240);
    expect_need_of_a_fresh_start();
}

static void a_bus_that_does_not_command_shows_the_truth_and_disturbs_nothing(void **state)
{
    static const char *const attempts[] = {"60A: 2B 4060 00 06000000",
                                           "60A: 2B 4060 00 0F010000",
                                           "60A: 2B 4060 00 02000000",
                                           "60A: 2F 6060 00 04000000",
                                           "60A: 23 8460 00 01000000",
                                           "60A: 2B 4060 00 00000000",
                                           "701: 00",
                                           "000: 02 0A",
                                           "000: 82 0A"};
    (void)state;
    movifb_axis *axis = &cia402.motor->axis;
    cia402.motor->values.source = MOVIFB_SOURCE_LOCAL;
    cia402_control(0x0006);
    cia402_control(0x000F);
    assert_int_equal(cia402_status(), 0x0050);
    watch_the_master();
    movifb_axis_run_locally(axis, false, 0);
    movifb_axis_run_locally(axis, true, 300000);
    FOR_EACH (i, attempts) {
        can_send(bus, attempts[i]);
        assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
        assert_true(COMMAND.mode == MOVIFB_AXIS_SPEED && COMMAND.speed_mrpm == 300000);
        assert_int_equal(COMMAND.deceleration_rpm_per_s, 0);
    }
    assert_int_equal(cia402_status(), 0x0037);
    assert_int_equal(cia402_read(0x606C, 0), 300);

    axis_rig_trip(cia402.motor, RIG_OVERCURRENT);
    cia402_control(0x0080);
    cia402_cycle();
    assert_false(COMMAND.resets_faults);
    assert_int_equal(cia402_status(), 0x0018);
    cia402.motor->values.source = MOVIFB_SOURCE_CANOPEN;
    cia402_control(0x0080); /* which is no edge */
    assert_int_equal(cia402_state(), FAULT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(each_loss_gets_the_reaction_of_6007, cia402_set_up),
        cmocka_unit_test_setup(a_loss_before_operation_is_no_fault_but_undoes_the_switch_on,
                               cia402_set_up),
        cmocka_unit_test_setup(a_drive_that_is_enabled_by_sdo_is_watched_before_the_first_heartbeat,
                               cia402_set_up),
        cmocka_unit_test_setup(holding_does_not_keep_a_switch_on_for_later, cia402_set_up),
        cmocka_unit_test_setup(a_stop_gets_through_while_6007_holds, cia402_set_up),
        cmocka_unit_test_setup(a_target_that_a_stopped_node_misses_may_be_a_stop, cia402_set_up),
        cmocka_unit_test_setup(a_stale_target_may_have_been_a_stop, cia402_set_up),
        cmocka_unit_test_setup(rpdos_outside_operational_start_nothing, cia402_set_up),
        cmocka_unit_test_setup(a_waiting_target_is_replaced_by_a_newer_one, cia402_set_up),
        cmocka_unit_test_setup(a_target_that_waits_for_sync_does_not_outlast_a_fault,
                               cia402_set_up),
        cmocka_unit_test_setup(a_stop_that_waits_too_long_for_sync_gets_through, cia402_set_up),
        cmocka_unit_test_setup(an_rpdo_that_is_turned_off_takes_its_outputs_along, cia402_set_up),
        cmocka_unit_test_setup(a_position_that_loses_its_rpdo_does_not_become_zero, cia402_set_up),
        cmocka_unit_test_setup(a_refused_mode_does_not_hold_back_the_stop_beside_it, cia402_set_up),
        cmocka_unit_test_setup(half_a_transfer_does_not_outlast_a_stop_or_a_fault, cia402_set_up),
        cmocka_unit_test_setup(a_fault_that_is_acknowledged_elsewhere_needs_a_fresh_start,
                               cia402_set_up),
        cmocka_unit_test_setup(a_change_of_source_needs_a_fresh_start, cia402_set_up),
        cmocka_unit_test_setup(a_bus_that_does_not_command_shows_the_truth_and_disturbs_nothing,
                               cia402_set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
