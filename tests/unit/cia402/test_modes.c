/* The modes for speeds and torques, and the choice of a mode. */
#include "cia402_rig.h"

#define COMMAND  (cia402.motor->command)
#define FEEDBACK (cia402.motor->feedback)

static void turn_at(int32_t speed_mrpm)
{
    cia402.motor->keeps_speed = true;
    FEEDBACK.speed_mrpm = speed_mrpm;
    FEEDBACK.is_standing = speed_mrpm == 0;
    cia402_cycle();
}

static void only_a_mode_that_is_named_is_taken(void **state)
{
    (void)state;
    assert_int_equal(cia402_read(0x6502, 0), 0x03AF);
    assert_int_equal(cia402_read(0x6061, 0), PV);
    static const unsigned unknown[] = {5, 7, 11, 127, 0x80, 0xFF};
    FOR_EACH (i, unknown) {
        cia402_refuse(0x6060, 0, 1, unknown[i], 0x06090030);
    }
    cia402_write(0x6060, 0, 1, TQ);
    cia402_write(0x6060, 0, 1, 0);
    assert_int_equal(cia402_read(0x6060, 0), 0);
    assert_int_equal(cia402_read(0x6061, 0), TQ);
}

static void the_mode_changes_while_halted(void **state)
{
    (void)state;
    cia402_write(0x6060, 0, 1, PP);
    cia402_control(0x0106);
    cia402_control(0x0107);
    cia402_control(0x010F);
    cia402_write(0x6060, 0, 1, PV);
    cia402_write(0x60FF, 0, 4, 200);
    assert_int_equal(cia402_read(0x6061, 0), PV);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
    cia402_control(0x000F);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    assert_int_equal(COMMAND.speed_mrpm, 200000);
}

static void vl_obeys_bits_4_to_6(void **state)
{
    (void)state;
    cia402_write(0x6048, 1, 4, 1500);
    cia402_write(0x6048, 2, 2, 2);
    cia402_write(0x6049, 1, 4, 1);
    cia402_write(0x6049, 2, 2, 10);
    cia402_write(0x604A, 1, 4, 3000);
    cia402_write(0x6042, 0, 2, 0xFD12); /* -750 */
    cia402_enable(VL);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_QUICK_STOP);
    assert_int_equal(COMMAND.deceleration_rpm_per_s, 3000);
    assert_false(COMMAND.is_switching_off);

    cia402_control(0x007F);
    assert_false(cia402_status() & 0x0400);
    FEEDBACK.demanded_speed_mrpm = -740000;
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    assert_int_equal(COMMAND.mode, MOVIFB_AXIS_SPEED);
    assert_int_equal(COMMAND.speed_mrpm, -750000);
    assert_int_equal(COMMAND.acceleration_rpm_per_s, 750);
    assert_int_equal(COMMAND.deceleration_rpm_per_s, 1);
    assert_int_equal(cia402_status(), 0x0637);
    assert_int_equal(cia402_read(0x6043, 0), 0xFD1C);
    assert_int_equal(cia402_read(0x6044, 0), 0xFD12);

    cia402_control(0x005F);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_HOLD);
    cia402_control(0x015F);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
    cia402_control(0x003F);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    assert_int_equal(COMMAND.speed_mrpm, 0);
}

static void vl_limits_the_magnitude(void **state)
{
    static const int32_t cases[][3] = {
        {0, 0, 0},         {1, 100, 0x800},        {-1, -100, 0x800},   {100, 100, 0},
        {-1200, -1200, 0}, {-32768, -1200, 0x800}, {32767, 1200, 0x800}};
    (void)state;
    cia402_write(0x6046, 1, 4, 100);
    cia402_write(0x6046, 2, 4, 1200);
    cia402_enable(VL);
    cia402_control(0x007F);
    FOR_EACH (i, cases) {
        cia402_write(0x6042, 0, 2, (uint16_t)cases[i][0]);
        cia402_cycle();
        assert_int_equal(COMMAND.speed_mrpm, cases[i][1] * 1000);
        assert_int_equal(cia402_status() & 0x0800, cases[i][2]);
    }
}

static void pv_reports_its_windows_after_their_times(void **state)
{
    (void)state;
    cia402_write(0x606D, 0, 2, 10);
    cia402_write(0x606E, 0, 2, 50);
    cia402_write(0x606F, 0, 2, 3);
    cia402_write(0x6070, 0, 2, 20);
    cia402_write(0x6083, 0, 4, 2500);
    cia402_write(0x60FF, 0, 4, 1000);
    cia402_enable(PV);
    turn_at(989999);
    assert_int_equal(COMMAND.acceleration_rpm_per_s, 2500);
    can_wait(&cia402.bus, 100 * MS);
    turn_at(990000);
    can_wait(&cia402.bus, 50 * MS - 1);
    assert_int_equal(cia402_status() & 0x3400, 0);
    can_wait(&cia402.bus, 1);
    assert_int_equal(cia402_status() & 0x3400, 0x0400);
    assert_int_equal(cia402_read(0x606C, 0), 990);

    turn_at(0); /* which no master sees, but which counts */
    turn_at(1000000);
    assert_int_equal(cia402_status() & 0x3400, 0);
    turn_at(-3000);
    can_wait(&cia402.bus, 20 * MS - 1);
    assert_int_equal(cia402_status() & 0x3400, 0);
    can_wait(&cia402.bus, 1);
    assert_int_equal(cia402_status() & 0x3400, 0x1000);
}

