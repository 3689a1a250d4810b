#include "generic.h"

#include <math.h>
#include <movifb/posix/loop.h>

#include "faults.h"
#include "flaw.h"
#include "log.h"

#define INITIAL_ENERGY_WS UINT64_C(5000000000)
#define RATED_WATTS       750.0

enum {
    STEP_US = 1000,
    MOVING_SAMPLE_US = 5000,
    ENERGY_SAMPLE_US = 100000
};

static void exchange(generic_drive *drive)
{
    movifb_axis_poll(&drive->axis);
    controller_exchange(&drive->loop, &drive->axis);
    movifb_axis_poll(&drive->axis);
    /* The profile's answer to that feedback. */
    controller_exchange(&drive->loop, &drive->axis);
    movifb_axis_poll(&drive->axis);
}

static void count_energy(generic_drive *drive, double seconds)
{
    double whole_ws = 0;
    drive->uncounted_ws = modf(
        drive->uncounted_ws + RATED_WATTS * motor_load(&drive->loop.shaft) * seconds, &whole_ws);
    drive->values.energy_ws += (uint64_t)whole_ws;
}

void generic_update(generic_drive *drive)
{
    motor *shaft = &drive->loop.shaft;
    uint32_t now_us = movifb_posix_now_us(NULL);
    uint32_t left_us = now_us - shaft->updated_us;
    do {
        bool rests = controller_rests(&drive->loop);
        uint32_t step_us = rests || left_us < STEP_US ? left_us : STEP_US;
        if (!rests) {
            controller_step(&drive->loop, step_us / 1e6);
        }
        count_energy(drive, step_us / 1e6);
        exchange(drive);
        left_us -= step_us;
    } while (left_us != 0);
    shaft->updated_us = now_us;
    drive->values.speed_rpm = (int16_t)signed_word(shaft->speed_rpm);
    motor_note_fault(shaft, drive->axis.fault != NULL);
}

uint32_t generic_poll(generic_drive *drive, uint32_t idle_us)
{
    exchange(drive);
    uint32_t limit_us = !controller_rests(&drive->loop)     ? MOVING_SAMPLE_US
                        : drive->loop.shaft.command.powered ? ENERGY_SAMPLE_US
                                                            : idle_us;
    return idle_us < limit_us ? idle_us : limit_us;
}

static const char *reaction_to_loss(const generic_drive *drive)
{
    if (drive->source == MOVIFB_SOURCE_LOCAL) {
        return "the motor stays under local control";
    }
    return drive->source == MOVIFB_SOURCE_CANOPEN
               ? "the drive does what 6007 says; after a stop it needs controlword 0080 for any "
                 "fault, then 0006 and 000F, and its target anew"
               : "the motor coasts, and starts again with STW1 047E, then 047F";
}

static void on_event(void *user, movifb_event event)
{
    generic_drive *drive = user;
    if (event == MOVIFB_EVENT_LOST) {
        log_event("bus timeout: expected the master within its supervision time; %s",
                  reaction_to_loss(drive));
    }
    drive->is_online = event == MOVIFB_EVENT_ONLINE;
    drive->has_lost_bus = event == MOVIFB_EVENT_LOST;
}

static bool is_inhibited(void *user)
{
    const generic_drive *drive = user;
    return drive->axis.command.action == MOVIFB_AXIS_COAST;
}

static void on_change(void *user, const movifb_access *access)
{
    (void)access;
    generic_drive *drive = user;
    drive->bus_side.volatile_writes = drive->values.volatile_bus_writes;
}

static void list_faults(generic_drive *drive)
{
    /* Those of generic_faults, by number. */
    static const uint8_t classes[] = {MOVIFB_FAULT_OVERCURRENT,    MOVIFB_FAULT_OVERVOLTAGE,
                                      MOVIFB_FAULT_UNDERVOLTAGE,   MOVIFB_FAULT_OVERHEATED,
                                      MOVIFB_FAULT_MOTOR_OVERLOAD, MOVIFB_FAULT_EXTERNAL};
    for (unsigned i = 0; i < MOVIFB_COUNT(drive->faults); i++) {
        drive->faults[i] = (movifb_fault){
            .number = (uint16_t)(i + 1),
            .fault_class = i < MOVIFB_COUNT(classes) ? classes[i] : (uint8_t)MOVIFB_FAULT_OTHER,
            .text = fault_name(generic_faults, i + 1)};
    }
}

bool generic_init(generic_drive *drive, sim_state *state, uint8_t bus_source)
{
    *drive = (generic_drive){
        .config = {.drive = &drive->bus_side,
                   .source = &drive->source,
                   .reference_rpm = &drive->values.reference_rpm,
                   .faults = drive->faults,
                   .fault_count = MOVIFB_COUNT(drive->faults),
                   .can_hold = true,
                   .can_jog = true},
        .source = bus_source,
        .bus_source = bus_source,
        .bus_side = {.user = drive, .on_event = on_event, .params = &drive->params},
        .keypad = {.params = &drive->params},
        .params = {.entries = generic_table,
                   .count = generic_table_count,
                   .values = &drive->values,
                   .storage = &drive->storage.callbacks,
                   .user = drive,
                   .is_inhibited = is_inhibited,
                   .changed = on_change,
                   .types = &movifb_all_types},
        .values.energy_ws = INITIAL_ENERGY_WS,
        .loop = {.values = &drive->values, .shaft.updated_us = movifb_posix_now_us(NULL)},
    };
    list_faults(drive);
    storage_init(&drive->storage, state, &drive->params, 0);
    if (!load_table(&drive->params) || !storage_verify(&drive->storage)) {
        return false;
    }
    movifb_result result = movifb_axis_init(&drive->axis, &drive->config);
    if (result != MOVIFB_OK) {
        log_event("cannot start the axis: %s", movifb_result_text(result));
        return false;
    }
    exchange(drive);
    return true;
}

/* A change of source lets the motor coast. The console takes it up again, to ramp it down. */
static void command_locally(generic_drive *drive)
{
    movifb_axis *axis = &drive->axis;
    const local_control *local = &drive->loop.shaft.local;
    bool was_powered = axis->command.action != MOVIFB_AXIS_COAST;
    drive->source = local->is_taken ? (uint8_t)MOVIFB_SOURCE_LOCAL : drive->bus_source;
    movifb_axis_run_locally(axis, false, 0);
    movifb_axis_run_locally(axis, was_powered, 0);
    movifb_axis_run_locally(axis, local->runs, (int32_t)lround(local->rpm * 1e3));
}

void generic_run(generic_drive *drive, const sim_command *command)
{
    generic_update(drive);
    if (motor_obey(&drive->loop.shaft, command)) {
        command_locally(drive);
    } else if (command->kind == COMMAND_FAULT) {
        movifb_fault *fault = &drive->faults[command->fault - 1];
        movifb_axis_set_fault(&drive->axis, fault, true);
        movifb_axis_set_fault(&drive->axis, fault, false);
    } else {
        movifb_axis_acknowledge(&drive->axis);
    }
    generic_update(drive);
}
