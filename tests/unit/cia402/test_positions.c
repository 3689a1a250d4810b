/* The modes for positions: pp, csp and homing. */
#include "cia402_rig.h"

#define COMMAND  (cia402.motor->command)
#define FEEDBACK (cia402.motor->feedback)

#define expect_status(bits) assert_int_equal(cia402_status() & 0x146F, bits)
#define expect_homing(bits) assert_int_equal(cia402_status() & 0x3400, bits)
#define expect_new_target(wanted)                                                                  \
    (FEEDBACK.has_arrived = false, assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN),              \
     assert_true(COMMAND.has_new_target), assert_int_equal(COMMAND.position, wanted))

static void give_set_point(int32_t position, unsigned bits)
{
    cia402_write(0x607A, 0, 4, position);
    cia402_control(0x001F | bits);
    cia402_control(0x000F | bits);
}

static void arrive_at(int32_t position)
{
    FEEDBACK.position = FEEDBACK.demanded_position = position;
    FEEDBACK.has_arrived = true;
    cia402_cycle();
}

static void pp_shakes_hands(void **state)
{
    (void)state;
    FEEDBACK.has_arrived = true; /* from an earlier move */
    cia402_enable(PP);
    cia402_write(0x6081, 0, 4, 600);
    cia402_write(0x6083, 0, 4, 700);
    cia402_write(0x6084, 0, 4, 800);
    cia402_write(0x607A, 0, 4, 5000);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
    expect_status(0x0427);
    cia402_control(0x001F);
    expect_status(0x1027);
    cia402_write(0x6081, 0, 4, 1);
    cia402_write(0x607A, 0, 4, 1);
    cia402_control(0x000F);
    expect_status(0x0027);
    expect_new_target(5000);
    assert_int_equal(COMMAND.mode, MOVIFB_AXIS_MOVE);
    assert_int_equal(COMMAND.speed_mrpm, 600000);
    assert_int_equal(COMMAND.acceleration_rpm_per_s, 700);
    assert_int_equal(COMMAND.deceleration_rpm_per_s, 800);
    expect_status(0x0027);
    arrive_at(5000);
    assert_false(COMMAND.has_new_target);
    expect_status(0x0427);
    assert_int_equal(cia402_read(0x6064, 0), 5000);
}

static void one_set_point_waits_and_a_third_is_ignored(void **state)
{
    (void)state;
    cia402_enable(PP);
    give_set_point(100, 0);
    expect_new_target(100);
    give_set_point(200, 0);
    expect_status(0x1027);
    give_set_point(300, 0x20);
    cia402_cycle();
    assert_true(COMMAND.position == 100 && !COMMAND.has_new_target && !COMMAND.has_next_move);
    arrive_at(100);
    expect_status(0x0027);
    expect_new_target(200);
    arrive_at(200);
    expect_status(0x0427);
}

static void bit_5_replaces_the_move_and_bit_6_adds_to_its_target(void **state)
{
    (void)state;
    FEEDBACK.position = 40;
    cia402_cycle();
    cia402_enable(PP);
    give_set_point(100, 0x40);
    expect_new_target(140);
    give_set_point(-30, 0x60);
    expect_new_target(110);
    give_set_point(INT32_MAX, 0x60);
    expect_new_target(INT32_MAX);
}

static void bit_9_spares_the_stop_if_the_direction_stays(void **state)
{
    (void)state;
    cia402_enable(PP);
    give_set_point(100, 0);
    give_set_point(200, 0x200);
    expect_new_target(100);
    assert_true(COMMAND.has_next_move);
    arrive_at(100);
    give_set_point(150, 0x200);
    expect_new_target(200);
    assert_false(COMMAND.has_next_move);
}

static void halt_pauses_a_move(void **state)
{
    (void)state;
    cia402_enable(PP);
    give_set_point(100, 0);
    expect_new_target(100);
    cia402_control(0x010F);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
    expect_status(0x0427);
    arrive_at(30); /* a controller may call any standstill an arrival */
    cia402_control(0x000F);
    expect_status(0x0027);
    expect_new_target(100);
}

static void leaving_operation_or_the_mode_drops_all_set_points(void **state)
{
    for (unsigned by_mode = 0; by_mode < 2; by_mode++) {
        cia402_set_up(state);
        cia402_enable(PP);
        give_set_point(100, 0);
        give_set_point(200, 0);
        if (by_mode) {
            cia402_write(0x6060, 0, 1, HM);
            cia402_write(0x6060, 0, 1, PP);
        } else {
            cia402_control(0x0007);
            cia402_control(0x000F);
        }
        assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
        expect_status(0x0427);
    }
}

