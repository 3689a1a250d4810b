/* Runs one bus of the plant for a simulated week, and prints what happened. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plant.h"

enum {
    WEEK_S = 7 * 24 * 3600,
    CYCLE_MS = 100,
    EXIT_USAGE = 2
};

static const char *const count_names[PLANT_COUNTS] = {
    [PLANT_CYCLES] = "cycles",
    [PLANT_SETPOINTS] = "setpoints that reached the drive",
    [PLANT_FRAMES] = "frames on the bad line",
    [PLANT_LOST] = "frames lost",
    [PLANT_REPEATED] = "frames repeated",
    [PLANT_DAMAGED] = "frames damaged",
    [PLANT_JAMS] = "spells of a full port",
    [PLANT_CABLE_PULLS] = "cable pulls",
    [PLANT_RESTARTS] = "master restarts",
    [PLANT_STOPS] = "stops by timeout",
    [PLANT_CONFIRMED] = "writes confirmed",
    [PLANT_REFUSED] = "writes refused",
    [PLANT_UNANSWERED] = "writes unanswered",
    [PLANT_SLOW_STORES] = "stores that were slow",
    [PLANT_FAILED_STORES] = "stores that failed",
    [PLANT_LATE_STORES] = "stores that ended too late",
};

static const plant_bus *bus_named(const char *name)
{
    return strcmp(name, "modbus") == 0     ? &plant_modbus
           : strcmp(name, "rtu") == 0      ? &plant_rtu
           : strcmp(name, "profibus") == 0 ? &plant_profibus
           : strcmp(name, "canopen") == 0  ? &plant_canopen
                                           : NULL;
}

static bool read_seed(const char *text, uint32_t *seed)
{
    char *end = NULL;
    unsigned long long number = strtoull(text, &end, 10);
    *seed = (uint32_t)number;
    return end != text && *end == '\0' && number <= UINT32_MAX;
}

/* A slave that did nothing would break no promise. */
static const char *find_gap(const uint32_t *counts)
{
    for (size_t i = 0; i < PLANT_COUNTS; i++) {
        if (counts[i] == 0) {
            return "one of these never happened";
        }
    }
    if (counts[PLANT_SETPOINTS] < counts[PLANT_CYCLES] / 2) {
        return "most setpoints did not reach the drive";
    }
    return counts[PLANT_CONFIRMED] < counts[PLANT_REFUSED] + counts[PLANT_UNANSWERED]
               ? "most writes were not confirmed"
               : NULL;
}

int main(int argc, char **argv)
{
    plant_options options = {.seconds = WEEK_S, .cycle_ms = CYCLE_MS};
    if (argc != 3 || (options.bus = bus_named(argv[1])) == NULL ||
        !read_seed(argv[2], &options.seed)) {
        (void)fputs(
            "usage: soak modbus|rtu|profibus|canopen SEED, with a seed from 0 to 4294967295\n",
            stderr);
        return EXIT_USAGE;
    }
    plant_result result = plant_run(&options);
    printf("%s: a week in cycles of %d ms, with a timeout of %d ms and seed %" PRIu32 "\n", argv[1],
           CYCLE_MS, PLANT_TIMEOUT_MS, options.seed);
    for (size_t i = 0; i < PLANT_COUNTS; i++) {
        printf("%12" PRIu32 " %s\n", result.counts[i], count_names[i]);
    }
    printf("%12" PRIu32 " us at most from the last sign of life to the stop\n",
           result.slowest_stop_us);
    if (result.violation != NULL) {
        printf("%s: FAILED at %" PRIu64 " us: %s\n", argv[1], result.violation_us,
               result.violation);
        return EXIT_FAILURE;
    }
    const char *gap = find_gap(result.counts);
    if (gap != NULL) {
        printf("%s: FAILED: %s\n", argv[1], gap);
    }
    return gap != NULL ? EXIT_FAILURE : EXIT_SUCCESS;
}
