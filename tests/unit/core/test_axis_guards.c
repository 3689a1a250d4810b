/* What the axis makes sure of itself, whatever its sources and its callers do. */
#include "axis_rig.h"
#include "core/axis.h"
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

static void no_source_runs_an_axis_that_is_not_ready_or_has_a_fault(void **state)
{
    (void)state;
    axis_rig *rig = running();
    rig->feedback.is_ready = false;
    axis_rig_cycle(rig);
    movifb_axis_act(&rig->axis, MOVIFB_AXIS_RUN, false);
    movifb_axis_take_command(&rig->axis, &rig->command);
    assert_int_equal(rig->command.action, MOVIFB_AXIS_COAST);

    rig = running();
    axis_rig_trip(rig, RIG_OVERCURRENT);
    axis_rig_cycle(rig);
    movifb_axis_act(&rig->axis, MOVIFB_AXIS_RUN, false);
    movifb_axis_take_command(&rig->axis, &rig->command);
    assert_int_equal(rig->command.action, MOVIFB_AXIS_COAST);
}

static void a_cause_that_is_reported_in_every_cycle_is_one_fault(void **state)
{
    (void)state;
    axis_rig *rig = running();
    movifb_fault *overload = &rig->faults[RIG_OVERLOAD];
    movifb_axis_set_fault(&rig->axis, overload, true);
    axis_rig_cycle(rig);
    movifb_axis_acknowledge(&rig->axis);
    movifb_axis_set_fault(&rig->axis, overload, true);
    movifb_axis_set_fault(&rig->axis, overload, false);
    axis_rig_cycle(rig);
    assert_null(rig->axis.fault);
}

static void a_fault_that_the_configuration_lacks_stops_the_motor_for_good(void **state)
{
    (void)state;
    axis_rig *rig = running();
    movifb_fault forgotten = {.number = 5};
    movifb_axis_set_fault(&rig->axis, &forgotten, false);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_RUN);
    movifb_axis_set_fault(&rig->axis, &forgotten, true);
    movifb_axis_set_fault(&rig->axis, &forgotten, false);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    movifb_axis_acknowledge(&rig->axis);
    axis_rig_cycle(rig);
    assert_non_null(rig->axis.fault);
    assert_int_equal(rig->axis.fault->number, 65535);
    assert_int_equal(rig->axis.fault->fault_class, MOVIFB_FAULT_CONTROLLER);
}

static void a_local_command_needs_no_poll_before_it(void **state)
{
    (void)state;
    axis_rig *rig = running();
    rig->values.source = 1;
    movifb_axis_run_locally(&rig->axis, true, 1000);
    movifb_axis_take_command(&rig->axis, &rig->command);
    assert_int_equal(rig->command.action, MOVIFB_AXIS_COAST);
}

static void a_control_word_alone_has_a_setpoint_of_zero(void **state)
{
    (void)state;
    axis_rig *rig = axis_rig_start(1);
    static movifb_profidrive_axis plc;
    assert_int_equal(movifb_profidrive_axis_init(DIRTY(plc), &rig->axis, 1), MOVIFB_OK);
    plc.drive.set_outputs(plc.drive.user, (const uint16_t[]){0x047E, 0x2000}, 2);
    plc.drive.set_outputs(plc.drive.user, (const uint16_t[]){0x047F, 0x2000}, 1);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_RUN);
    assert_int_equal(rig->command.speed_mrpm, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_source_runs_an_axis_that_is_not_ready_or_has_a_fault),
        cmocka_unit_test(a_cause_that_is_reported_in_every_cycle_is_one_fault),
        cmocka_unit_test(a_fault_that_the_configuration_lacks_stops_the_motor_for_good),
        cmocka_unit_test(a_local_command_needs_no_poll_before_it),
        cmocka_unit_test(a_control_word_alone_has_a_setpoint_of_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
