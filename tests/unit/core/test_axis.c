/* The axis alone: its hand-over, its faults, and local control. */
#include "axis_rig.h"
#include "unit.h"

#include "movifb/profidrive/telegrams.h"

static axis_rig *running(void)
{
    axis_rig *rig = axis_rig_start(MOVIFB_SOURCE_LOCAL);
    movifb_axis_run_locally(&rig->axis, false, 0);
    movifb_axis_run_locally(&rig->axis, true, -750000);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_RUN);
    assert_int_equal(rig->command.speed_mrpm, -750000);
    return rig;
}

/* As a switch that stays closed. */
static void expect_start_only_after_off(axis_rig *rig)
{
    axis_rig_cycle(rig);
    movifb_axis_run_locally(&rig->axis, true, 1000);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    movifb_axis_run_locally(&rig->axis, false, 1000);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    movifb_axis_run_locally(&rig->axis, true, 1000);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_RUN);
}

static void starts_only_after_an_off(void **state)
{
    (void)state;
    expect_start_only_after_off(axis_rig_start(MOVIFB_SOURCE_LOCAL));

    axis_rig *rig = running();
    axis_rig_trip(rig, RIG_OVERCURRENT);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    movifb_axis_run_locally(&rig->axis, false, 0); /* an off during the fault does not count */
    movifb_axis_acknowledge(&rig->axis);
    expect_start_only_after_off(rig);

    rig->feedback.is_ready = false;
    axis_rig_cycle(rig);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    rig->feedback.is_ready = true;
    expect_start_only_after_off(rig);

    axis_rig_dip(rig);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    expect_start_only_after_off(rig);

    rig->values.source = 200; /* which nobody is */
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    movifb_axis_run_locally(&rig->axis, false, 0);
    movifb_axis_run_locally(&rig->axis, true, 1000);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    rig->values.source = MOVIFB_SOURCE_LOCAL;
    expect_start_only_after_off(rig);
}

static void a_local_stop_ramps_down_and_then_switches_off(void **state)
{
    (void)state;
    axis_rig *rig = running();
    rig->keeps_speed = true;
    movifb_axis_run_locally(&rig->axis, false, -750000);
    axis_rig_cycle(rig);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_RAMP_DOWN);
    assert_true(rig->command.is_switching_off);
    assert_int_equal(movifb_axis_poll(&rig->axis), 2000);
    assert_int_equal(rig->command.speed_mrpm, 0);
    rig->feedback.is_standing = true;
    axis_rig_cycle(rig);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    assert_int_equal(movifb_axis_poll(&rig->axis), 20000);
}

static void the_loop_gets_the_newest_command_however_many_it_has_missed(void **state)
{
    (void)state;
    axis_rig *rig = running();
    for (int32_t missed = 0; missed < 7; missed++) {
        for (int32_t i = 0; i <= missed; i++) {
            movifb_axis_run_locally(&rig->axis, true, 100 * missed + i);
            movifb_axis_give_feedback(
                &rig->axis,
                &(movifb_axis_feedback){.is_ready = true, .position = 100 * missed + i});
        }
        movifb_axis_take_command(&rig->axis, &rig->command);
        movifb_axis_poll(&rig->axis);
        assert_int_equal(rig->command.speed_mrpm, 101 * missed);
        assert_int_equal(rig->axis.feedback->position, 101 * missed);
    }
}

static void a_reset_is_one_pulse_that_no_later_command_hides(void **state)
{
    (void)state;
    axis_rig *rig = running();
    movifb_axis_acknowledge(&rig->axis);
    movifb_axis_run_locally(&rig->axis, true, 5);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_RUN);
    assert_true(rig->command.resets_faults);
    axis_rig_cycle(rig);
    assert_false(rig->command.resets_faults);
}

static void a_fault_stays_until_it_is_acknowledged_with_its_cause_gone(void **state)
{
    (void)state;
    axis_rig *rig = running();
    movifb_axis_set_fault(&rig->axis, &rig->faults[RIG_OVERLOAD], true);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    axis_rig_trip(rig, RIG_OVERCURRENT);
    axis_rig_cycle(rig);
    assert_int_equal(rig->axis.fault->number, 300);

    movifb_axis_acknowledge(&rig->axis);
    axis_rig_cycle(rig);
    movifb_axis_set_fault(&rig->axis, &rig->faults[RIG_OVERLOAD], false);
    axis_rig_cycle(rig);
    assert_int_equal(rig->axis.fault->number, 300);
    movifb_axis_acknowledge(&rig->axis);
    assert_null(rig->axis.fault);
}

static void a_cause_that_the_pulse_clears_needs_no_second_acknowledgement(void **state)
{
    (void)state;
    axis_rig *rig = running();
    movifb_axis_set_fault(&rig->axis, &rig->faults[RIG_OVERCURRENT], true);
    movifb_axis_acknowledge(&rig->axis);
    movifb_axis_give_feedback(&rig->axis, &rig->feedback); /* from before the pulse */
    movifb_axis_poll(&rig->axis);
    assert_non_null(rig->axis.fault);

    movifb_axis_take_command(&rig->axis, &rig->command);
    movifb_axis_set_fault(&rig->axis, &rig->faults[RIG_OVERCURRENT], false);
    movifb_axis_give_feedback(&rig->axis, &rig->feedback);
    movifb_axis_poll(&rig->axis);
    assert_null(rig->axis.fault);
}