static void pp_keeps_its_window_and_its_limits(void **state)
{
    (void)state;
    cia402_write(0x6067, 0, 4, 5);
    cia402_write(0x6068, 0, 2, 30);
    cia402_write(0x607D, 1, 4, -100);
    cia402_write(0x607D, 2, 4, 900);
    cia402_enable(PP);
    give_set_point(1000, 0);
    expect_new_target(900);
    assert_true(cia402_status() & 0x0800);
    arrive_at(894);
    can_wait(&cia402.bus, 100 * MS);
    arrive_at(895);
    can_wait(&cia402.bus, 30 * MS - 1);
    expect_status(0x0027);
    can_wait(&cia402.bus, 1);
    expect_status(0x0427);
}

static void pp_goes_nowhere_without_a_target(void **state)
{
    (void)state;
    FEEDBACK.position = 777;
    cia402_cycle();
    cia402_write(0x607D, 2, 4, 100); /* it stands beyond that limit */
    cia402_enable(PP);
    cia402_control(0x001F);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
    expect_status(0x1427);
    cia402_control(0x000F);
    expect_status(0x0427);
}

static void pp_trips_on_a_following_error(void **state)
{
    (void)state;
    cia402_write(0x6065, 0, 4, 50);
    cia402_enable(PP);
    give_set_point(1000, 0);
    FEEDBACK.demanded_position = 50;
    expect_new_target(1000);
    assert_int_equal(cia402_read(0x60F4, 0), 50);
    assert_int_equal(cia402_state(), ENABLED);
    FEEDBACK.demanded_position = 51;
    cia402_cycle();
    assert_int_equal(cia402_status() & 0x204F, 0x2008);
    assert_int_equal(cia402_read(0x603F, 0), 0x8611);
}

static void csp_stands_until_a_target_is_written(void **state)
{
    (void)state;
    FEEDBACK.position = 5000;
    cia402_write(0x607A, 0, 4, 10); /* before operation */
    cia402_enable(CSP);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
    cia402_write(0x60B0, 0, 4, 7);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
    cia402_write(0x607A, 0, 4, 5010);
    expect_new_target(5017);
    assert_true(COMMAND.mode == MOVIFB_AXIS_CYCLIC_POSITION && COMMAND.cycle_us == 1000);
    expect_status(0x1027);

    cia402_control(0x010F);
    cia402_write(0x607A, 0, 4, 6000);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
    assert_false(cia402_status() & 0x1000);
    cia402_control(0x000F);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
}

/* As from a master that starts with zeros in its image. */
static void a_jump_in_csp_never_reaches_the_motor(void **state)
{
    (void)state;
    FEEDBACK.position = 5000;
    cia402_cycle();
    cia402_write(0x6065, 0, 4, 4999);
    cia402_write(0x6060, 0, 1, CSP);
    pdo_remap(&cia402.bus, 0x1400, 0x20A, (const uint32_t[]){0x60400010, 0x607A0020, 0});
    can_send(&cia402.bus, "000: 01 0A, 20A: 0600 00000000, 20A: 0F00 00000000");
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
    assert_false(COMMAND.has_new_target);
    assert_int_equal(cia402_status() & 0x304F, 0x2008);
    cia402_control(0x0080);
    assert_int_equal(cia402_status() & 0x304F, 0x0040);
}

static void start_homing(void)
{
    cia402_write(0x6098, 0, 1, 17);
    cia402_write(0x6099, 1, 4, 300);
    cia402_write(0x6099, 2, 4, 20);
    cia402_write(0x609A, 0, 4, 900);
    cia402_write(0x607C, 0, 4, -64);
    cia402_enable(HM);
    expect_homing(0x0400);
    cia402_control(0x001F);
    expect_homing(0x0000); /* at once, or a master takes it for interrupted */
    expect_new_target(-64);
}

static void homing_is_found_done_and_remembered(void **state)
{
    (void)state;
    start_homing();
    assert_true(COMMAND.mode == MOVIFB_AXIS_HOME && COMMAND.homing_method == 17);
    assert_true(COMMAND.speed_mrpm == 300000 && COMMAND.creep_mrpm == 20000);
    assert_true(COMMAND.acceleration_rpm_per_s == 900 && COMMAND.deceleration_rpm_per_s == 900);
    FEEDBACK.has_found_home = true;
    FEEDBACK.switches = 0x05;
    cia402_cycle();
    expect_homing(0x1000);
    assert_int_equal(cia402_read(0x60FD, 0), 5);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
    expect_homing(0x1400);
    cia402_control(0x000F);
    cia402_write(0x6060, 0, 1, PV);
    cia402_write(0x6060, 0, 1, HM);
    expect_homing(0x1400);
    cia402_control(0x001F); /* the feedback still tells of the last search */
    expect_homing(0x0000);
}

static void homing_can_fail(void **state)
{
    (void)state;
    start_homing();
    FEEDBACK.has_missed_home = true;
    cia402_cycle();
    expect_homing(0x2000);
    cia402_cycle();
    expect_homing(0x2400);
}

