/* A master, a bad line, a slave and a watched drive with bad storage, on a simulated clock. The
 * soak runs it for a week, and the property tests compare the traces of short runs. */
#ifndef MOVIFB_TEST_PLANT_H
#define MOVIFB_TEST_PLANT_H

#include <stdbool.h>
#include <stdint.h>

typedef struct plant_bus plant_bus;

extern const plant_bus plant_modbus, plant_rtu, plant_profibus, plant_canopen;

/* The master's supervision time. */
#define PLANT_TIMEOUT_MS 500

typedef struct plant_options {
    const plant_bus *bus;
    uint32_t seed;
    uint32_t seconds;
    uint32_t cycle_ms; /* 10 to 100 */

    /* None of these may change the trace. */
    uint32_t clock_offset_us;
    uint32_t cut_seed;      /* Unless 0, byte streams arrive in random pieces. */
    uint32_t poll_every_us; /* Unless 0, polls this often too, and 1 us before each deadline. */
} plant_options;

typedef enum plant_count {
    PLANT_CYCLES,
    PLANT_SETPOINTS,
    PLANT_FRAMES,
    PLANT_LOST,
    PLANT_REPEATED,
    PLANT_DAMAGED,
    PLANT_JAMS,
    PLANT_CABLE_PULLS,
    PLANT_RESTARTS,
    PLANT_STOPS,
    PLANT_CONFIRMED,
    PLANT_REFUSED,
    PLANT_UNANSWERED,
    PLANT_SLOW_STORES,
    PLANT_FAILED_STORES,
    PLANT_LATE_STORES,
    PLANT_COUNTS
} plant_count;

typedef struct plant_result {
    const char *violation; /* The first broken promise, which ends the run; or NULL. */
    uint64_t violation_us;
    uint64_t trace; /* A hash of all that the slave sent or told the drive, and when. */
    uint64_t polls, pieces;
    uint32_t slowest_stop_us; /* From the master's last sign of life. */
    uint32_t counts[PLANT_COUNTS];
} plant_result;

plant_result plant_run(const plant_options *options);

#endif