static void an_acknowledgement_is_not_for_a_fault_that_comes_after_it(void **state)
{
    (void)state;
    for (unsigned later = RIG_OVERCURRENT; later <= RIG_OVERLOAD; later++) {
        axis_rig *rig = running();
        movifb_axis_set_fault(&rig->axis, &rig->faults[RIG_OVERCURRENT], true);
        movifb_axis_acknowledge(&rig->axis);
        movifb_axis_set_fault(&rig->axis, &rig->faults[RIG_OVERCURRENT], false);
        axis_rig_trip(rig, later);
        axis_rig_cycle(rig);
        assert_ptr_equal(rig->axis.fault, &rig->faults[later]);
    }
}

static void init_refuses_bad_faults_and_tables(void **state)
{
    (void)state;
    const movifb_fault bad[] = {{.number = 0},
                                {.number = 32768},
                                {.number = 7},
                                {.number = 1, .fault_class = MOVIFB_FAULT_SETTINGS + 1}};
    FOR_EACH (i, bad) {
        axis_rig *rig = axis_rig_prepare(0);
        rig->faults[RIG_FAULTS - 1] = bad[i];
        assert_int_equal(movifb_axis_init(&rig->axis, &rig->config), MOVIFB_ERR_SETTING);
    }
    axis_rig *rig = axis_rig_prepare(0);
    rig->config.faults = NULL;
    assert_int_equal(movifb_axis_init(&rig->axis, &rig->config), MOVIFB_ERR_SETTING);
    rig = axis_rig_prepare(0);
    rig->config.fault_count = 0; /* with which no fault would ever stop the motor */
    assert_int_equal(movifb_axis_init(&rig->axis, &rig->config), MOVIFB_ERR_SETTING);
    rig = axis_rig_prepare(0);
    rig->params.types = NULL;
    assert_int_equal(movifb_axis_init(&rig->axis, &rig->config), MOVIFB_ERR_PARAMS);
}

static void each_bus_has_a_number_of_its_own(void **state)
{
    (void)state;
    movifb_axis *axis = &axis_rig_start(0)->axis;
    movifb_profidrive_axis one;
    movifb_profidrive_axis other;
    assert_int_equal(movifb_profidrive_axis_init(&one, axis, 0), MOVIFB_ERR_SETTING);
    assert_int_equal(movifb_profidrive_axis_init(&one, axis, 5), MOVIFB_ERR_SETTING);
    assert_int_equal(movifb_profidrive_axis_init(&one, axis, 4), MOVIFB_OK);
    assert_int_equal(movifb_profidrive_axis_init(&one, axis, 4), MOVIFB_OK);
    assert_int_equal(movifb_profidrive_axis_init(&other, axis, 4), MOVIFB_ERR_SETTING);
    assert_int_equal(movifb_profidrive_axis_init(&one, axis, 1), MOVIFB_ERR_SETTING);
}

static void the_first_bus_commands_an_axis_with_nothing_optional(void **state)
{
    (void)state;
    static const uint16_t reference_rpm = 1000;
    movifb_axis_config config = {0};
    movifb_axis axis;
    movifb_profidrive_axis one;
    movifb_profidrive_axis other;
    assert_int_equal(movifb_axis_init(&axis, &config), MOVIFB_OK);
    assert_int_equal(movifb_profidrive_axis_init(&one, &axis, 3), MOVIFB_ERR_SETTING);
    config.reference_rpm = &reference_rpm;
    assert_int_equal(movifb_profidrive_axis_init(&one, &axis, 3), MOVIFB_OK);
    assert_int_equal(movifb_profidrive_axis_init(&other, &axis, 1), MOVIFB_OK);
    one.drive.on_event(one.drive.user, MOVIFB_EVENT_ONLINE);
    movifb_axis_poll(&axis);
    assert_int_equal(axis.source, 3);
    assert_int_equal(movifb_drive_access(&one.drive, &(movifb_access){.service = MOVIFB_READ}),
                     MOVIFB_ERR_NO_INDEX);
}

static void an_init_that_is_refused_forgets_no_fault(void **state)
{
    (void)state;
    axis_rig *rig = running();
    movifb_axis_set_fault(&rig->axis, &rig->faults[RIG_OVERCURRENT], true);
    rig->faults[RIG_FAULTS - 1].number = 0;
    assert_int_equal(movifb_axis_init(&rig->axis, &rig->config), MOVIFB_ERR_SETTING);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(starts_only_after_an_off),
        cmocka_unit_test(a_local_stop_ramps_down_and_then_switches_off),
        cmocka_unit_test(the_loop_gets_the_newest_command_however_many_it_has_missed),
        cmocka_unit_test(a_reset_is_one_pulse_that_no_later_command_hides),
        cmocka_unit_test(a_fault_stays_until_it_is_acknowledged_with_its_cause_gone),
        cmocka_unit_test(a_cause_that_the_pulse_clears_needs_no_second_acknowledgement),
        cmocka_unit_test(an_acknowledgement_is_not_for_a_fault_that_comes_after_it),
        cmocka_unit_test(init_refuses_bad_faults_and_tables),
        cmocka_unit_test(each_bus_has_a_number_of_its_own),
        cmocka_unit_test(the_first_bus_commands_an_axis_with_nothing_optional),
        cmocka_unit_test(an_init_that_is_refused_forgets_no_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
