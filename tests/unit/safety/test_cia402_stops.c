/* A CiA 402 stop is never made weaker, nor preceded by a start, by what comes beside it. */
#include "cia402_rig.h"

#define COMMAND (cia402.motor->command)

static can_bus *const bus = &cia402.bus;

static void interrupt(void)
{
    movifb_axis_take_command(&cia402.motor->axis, &COMMAND);
    assert_int_not_equal(COMMAND.speed_mrpm, 2000000);
}

static uint32_t (*plain_clock)(void *user);

static uint32_t clock_with_interrupt(void *user)
{
    interrupt();
    return plain_clock(user);
}

/* New feedback makes the profile act while the frame is half taken. The control loop interrupts
 * wherever the clock is read, which the velocity threshold's time makes it do. */
static void a_target_beside_a_stop_never_reaches_the_motor(void **state)
{
    static const char *const frames[] = {"20A: 0000 D0070000", "20A: 0200 D0070000",
                                         "20A: 0700 D0070000", "20A: 0F01 D0070000"};
    FOR_EACH (i, frames) {
        cia402_set_up(state);
        cia402_write(0x6070, 0, 2, 60000);
        cia402_write(0x6060, 0, 1, VL); /* a change of mode restarts that time */
        cia402_write(0x6060, 0, 1, PV);
        pdo_remap(bus, 0x1400, 0x20A, (const uint32_t[]){0x60400010, 0x60FF0020, 0});
        can_send(bus, "000: 01 0A, 20A: 0600 00000000, 20A: 0F00 00000000");
        assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
        const movifb_can_frame frame = hex_frame(frames[i]);
        plain_clock = bus->fake.port.now_us;
        bus->fake.port.now_us = clock_with_interrupt;
        movifb_axis_give_feedback(&cia402.motor->axis, &cia402.motor->feedback);
        movifb_cia402_node_receive(&cia402.can, &frame);
        interrupt();
        assert_true(COMMAND.action < MOVIFB_AXIS_RUN);
    }
}

static void a_fault_does_not_slow_a_quick_stop(void **state)
{
    /* 605A, 605E, and the deceleration after the fault */
    static const uint32_t cases[][3] = {
        {2, 1, 900}, {6, 1, 900}, {3, 2, UINT32_MAX}, {1, 1, 100}, {1, 2, 900}};
    FOR_EACH (i, cases) {
        cia402_set_up(state);
        cia402_write(0x6084, 0, 4, 100);
        cia402_write(0x6085, 0, 4, 900);
        cia402_write(0x605A, 0, 2, cases[i][0]);
        cia402_write(0x605E, 0, 2, cases[i][1]);
        cia402_run();
        cia402_control(0x0002);
        axis_rig_trip(cia402.motor, RIG_OVERLOAD);
        cia402_cycle();
        assert_int_equal(cia402_state(), REACTING);
        assert_int_equal(COMMAND.deceleration_rpm_per_s, cases[i][2]);
    }
}

static void a_quick_stop_hastens_a_slow_fault_reaction(void **state)
{
    (void)state;
    cia402_write(0x605E, 0, 2, 1);
    cia402_write(0x605A, 0, 2, 6);
    cia402_run();
    axis_rig_trip(cia402.motor, RIG_OVERLOAD);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
    cia402_control(0x0002);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_QUICK_STOP);
    assert_int_equal(cia402_state(), REACTING);
    cia402_stand();
    assert_int_equal(cia402_state(), FAULT);
}

static void only_disable_voltage_cuts_the_quick_stop_of_6007_short(void **state)
{
    for (unsigned is_target_first = 0; is_target_first < 2; is_target_first++) {
        cia402_set_up(state);
        cia402_write(0x6007, 0, 2, 3);
        cia402_run();
        can_send(bus, "000: 80 0A");
        if (is_target_first) {
            cia402_write(0x6060, 0, 1, PV);
            cia402_write(0x60FF, 0, 4, 0);
        }
        assert_int_equal(cia402_cycle(), MOVIFB_AXIS_QUICK_STOP);
        cia402_control(0x0000);
        assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_target_beside_a_stop_never_reaches_the_motor, cia402_set_up),
        cmocka_unit_test_setup(a_fault_does_not_slow_a_quick_stop, cia402_set_up),
        cmocka_unit_test_setup(a_quick_stop_hastens_a_slow_fault_reaction, cia402_set_up),
        cmocka_unit_test_setup(only_disable_voltage_cuts_the_quick_stop_of_6007_short,
                               cia402_set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
