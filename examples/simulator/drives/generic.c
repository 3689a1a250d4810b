#include "generic.h"

#include <math.h>

#include "flaw.h"
#include "log.h"

#define INITIAL_ENERGY_WS UINT64_C(5000000000)
#define RATED_WATTS       750.0
#define BRAKING_RPM_PER_S 15000.0
#define TOLERANCE_RPM     15.0

enum {
    STW1_READY = 0x047E,
    ENERGY_SAMPLE_US = 100000
};

static double rpm_of_word(uint16_t word)
{
    return (int16_t)word * (double)GENERIC_REFERENCE_RPM / MOVIFB_PROFIDRIVE_NOMINAL;
}

uint16_t generic_status_word(const generic_drive *drive)
{
    unsigned hidden = drive->shaft.local.is_taken ? MOVIFB_ZSW1_CONTROL_REQUESTED : 0U;
    return (uint16_t)(drive->machine.status & ~hidden);
}

uint16_t generic_speed_word(const generic_drive *drive)
{
    return signed_word(drive->shaft.speed_rpm * MOVIFB_PROFIDRIVE_NOMINAL / GENERIC_REFERENCE_RPM);
}

static double permitted_rpm(const generic_values *values, double wanted_rpm)
{
    double rpm = values->inverts_setpoint ? -wanted_rpm : wanted_rpm;
    return values->direction_lock & 1U << (rpm > 0 ? LOCK_FORWARD : LOCK_REVERSE) ? 0 : rpm;
}

static double target_rpm(const generic_drive *drive)
{
    const generic_values *values = &drive->values;
    switch (drive->machine.action) {
    case MOVIFB_PROFIDRIVE_RUN:
        return permitted_rpm(values, drive->shaft.local.is_taken ? drive->shaft.local.rpm
                                                                 : rpm_of_word(drive->setpoint));
    case MOVIFB_PROFIDRIVE_JOG_1:
        return permitted_rpm(values, values->presets_rpm[0]);
    case MOVIFB_PROFIDRIVE_JOG_2:
        return permitted_rpm(values, values->presets_rpm[1]);
    case MOVIFB_PROFIDRIVE_HOLD_RAMP:
        return drive->shaft.speed_rpm;
    default:
        return 0;
    }
}

/* The stop mode is for OFF1 alone. */
static stop_mode way_to_slow_down(const generic_drive *drive)
{
    switch (drive->machine.action) {
    case MOVIFB_PROFIDRIVE_COAST:
        return STOP_BY_COASTING;
    case MOVIFB_PROFIDRIVE_QUICK_STOP:
    case MOVIFB_PROFIDRIVE_RESET_RAMP:
        return STOP_BY_BRAKING;
    default:
        return drive->machine.state == MOVIFB_S5_RAMP_STOP ? (stop_mode)drive->values.stop_mode
                                                           : STOP_ON_RAMP;
    }
}

static void command_motor(generic_drive *drive)
{
    const generic_values *values = &drive->values;
    stop_mode mode = way_to_slow_down(drive);
    drive->shaft.command = (motor_command){
        .powered = mode != STOP_BY_COASTING,
        .target_rpm = target_rpm(drive),
        .limit_rpm = GENERIC_LIMIT_RPM,
        .speeding_up = slope_of(GENERIC_REFERENCE_RPM, values->ramp_up_ms / 1e3),
        .slowing_down = mode == STOP_BY_BRAKING
                            ? BRAKING_RPM_PER_S
                            : slope_of(GENERIC_REFERENCE_RPM, values->ramp_down_ms / 1e3),
    };
}

static void advance_motor(generic_drive *drive)
{
    uint32_t before_us = drive->shaft.updated_us;
    motor_advance(&drive->shaft);
    double seconds = (drive->shaft.updated_us - before_us) / 1e6;
    double whole_ws = 0;
    drive->uncounted_ws =
        modf(drive->uncounted_ws + RATED_WATTS * motor_load(&drive->shaft) * seconds, &whole_ws);
    drive->values.energy_ws += (uint64_t)whole_ws;
    drive->values.speed_rpm = (int16_t)signed_word(drive->shaft.speed_rpm);
}