static void a_falling_bit_4_or_a_halt_interrupts_homing(void **state)
{
    static const unsigned words[] = {0x000F, 0x011F};
    FOR_EACH (i, words) {
        cia402_set_up(state);
        start_homing();
        cia402_control(words[i]);
        assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
        expect_homing(0x0400);
        cia402_control(words[i] & 0xFF);
        assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);
    }
}

static void homing_needs_a_method_that_the_drive_has(void **state)
{
    (void)state;
    cia402_refuse(0x6098, 0, 1, 18, 0x06090030);
    cia402_write(0x6098, 0, 1, 0xFF);
    cia402_write(0x6098, 0, 1, 0);
    cia402_enable(HM);
    cia402_control(0x001F);
    expect_homing(0x2400);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RAMP_DOWN);

    cia402_configure();
    cia402.config.homing_methods = NULL;
    cia402_boot();
    cia402_refuse(0x6098, 0, 1, 17, 0x06090030);
    cia402_write(0x6098, 0, 1, 35);
    cia402_write(0x6098, 0, 1, 37);
}

static void csp_follows_an_endless_axis_across_the_wrap(void **state)
{
    (void)state;
    arrive_at(INT32_MAX - 4);
    cia402_write(0x6065, 0, 4, 10);
    cia402_enable(CSP);
    cia402_write(0x607A, 0, 4, INT32_MAX);
    cia402_write(0x60B0, 0, 4, 3);
    expect_new_target(INT32_MIN + 2);
    cia402_write(0x607A, 0, 4, INT32_MIN + 2);
    expect_new_target(INT32_MIN + 5);
    assert_int_equal(cia402_status() & 0x386F, 0x1027);
    cia402_write(0x607A, 0, 4, INT32_MIN + 3);
    assert_int_equal(cia402_read(0x603F, 0), 0x8611);
}

static void an_offset_does_not_wrap_a_target_past_its_limit(void **state)
{
    (void)state;
    cia402_write(0x607D, 2, 4, 900);
    cia402_enable(CSP);
    cia402_write(0x60B0, 0, 4, 3);
    cia402_write(0x607A, 0, 4, INT32_MAX);
    expect_new_target(900);
}

static void pp_measures_its_windows_across_the_wrap(void **state)
{
    (void)state;
    cia402_write(0x6065, 0, 4, 10);
    cia402_write(0x6067, 0, 4, 2);
    cia402_enable(PP);
    give_set_point(INT32_MAX, 0);
    expect_new_target(INT32_MAX);
    FEEDBACK.demanded_position = INT32_MAX;
    FEEDBACK.position = INT32_MIN + 1; /* it has overshot by 2 */
    FEEDBACK.has_arrived = true;
    cia402_cycle();
    expect_status(0x0427);
    assert_int_equal(cia402_read(0x60F4, 0), 0xFFFFFFFE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(pp_shakes_hands, cia402_set_up),
        cmocka_unit_test_setup(one_set_point_waits_and_a_third_is_ignored, cia402_set_up),
        cmocka_unit_test_setup(bit_5_replaces_the_move_and_bit_6_adds_to_its_target, cia402_set_up),
        cmocka_unit_test_setup(bit_9_spares_the_stop_if_the_direction_stays, cia402_set_up),
        cmocka_unit_test_setup(halt_pauses_a_move, cia402_set_up),
        cmocka_unit_test_setup(leaving_operation_or_the_mode_drops_all_set_points, cia402_set_up),
        cmocka_unit_test_setup(pp_keeps_its_window_and_its_limits, cia402_set_up),
        cmocka_unit_test_setup(pp_goes_nowhere_without_a_target, cia402_set_up),
        cmocka_unit_test_setup(pp_trips_on_a_following_error, cia402_set_up),
        cmocka_unit_test_setup(csp_stands_until_a_target_is_written, cia402_set_up),
        cmocka_unit_test_setup(a_jump_in_csp_never_reaches_the_motor, cia402_set_up),
        cmocka_unit_test_setup(homing_is_found_done_and_remembered, cia402_set_up),
        cmocka_unit_test_setup(homing_can_fail, cia402_set_up),
        cmocka_unit_test_setup(a_falling_bit_4_or_a_halt_interrupts_homing, cia402_set_up),
        cmocka_unit_test_setup(homing_needs_a_method_that_the_drive_has, cia402_set_up),
        cmocka_unit_test_setup(csp_follows_an_endless_axis_across_the_wrap, cia402_set_up),
        cmocka_unit_test_setup(an_offset_does_not_wrap_a_target_past_its_limit, cia402_set_up),
        cmocka_unit_test_setup(pp_measures_its_windows_across_the_wrap, cia402_set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
