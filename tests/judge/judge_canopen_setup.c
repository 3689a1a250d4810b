/* What the master has set up, and the watches that follow from it. */
#include <string.h>

#include "judge_canopen_parts.h"

void judge_canopen_stored(judge_canopen *bus, bool has_objects)
{
    memcpy(&bus->saved, &bus->setup, sizeof bus->saved);
    if (!has_objects) {
        memset(&bus->saved, 0, sizeof bus->saved);
        memcpy(bus->saved.rpdos, bus->node->rpdos, sizeof bus->saved.rpdos);
        bus->saved.sync_id = SYNC;
    }
}

void judge_canopen_describe(judge_node *node, const movifb_canopen_pdo *rpdos, size_t count)
{
    for (size_t i = 0; i < JUDGE_RPDOS; i++) {
        judge_rpdo *rpdo = &node->rpdos[i];
        memset(rpdo, 0, sizeof *rpdo);
        rpdo->id = INVALID;
        if (i < count) {
            rpdo->id = rpdos[i].id;
            rpdo->deadline_ms = rpdos[i].event_ms;
            rpdo->type = rpdos[i].type;
            rpdo->count = rpdos[i].count;
            memcpy(rpdo->entries, rpdos[i].entries, sizeof rpdo->entries);
        }
    }
}

uint64_t judge_canopen_time_us(const judge_canopen *bus, unsigned watch)
{
    if (watch == LIFE) {
        return bus->setup.heartbeat_ms == 0
                   ? (uint64_t)bus->setup.guard_ms * bus->setup.life_factor * JUDGE_MS
                   : 0;
    }
    if (watch < FIRST_RPDO) {
        uint32_t entry = bus->setup.consumers[watch - FIRST_CONSUMER];
        return entry >> 16 != 0 ? (entry & 0xFFFF) * JUDGE_MS : 0;
    }
    const judge_rpdo *rpdo = &bus->setup.rpdos[watch - FIRST_RPDO];
    return (rpdo->id & INVALID) || rpdo->count == 0 ? 0 : rpdo->deadline_ms * JUDGE_MS;
}

uint64_t judge_canopen_sync_limit_us(const judge_setup *setup)
{
    for (const judge_rpdo *rpdo = setup->rpdos; rpdo != setup->rpdos + JUDGE_RPDOS; rpdo++) {
        if (!(rpdo->id & INVALID) && rpdo->count != 0 && rpdo->type <= LAST_SYNCHRONOUS) {
            return (uint64_t)setup->sync_period_us * 3 / 2;
        }
    }
    return 0;
}

/* Returns the watch that the object belongs to, or 0. */
static unsigned take_rpdo_write(judge_canopen *bus, unsigned index, unsigned subindex,
                                uint32_t value)
{
    unsigned number = index % 0x200;
    if (number >= JUDGE_RPDOS) {
        return 0;
    }
    judge_rpdo *rpdo = &bus->setup.rpdos[number];
    const judge_rpdo before = *rpdo;
    if (index >= 0x1600 && subindex == 0) {
        rpdo->count = (uint8_t)value;
    } else if (index >= 0x1600 && subindex <= JUDGE_ENTRIES) {
        rpdo->entries[subindex - 1] = value;
    } else if (subindex == 1) {
        rpdo->id = value;
    } else if (subindex == 2) {
        rpdo->type = (uint8_t)value;
    } else if (subindex == 5) {
        rpdo->deadline_ms = (uint16_t)value;
    }
    if ((rpdo->id & INVALID) || rpdo->type > LAST_SYNCHRONOUS || rpdo->count != before.count) {
        judge_end_wait(&bus->court, (uint8_t)number, false);
        bus->waiting_rpdos = (uint8_t)(bus->waiting_rpdos & ~(1U << number));
    }
    for (size_t i = 0; rpdo->deadline_ms != before.deadline_ms && i < bus->court.offer_count; i++) {
        bus->court.offers[i].stale_us = JUDGE_NEVER;
    }
    return FIRST_RPDO + number;
}

static unsigned take_write(judge_canopen *bus, unsigned index, unsigned subindex, uint32_t value)
{
    if (index == 0x1016 && subindex >= 1 && subindex <= JUDGE_CONSUMERS) {
        bus->setup.consumers[subindex - 1] = value;
        return FIRST_CONSUMER + subindex - 1;
    }
    switch (index) {
    case 0x1005:
        bus->setup.sync_id = value & CAN_ID;
        return 0;
    case 0x1006:
        bus->setup.sync_period_us = value;
        return 0;
    case 0x1019:
        bus->setup.sync_counter = (uint8_t)value;
        return 0;
    case 0x100C:
        bus->setup.guard_ms = (uint16_t)value;
        return LIFE;
    case 0x100D:
        bus->setup.life_factor = (uint8_t)value;
        return LIFE;
    case 0x1017:
        bus->setup.heartbeat_ms = (uint16_t)value;
        return LIFE;
    default:
        return index >= 0x1400 && index < 0x1800 ? take_rpdo_write(bus, index, subindex, value) : 0;
    }
}

void judge_canopen_written(judge_canopen *bus)
{
    judge *court = &bus->court;
    const uint8_t *write = bus->write;
    const judge_canopen before = *bus;
    unsigned size = write[0] & HAS_SIZE ? 4 - (write[0] >> 2 & 3U) : 4;
    unsigned watch = take_write(bus, number_at(write + 1, 2), write[3], number_at(write + 4, size));
    if (bus->setup.sync_period_us != before.setup.sync_period_us) {
        judge_change_watch(court, SYNC_PERIOD,
                           judge_is_running(court) ? judge_canopen_sync_limit_us(&bus->setup) : 0);
    } else if (judge_canopen_sync_limit_us(&bus->setup) == 0 ||
               (number_at(write + 1, 2) == 0x1006 && !judge_is_running(court))) {
        judge_feed(court, SYNC_PERIOD, 0);
    }
    if (watch == 0 ||
        (judge_canopen_time_us(bus, watch) == judge_canopen_time_us(&before, watch) &&
         memcmp(bus->setup.consumers, before.setup.consumers, sizeof bus->setup.consumers) == 0 &&
         bus->setup.guard_ms == before.setup.guard_ms &&
         bus->setup.life_factor == before.setup.life_factor)) {
        return;
    }
    bool is_running = judge_is_running(court);
    bool only_loses_its_rpdo = watch >= FIRST_RPDO && judge_canopen_time_us(bus, watch) == 0 &&
                               bus->setup.rpdos[watch - FIRST_RPDO].deadline_ms != 0;
    bool has_begun = watch < FIRST_RPDO && (bus->begun_watches >> watch & 1);
    if (only_loses_its_rpdo && is_running && court->watches[watch].is_running) {
        /* That does not turn the supervision of its words off. */
        judge_change_watch(court, JUDGE_OUTPUTS_WATCH, judge_canopen_time_us(&before, watch));
    }
    judge_change_watch(court, watch,
                       is_running || has_begun ? judge_canopen_time_us(bus, watch) : 0);
}
