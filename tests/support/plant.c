/* The plant's clock, line and mishaps. */
#include "plant_parts.h"

#define US_PER_S   UINT64_C(1000000)
#define US_PER_DAY (86400 * US_PER_S)
/* Once a day the bus is silent for longer than the slave's clock takes to wrap. */
#define NIGHT_US (80 * 60 * US_PER_S)

enum {
    FRAMES_PER_MISHAP = 40,
    CYCLES_PER_JAM = 50,
    CYCLES_PER_OUTAGE = 150
};

plant_state plant;

void plant_require(bool condition, const char *violation)
{
    if (!condition && plant.result.violation == NULL) {
        plant.result.violation = violation;
        plant.result.violation_us = plant.now_us;
    }
}

/* One step of FNV-1a. */
static uint64_t mix(uint64_t hash, uint64_t value)
{
    return (hash ^ value) * UINT64_C(0x100000001B3);
}

void plant_record(uint32_t what, const void *bytes, size_t count)
{
    uint64_t hash = mix(mix(plant.result.trace, plant.now_us), what);
    for (size_t i = 0; i < count; i++) {
        hash = mix(hash, ((const uint8_t *)bytes)[i]);
    }
    plant.result.trace = hash;
}

static bool is_cable_pulled(void)
{
    return plant.now_us < plant.cable_back_us;
}

plant_fate plant_draw_fate(void)
{
    static const plant_count counts[] = {
        [FATE_LOST] = PLANT_LOST, [FATE_REPEATED] = PLANT_REPEATED, [FATE_DAMAGED] = PLANT_DAMAGED};
    uint32_t fate =
        is_cable_pulled() ? FATE_LOST : seeded_between(&plant.dice, 1, FRAMES_PER_MISHAP);
    plant.result.counts[PLANT_FRAMES]++;
    if (fate > FATE_DAMAGED) {
        return FATE_SOUND;
    }
    plant.result.counts[counts[fate]]++;
    return (plant_fate)fate;
}

bool plant_reply_arrives(void)
{
    bool is_lost = is_cable_pulled() || seeded_one_in(&plant.dice, FRAMES_PER_MISHAP);
    plant.result.counts[PLANT_FRAMES]++;
    plant.result.counts[PLANT_LOST] += is_lost;
    return !is_lost;
}

size_t plant_cut(size_t count)
{
    plant.result.pieces++;
    if (plant.options.cut_seed == 0) {
        return count;
    }
    return seeded_one_in(&plant.cuts, 2) ? 1 : seeded_between(&plant.cuts, 1, (uint32_t)count);
}

static void hear_judge(void)
{
    const plant_bus *bus = plant.options.bus;
    bus->rest();
    plant_rest_drive();
    plant_require(bus->court->verdict == NULL, bus->court->verdict);
    plant_require(!bus->court->abstains, "the judge cannot follow the master");
}

static void set_clock(uint64_t now_us)
{
    plant.now_us = now_us;
    judge_time(plant.options.bus->court, now_us);
}

/* The judge looks at the last moment of the sleep, so a stop that is 1 us late is found. */
static void sleep_until(uint64_t end_us)
{
    if (end_us > plant.now_us) {
        set_clock(end_us - 1);
        judge_rest(plant.options.bus->court);
        set_clock(end_us);
    }
}

void plant_poll(void)
{
    uint32_t idle_us = plant.options.bus->poll();
    plant_require(idle_us != 0 && idle_us <= MOVIFB_MAX_IDLE_US, "poll returned a bad time");
    plant.poll_due_us = plant.now_us + idle_us;
    plant.result.polls++;
    hear_judge();
}

static uint64_t sooner(uint64_t one_us, uint64_t other_us)
{
    return one_us < other_us ? one_us : other_us;
}

/* Whatever a poll would do before the deadline, it would also do 1 us before it. */
static uint64_t next_poll_us(void)
{
    if (plant.options.poll_every_us == 0 || plant.poll_due_us <= plant.now_us + 1) {
        return plant.poll_due_us;
    }
    return sooner(plant.now_us + plant.options.poll_every_us, plant.poll_due_us - 1);
}

void plant_wait_us(uint64_t time_us)
{
    uint64_t end_us = plant.now_us + time_us;
    while (plant.result.violation == NULL) {
        uint64_t next_us = sooner(next_poll_us(), plant.store_done_us);
        if (next_us > end_us) {
            break;
        }
        sleep_until(next_us);
        if (next_us == plant.store_done_us) {
            plant_finish_store();
        }
        plant_poll();
    }
    sleep_until(end_us);
}

static uint32_t now_us(void *user)
{
    (void)user;
    return (uint32_t)plant.now_us + plant.options.clock_offset_us;
}

static void jam_now_and_then(void)
{
    if (!plant.is_jammed) {
        plant.is_jammed = seeded_one_in(&plant.dice, CYCLES_PER_JAM);
        plant.result.counts[PLANT_JAMS] += plant.is_jammed;
    } else if (!seeded_one_in(&plant.dice, 4)) {
        plant.is_jammed = false;
        plant_poll();
    }
}

/* Half of the outages are too short for the slave to notice. */
static uint64_t end_of_outage_us(void)
{
    return plant.now_us + seeded_between(&plant.dice, 0, 2 * PLANT_TIMEOUT_US);
}

static void run_cycle(uint64_t *master_back_us)
{
    const plant_bus *bus = plant.options.bus;
    plant.result.counts[PLANT_CYCLES]++;
    jam_now_and_then();
    if (seeded_one_in(&plant.dice, CYCLES_PER_OUTAGE)) {
        plant.result.counts[PLANT_CABLE_PULLS]++;
        plant.cable_back_us = end_of_outage_us();
    }
    if (seeded_one_in(&plant.dice, CYCLES_PER_OUTAGE)) {
        plant.result.counts[PLANT_RESTARTS]++;
        *master_back_us = end_of_outage_us();
        plant_close_write(PLANT_UNANSWERED);
        bus->restart_master();
    }
    if (plant.now_us < *master_back_us || is_cable_pulled()) {
        bus->run_bystander();
    }
    if (plant.now_us >= *master_back_us) {
        bus->run_master();
    }
}

plant_result plant_run(const plant_options *options)
{
    plant = (plant_state){.options = *options,
                          .dice = {options->seed},
                          .cuts = {options->cut_seed},
                          .port = {.now_us = now_us},
                          .stop_asked_us = PLANT_NEVER,
                          .store_done_us = PLANT_NEVER};
    plant_start_drive();
    if (options->bus->start() != MOVIFB_OK) {
        return (plant_result){.violation = "the slave does not start"};
    }
    plant_poll();
    uint64_t master_back_us = 0;
    uint64_t night_us = US_PER_DAY / 2;
    while (plant.now_us < options->seconds * US_PER_S && plant.result.violation == NULL) {
        uint64_t next_us = plant.now_us + options->cycle_ms * UINT64_C(1000);
        run_cycle(&master_back_us);
        if (next_us >= night_us) {
            night_us += US_PER_DAY;
            next_us += NIGHT_US;
        }
        plant_wait_us(next_us - plant.now_us);
    }
    return plant.result;
}
