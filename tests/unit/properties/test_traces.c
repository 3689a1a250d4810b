/* What must not change a slave's behaviour. Each case runs the plant twice, and compares. */
#include "plant.h"
#include "seeded.h"
#include "unit.h"

#define RUN_S  60
#define RUN_US (UINT32_C(1000000) * RUN_S)

enum {
    SEEDS = 4
};

static const struct {
    const char *name;
    const plant_bus *bus;
    bool is_stream;
} buses[] = {
    {"Modbus", &plant_modbus, true},
    {"PROFIBUS", &plant_profibus, true},
    {"CANopen", &plant_canopen, false},
};

static plant_result run(size_t bus, uint32_t seed, plant_options options)
{
    options.bus = buses[bus].bus;
    options.seed = seed;
    options.seconds = RUN_S;
    options.cycle_ms = 40;
    plant_result result = plant_run(&options);
    if (result.violation != NULL) {
        fail_msg("%s, seed %lu, at %lu us: %s", buses[bus].name, (unsigned long)seed,
                 (unsigned long)result.violation_us, result.violation);
    }
    return result;
}

static plant_result run_plain(size_t bus, uint32_t seed)
{
    plant_result result = run(bus, seed, (plant_options){0});
    for (size_t i = 0; i < PLANT_COUNTS; i++) {
        assert_int_not_equal(result.counts[i], 0);
    }
    return result;
}

static plant_result run_alike(size_t bus, uint32_t seed, const plant_result *plain,
                              plant_options options)
{
    plant_result result = run(bus, seed, options);
    if (result.trace != plain->trace) {
        fail_msg("%s, seed %lu: another trace with offset %lu, cuts %lu and polls every %lu us",
                 buses[bus].name, (unsigned long)seed, (unsigned long)options.clock_offset_us,
                 (unsigned long)options.cut_seed, (unsigned long)options.poll_every_us);
    }
    return result;
}

static void another_seed_gives_another_trace(void **state)
{
    (void)state;
    FOR_EACH (bus, buses) {
        assert_true(run_plain(bus, 1).trace != run_plain(bus, 2).trace);
    }
}

static void any_clock_offset_gives_the_same_trace(void **state)
{
    (void)state;
    seeded dice = {1};
    FOR_EACH (bus, buses) {
        for (uint32_t seed = 1; seed <= SEEDS; seed++) {
            plant_result plain = run_plain(bus, seed);
            const uint32_t half_us = UINT32_C(1) << 31;
            uint32_t during_us = seeded_between(&dice, 1, RUN_US);
            const uint32_t offsets_us[] = {UINT32_MAX,        half_us,        0 - during_us,
                                           0 - during_us / 2, 0 - RUN_US / 2, half_us - during_us,
                                           seeded_next(&dice)};
            FOR_EACH (i, offsets_us) {
                run_alike(bus, seed, &plain, (plant_options){.clock_offset_us = offsets_us[i]});
            }
        }
    }
}

static void any_cutting_of_a_stream_gives_the_same_trace(void **state)
{
    (void)state;
    FOR_EACH (bus, buses) {
        for (uint32_t seed = 1; seed <= SEEDS && buses[bus].is_stream; seed++) {
            plant_result plain = run_plain(bus, seed);
            plant_result cut = run_alike(bus, seed, &plain, (plant_options){.cut_seed = seed});
            assert_true(cut.pieces > 2 * plain.pieces);
        }
    }
}

static void polling_at_the_deadline_equals_polling_all_the_time(void **state)
{
    (void)state;
    FOR_EACH (bus, buses) {
        for (uint32_t seed = 1; seed <= SEEDS; seed++) {
            plant_result plain = run_plain(bus, seed);
            plant_result busy = run_alike(bus, seed, &plain, (plant_options){.poll_every_us = 997});
            assert_true(busy.polls > 3 * plain.polls);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(another_seed_gives_another_trace),
        cmocka_unit_test(any_clock_offset_gives_the_same_trace),
        cmocka_unit_test(any_cutting_of_a_stream_gives_the_same_trace),
        cmocka_unit_test(polling_at_the_deadline_equals_polling_all_the_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
