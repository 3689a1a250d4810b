/* An axis between three real threads: the buses, the control loop, and one that raises faults.
 * With an argument, a thread reads a field that is not its own, which must be noticed. */
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

#include <movifb/profidrive/telegrams.h>

enum {
    ROUNDS = 300,
    SETPOINTS = 200, /* in each round */
    MRPM_PER_DIGIT = 1000
};

static const uint16_t reference_rpm = MOVIFB_PROFIDRIVE_NOMINAL;
static movifb_fault fault = {.number = 7};
static const movifb_axis_config config = {
    .reference_rpm = &reference_rpm, .faults = &fault, .fault_count = 1};
static movifb_axis axis;
static movifb_profidrive_axis plc;
/* These are relaxed, so that they order nothing and hide no race. */
static unsigned trips_wanted, dips_wanted, is_over;

static unsigned peek(const unsigned *number)
{
    return __atomic_load_n(number, __ATOMIC_RELAXED);
}

static void require(bool condition, const char *complaint)
{
    if (!condition) {
        (void)fprintf(stderr, "%s\n", complaint);
        exit(EXIT_FAILURE);
    }
}

static void *control(void *unused)
{
    int32_t last_mrpm = 0;
    uint16_t resets = 0;
    unsigned dips = 0;
    while (!peek(&is_over)) {
        movifb_axis_command command;
        movifb_axis_take_command(&axis, &command);
        bool runs = command.action == MOVIFB_AXIS_RUN;
        require(runs == (command.speed_mrpm != 0), "a command is torn");
        resets = (uint16_t)(resets + command.resets_faults);
        last_mrpm = command.resets_faults ? 0 : last_mrpm;
        require(!runs || command.speed_mrpm >= last_mrpm, "an older command has followed a newer");
        last_mrpm = runs ? command.speed_mrpm : last_mrpm;
        if (dips != peek(&dips_wanted)) {
            dips++;
            movifb_axis_give_feedback(&axis, &(movifb_axis_feedback){.warning = resets});
        }
        movifb_axis_give_feedback(
            &axis, &(movifb_axis_feedback){.is_ready = true,
                                           .speed_mrpm = command.speed_mrpm,
                                           .warning = resets,
                                           .position = -command.speed_mrpm,
                                           .demanded_speed_mrpm = command.speed_mrpm});
        sched_yield();
    }
    return unused;
}

static void *protect(void *unused)
{
    for (unsigned trips = 0; !peek(&is_over); sched_yield()) {
        if (trips != peek(&trips_wanted)) {
            trips++;
            movifb_axis_set_fault(&axis, &fault, true);
            movifb_axis_set_fault(&axis, &fault, false);
        }
    }
    return unused;
}

static void send(uint16_t control_word, uint16_t setpoint)
{
    plc.drive.set_outputs(plc.drive.user, (const uint16_t[]){control_word, setpoint}, 2);
    const movifb_axis_feedback *feedback = axis.feedback;
    require(feedback->position == -feedback->speed_mrpm &&
                feedback->demanded_speed_mrpm == feedback->speed_mrpm,
            "a feedback is torn");
}

/* A lost command, fault or pulse makes one of these waits endless, which CTest ends. */
#define REPEAT_UNTIL(condition, control_word, setpoint)                                            \
    do {                                                                                           \
        send(control_word, setpoint);                                                              \
        sched_yield();                                                                             \
    } while (!(condition))

/* Runs up, loses readiness for an instant, runs again, trips, and acknowledges. */
static void run_round(void)
{
    static uint16_t resets;
    REPEAT_UNTIL(plc.machine.state == MOVIFB_S2_READY, 0x047E, 0);
    for (unsigned setpoint = 1; setpoint <= SETPOINTS; setpoint++) {
        send(0x047F, (uint16_t)setpoint);
    }
    REPEAT_UNTIL(axis.feedback->speed_mrpm == SETPOINTS * MRPM_PER_DIGIT, 0x047F, SETPOINTS);
    __atomic_fetch_add(&dips_wanted, 1, __ATOMIC_RELAXED);
    REPEAT_UNTIL(plc.machine.state == MOVIFB_S1_INHIBITED, 0x047F, SETPOINTS);
    REPEAT_UNTIL(plc.machine.state == MOVIFB_S2_READY, 0x047E, 0);
    send(0x047F, SETPOINTS);
    require(axis.command.action == MOVIFB_AXIS_RUN, "one loss of readiness has counted twice");
    __atomic_fetch_add(&trips_wanted, 1, __ATOMIC_RELAXED);
    REPEAT_UNTIL(axis.fault != NULL && axis.feedback->speed_mrpm == 0, 0x047F, SETPOINTS);
    while (axis.fault != NULL) { /* the cause may not have gone yet */
        resets++;
        send(0x04FF, SETPOINTS);
        REPEAT_UNTIL(axis.feedback->warning == resets, 0x047F, SETPOINTS);
    }
    require(axis.command.action == MOVIFB_AXIS_COAST, "an acknowledgement has started the motor");
}

static void *read_unguarded(void *action)
{
    while (!peek(&is_over)) {
        sched_yield();
    }
    *(uint8_t *)action = axis.command.action;
    return NULL;
}

/* The read comes after the write in time, but nothing orders the two. */
static int race(void)
{
    pthread_t reader;
    uint8_t action = 0;
    require(pthread_create(&reader, NULL, read_unguarded, &action) == 0, "it does not start");
    axis.command.action = MOVIFB_AXIS_RUN;
    __atomic_store_n(&is_over, 1, __ATOMIC_RELAXED);
    pthread_join(reader, NULL);
    return action;
}

int main(int argc, char **argv)
{
    pthread_t threads[2];
    (void)argv;
    if (argc > 1) {
        return race();
    }
    require(movifb_axis_init(&axis, &config) == MOVIFB_OK &&
                movifb_profidrive_axis_init(&plc, &axis, 1) == MOVIFB_OK &&
                pthread_create(&threads[0], NULL, control, NULL) == 0 &&
                pthread_create(&threads[1], NULL, protect, NULL) == 0,
            "it does not start");
    for (unsigned round = 0; round < ROUNDS; round++) {
        run_round();
    }
    __atomic_store_n(&is_over, 1, __ATOMIC_RELAXED);
    pthread_join(threads[0], NULL);
    pthread_join(threads[1], NULL);
    return EXIT_SUCCESS;
}