static void velocities_are_in_the_configured_unit_and_never_overflow(void **state)
{
    (void)state;
    cia402_configure();
    cia402.config.velocity_unit_mrpm = 100;
    cia402_boot();
    cia402_write(0x6083, 0, 4, 1);
    cia402_write(0x6084, 0, 4, UINT32_MAX);
    cia402_write(0x60FF, 0, 4, -12345);
    cia402_enable(PV);
    cia402_cycle();
    assert_int_equal(COMMAND.speed_mrpm, -1234500);
    assert_int_equal(COMMAND.acceleration_rpm_per_s, 1);
    assert_int_equal(COMMAND.deceleration_rpm_per_s, 4294968);
    assert_int_equal(cia402_read(0x606C, 0), (uint32_t)-12345);
    assert_int_equal(cia402_read(0x606D, 0), 200);
    cia402_write(0x60FF, 0, 4, INT32_MIN);
    cia402_cycle();
    assert_int_equal(COMMAND.speed_mrpm, -INT32_MAX);
    assert_int_equal(cia402_read(0x6044, 0), 0x8000);
}

static void tq_is_reached_when_the_demand_is_the_target(void **state)
{
    (void)state;
    cia402_write(0x6087, 0, 4, 500);
    cia402_write(0x6071, 0, 2, 300);
    cia402_enable(TQ);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    assert_int_equal(COMMAND.mode, MOVIFB_AXIS_TORQUE);
    assert_int_equal(COMMAND.torque_permille, 300);
    assert_int_equal(COMMAND.torque_permille_per_s, 500);
    assert_int_equal(cia402_status() & 0x3C00, 0);
    FEEDBACK.demanded_torque_permille = 300;
    FEEDBACK.torque_permille = 290;
    cia402_cycle();
    assert_int_equal(cia402_status() & 0x3C00, 0x0400);
    assert_int_equal(cia402_read(0x6074, 0), 300);
    assert_int_equal(cia402_read(0x6077, 0), 290);
    cia402_write(0x6072, 0, 2, 200);
    cia402_cycle();
    assert_int_equal(COMMAND.torque_permille, 200);
    assert_true(cia402_status() & 0x0800);
}

static void csv_and_cst_add_their_offsets_and_stop_for_a_halt(void **state)
{
    (void)state;
    cia402_write(0x60C2, 1, 1, 50);
    cia402_write(0x60FF, 0, 4, 500);
    cia402_write(0x60B1, 0, 4, -20);
    cia402_write(0x6071, 0, 2, 100);
    cia402_write(0x60B2, 0, 2, 15);
    cia402_enable(CSV);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    assert_int_equal(COMMAND.mode, MOVIFB_AXIS_CYCLIC_SPEED);
    assert_int_equal(COMMAND.speed_mrpm, 480000);
    assert_int_equal(COMMAND.cycle_us, 50000);
    assert_int_equal(cia402_status() & 0x3400, 0x1000);

    cia402_refuse(0x60C2, 2, 1, 0xF9, 0x06090030);
    cia402_refuse(0x60C2, 2, 1, 2, 0x06090030);
    cia402_write(0x60C2, 2, 1, 0xFB);
    cia402_write(0x6060, 0, 1, CST);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    assert_int_equal(COMMAND.mode, MOVIFB_AXIS_CYCLIC_TORQUE);
    assert_int_equal(COMMAND.torque_permille, 115);
    assert_int_equal(COMMAND.speed_mrpm, 0);
    assert_int_equal(COMMAND.cycle_us, 500);
    cia402_control(0x010F);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
    assert_int_equal(COMMAND.torque_permille, 0);
    assert_false(cia402_status() & 0x1000);
}

static void vl_has_not_reached_a_target_that_its_bits_keep_it_from(void **state)
{
    static const unsigned words[] = {0x000F, 0x003F, 0x005F, 0x006F};
    (void)state;
    cia402_enable(VL);
    FOR_EACH (i, words) {
        cia402_write(0x6042, 0, 2, 750);
        cia402_control(words[i]);
        cia402_cycle();
        assert_false(cia402_status() & 0x0400);
        cia402_write(0x6042, 0, 2, 0);
        assert_true(cia402_status() & 0x0400);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(only_a_mode_that_is_named_is_taken, cia402_set_up),
        cmocka_unit_test_setup(the_mode_changes_while_halted, cia402_set_up),
        cmocka_unit_test_setup(vl_obeys_bits_4_to_6, cia402_set_up),
        cmocka_unit_test_setup(vl_limits_the_magnitude, cia402_set_up),
        cmocka_unit_test_setup(pv_reports_its_windows_after_their_times, cia402_set_up),
        cmocka_unit_test_setup(velocities_are_in_the_configured_unit_and_never_overflow,
                               cia402_set_up),
        cmocka_unit_test_setup(tq_is_reached_when_the_demand_is_the_target, cia402_set_up),
        cmocka_unit_test_setup(csv_and_cst_add_their_offsets_and_stop_for_a_halt, cia402_set_up),
        cmocka_unit_test_setup(vl_has_not_reached_a_target_that_its_bits_keep_it_from,
                               cia402_set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
