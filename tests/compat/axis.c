/* A drive on the axis, run from its keypad. */
#include "rig.h"

static movifb_axis axis;
static movifb_axis_command command;
static uint8_t source;
static const uint16_t reference_rpm = 1500;
static movifb_fault faults[] = {
    {.number = 7, .fault_class = MOVIFB_FAULT_OVERCURRENT, .text = "Overcurrent"}};
static const movifb_axis_config config = {.drive = &rig_drive,
                                          .source = &source,
                                          .reference_rpm = &reference_rpm,
                                          .faults = faults,
                                          .fault_count = MOVIFB_COUNT(faults),
                                          .can_hold = true,
                                          .can_jog = true};

/* One cycle of a motor without inertia. */
static void control(void)
{
    movifb_axis_poll(&axis);
    movifb_axis_take_command(&axis, &command);
    const movifb_axis_feedback feedback = {.is_ready = true,
                                           .is_standing = command.speed_mrpm == 0,
                                           .speed_mrpm = command.speed_mrpm,
                                           .warning = 0,
                                           .torque_permille = command.torque_permille,
                                           .current_permille = 300,
                                           .power_permille = 100,
                                           .position = command.position,
                                           .demanded_position = command.position,
                                           .demanded_speed_mrpm = command.speed_mrpm,
                                           .demanded_torque_permille = command.torque_permille,
                                           .is_limited = false,
                                           .has_arrived = true,
                                           .has_found_home = false,
                                           .has_missed_home = false,
                                           .switches = 0};
    movifb_axis_give_feedback(&axis, &feedback);
    movifb_axis_poll(&axis);
}

static void runs_and_stops(void)
{
    movifb_axis_run_locally(&axis, false, 0);
    movifb_axis_run_locally(&axis, true, 750000);
    control();
    CHECK(axis.source == MOVIFB_SOURCE_LOCAL && axis.feedback->speed_mrpm == 750000);
    CHECK(axis.event_source == 0); /* no bus has had an event */
    CHECK(command.action == MOVIFB_AXIS_RUN && command.mode == MOVIFB_AXIS_SPEED);
    CHECK(command.acceleration_rpm_per_s == 0 && command.deceleration_rpm_per_s == 0);
    CHECK(!command.has_new_target && command.homing_method == 0 && command.creep_mrpm == 0);
    CHECK(command.torque_permille_per_s == 0 && command.cycle_us == 0);

    movifb_axis_run_locally(&axis, false, 0);
    control();
    CHECK(command.action == MOVIFB_AXIS_RAMP_DOWN && command.is_switching_off);
    CHECK(axis.command.action == MOVIFB_AXIS_COAST);
}

static void latches_a_fault(void)
{
    movifb_axis_run_locally(&axis, true, 750000);
    movifb_axis_set_fault(&axis, &faults[0], true);
    movifb_axis_set_fault(&axis, &faults[0], false);
    control();
    CHECK(command.action == MOVIFB_AXIS_COAST && axis.fault != NULL && axis.fault->number == 7);
    movifb_axis_acknowledge(&axis);
    control();
    CHECK(command.resets_faults && command.action == MOVIFB_AXIS_COAST && axis.fault == NULL);
}

/* A source's number is stored in a parameter, and the others may be in a vendor's tables. */
static void keeps_its_numbers(void)
{
    const movifb_axis_action actions[] = {
        MOVIFB_AXIS_COAST, MOVIFB_AXIS_RAMP_DOWN, MOVIFB_AXIS_QUICK_STOP, MOVIFB_AXIS_RUN,
        MOVIFB_AXIS_HOLD,  MOVIFB_AXIS_JOG_1,     MOVIFB_AXIS_JOG_2};
    const movifb_axis_mode modes[] = {
        MOVIFB_AXIS_SPEED,        MOVIFB_AXIS_TORQUE,          MOVIFB_AXIS_MOVE,
        MOVIFB_AXIS_HOME,         MOVIFB_AXIS_CYCLIC_POSITION, MOVIFB_AXIS_CYCLIC_SPEED,
        MOVIFB_AXIS_CYCLIC_TORQUE};
    const enum movifb_axis_source_number sources[] = {MOVIFB_SOURCE_LOCAL, MOVIFB_SOURCE_MODBUS,
                                                      MOVIFB_SOURCE_PROFIBUS, MOVIFB_SOURCE_CANOPEN,
                                                      MOVIFB_SOURCE_RTU};
    const movifb_fault_class classes[] = {
        MOVIFB_FAULT_OTHER,           MOVIFB_FAULT_CONTROLLER,    MOVIFB_FAULT_MAINS,
        MOVIFB_FAULT_OVERVOLTAGE,     MOVIFB_FAULT_UNDERVOLTAGE,  MOVIFB_FAULT_OVERCURRENT,
        MOVIFB_FAULT_POWER_STAGE,     MOVIFB_FAULT_OVERHEATED,    MOVIFB_FAULT_EARTH,
        MOVIFB_FAULT_MOTOR_OVERLOAD,  MOVIFB_FAULT_BUS,           MOVIFB_FAULT_SAFETY,
        MOVIFB_FAULT_ENCODER,         MOVIFB_FAULT_BRAKE_CHOPPER, MOVIFB_FAULT_EXTERNAL,
        MOVIFB_FAULT_FOLLOWING_ERROR, MOVIFB_FAULT_SETTINGS};
    for (unsigned i = 0; i < MOVIFB_COUNT(classes); i++) {
        CHECK((unsigned)classes[i] == i);
        CHECK(i >= MOVIFB_COUNT(actions) || (unsigned)actions[i] == i);
        CHECK(i >= MOVIFB_COUNT(modes) || (unsigned)modes[i] == i);
        CHECK(i >= MOVIFB_COUNT(sources) || (unsigned)sources[i] == i);
    }
    CHECK(MOVIFB_AXIS_MAX_BUSES >= 4);
}

int main(void)
{
    rig_reset();
    CHECK_OK(movifb_axis_init(&axis, &config));
    control();
    runs_and_stops();
    latches_a_fault();
    keeps_its_numbers();
    return verdict();
}