static void update_machine(generic_drive *drive)
{
    double speed_rpm = drive->shaft.speed_rpm;
    bool is_at_setpoint = drive->machine.state == MOVIFB_S4_OPERATION &&
                          fabs(speed_rpm - target_rpm(drive)) <= TOLERANCE_RPM;
    movifb_profidrive_update(&drive->machine, &(movifb_profidrive_feedback){
                                                  .standstill = speed_rpm == 0,
                                                  .fault = drive->fault != 0,
                                                  .within_tolerance = is_at_setpoint,
                                                  .speed_reached = is_at_setpoint,
                                              });
}

static void update(generic_drive *drive)
{
    advance_motor(drive);
    motor_note_fault(&drive->shaft, drive->fault != 0);
    update_machine(drive);
    update_machine(drive); /* with the feedback for the action that the first one has chosen */
    command_motor(drive);
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)count;
    generic_drive *drive = user;
    if (drive->shaft.local.is_taken) {
        return;
    }
    if (movifb_profidrive_receive(&drive->machine, words[0])) {
        drive->fault = 0;
    }
    if (words[0] == 0 || (words[0] & MOVIFB_STW1_CONTROL_BY_PLC)) {
        drive->setpoint = words[1];
    }
    update(drive);
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    generic_drive *drive = user;
    update(drive);
    const uint16_t inputs[GENERIC_WORDS] = {generic_status_word(drive), generic_speed_word(drive)};
    for (size_t i = 0; i < count && i < GENERIC_WORDS; i++) {
        words[i] = inputs[i];
    }
}

/* The zeros that come before a loss have already stopped the motor. */
static void on_event(void *user, movifb_event event)
{
    generic_drive *drive = user;
    if (event == MOVIFB_EVENT_LOST && drive->shaft.local.is_taken) {
        log_event("bus timeout: expected the master within its supervision time; the motor stays "
                  "under local control");
    } else if (event == MOVIFB_EVENT_LOST) {
        log_event("bus timeout: expected the master within its supervision time; the motor coasts, "
                  "and starts again with STW1 047E, then 047F");
    }
    drive->is_online = event == MOVIFB_EVENT_ONLINE;
    drive->has_lost_bus = event == MOVIFB_EVENT_LOST;
}

static bool is_inhibited(void *user)
{
    const generic_drive *drive = user;
    return drive->machine.action == MOVIFB_PROFIDRIVE_COAST;
}

static void on_change(void *user, const movifb_access *access)
{
    (void)access;
    generic_drive *drive = user;
    drive->bus_side.volatile_writes = drive->values.volatile_bus_writes;
    update(drive);
}

bool generic_init(generic_drive *drive, sim_state *state)
{
    *drive = (generic_drive){
        .bus_side = {.user = drive,
                     .set_outputs = set_outputs,
                     .get_inputs = get_inputs,
                     .on_event = on_event,
                     .params = &drive->params},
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
    };
    storage_init(&drive->storage, state, &drive->params, 0);
    return load_table(&drive->params) && storage_verify(&drive->storage);
}

uint32_t generic_poll(generic_drive *drive, uint32_t idle_us)
{
    update(drive);
    if (drive->shaft.command.powered && idle_us > ENERGY_SAMPLE_US) {
        idle_us = ENERGY_SAMPLE_US;
    }
    return motor_idle_us(&drive->shaft, idle_us);
}

/* Through the state machine, as a master would. Giving control back is an OFF1. */
static void command_locally(generic_drive *drive)
{
    if (drive->shaft.local.runs && drive->machine.state == MOVIFB_S4_OPERATION) {
        return;
    }
    movifb_profidrive_receive(&drive->machine, STW1_READY);
    update(drive);
    if (drive->shaft.local.runs) {
        movifb_profidrive_receive(&drive->machine, STW1_READY | MOVIFB_STW1_ON);
    }
}

void generic_run(generic_drive *drive, const sim_command *command)
{
    bool was_local = drive->shaft.local.is_taken;
    if (!motor_obey(&drive->shaft, command)) {
        drive->fault = command->kind == COMMAND_FAULT ? command->fault : 0;
    } else if (was_local || drive->shaft.local.is_taken) {
        drive->setpoint = 0;
        command_locally(drive);
    }
    update(drive);
}
