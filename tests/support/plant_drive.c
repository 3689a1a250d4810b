/* The plant's drive and storage, which tell the judge what they get, and check what it does not. */
#include <string.h>

#include "judge_params.h"
#include "plant_parts.h"

/* Longer than any access, so that an answer cannot be taken for that of the next write. */
#define WRITE_PATIENCE_US (4 * PLANT_ACCESS_LIMIT_US)

/* Beyond every CAN identifier and connection number. */
enum trace_mark {
    TRACE_OUTPUTS = 0x1000,
    TRACE_EVENT,
    TRACE_STORE,
    TRACE_CHANGE
};

typedef struct settings {
    uint32_t values[PLANT_PARAMS];
} settings;

static settings in_effect, stored, confirmed;
/* Two can wait, so that an old one may end while a newer request is pending. */
static movifb_access slow_stores[2];
static size_t slow_count;
static judge_param judged[PLANT_PARAMS];

#define SETTING(position)                                                                          \
    {                                                                                              \
        PLANT_FIRST_INDEX + (position), MOVIFB_FIELD(MOVIFB_U32, settings, values[position]),      \
            .flags = MOVIFB_SETTING                                                                \
    }

static const movifb_param entries[PLANT_PARAMS] = {SETTING(0), SETTING(1), SETTING(2), SETTING(3)};

static uint32_t *value_in(settings *set, uint16_t index)
{
    return &set->values[index - PLANT_FIRST_INDEX];
}

static judge_param *judged_at(uint16_t index)
{
    return &judged[index - PLANT_FIRST_INDEX];
}

static bool is_running(void)
{
    return plant.outputs[0] != 0;
}

void plant_next_setpoint(void)
{
    uint32_t bits = seeded_next(&plant.dice);
    plant.setpoint[0] = (uint16_t)(plant.setpoint[0] % UINT16_MAX + 1);
    plant.setpoint[1] = (uint16_t)bits;
    plant.setpoint[2] = (uint16_t)(bits >> 16);
}

void plant_rest_drive(void)
{
    for (size_t i = 0; i < PLANT_PARAMS; i++) {
        judge_param_rest(plant.options.bus->court, &judged[i], in_effect.values[i]);
    }
}

/* The judge never objects to a stop. */
static void require_timeout(void)
{
    uint32_t silence_us = (uint32_t)(plant.now_us - plant.life_sign_us);
    plant_require(silence_us >= PLANT_TIMEOUT_US, "the motor was stopped before the timeout");
    plant.result.counts[PLANT_STOPS]++;
    if (silence_us > plant.result.slowest_stop_us) {
        plant.result.slowest_stop_us = silence_us;
    }
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    static const uint16_t zeros[PLANT_WORDS];
    (void)user;
    if (count != PLANT_WORDS) {
        plant_require(false, "the drive got a wrong number of words");
        return;
    }
    plant_record(TRACE_OUTPUTS, words, sizeof zeros);
    judge_drive_got(plant.options.bus->court, words[0]);
    if (memcmp(words, zeros, sizeof zeros) != 0) {
        plant_require(memcmp(words, plant.setpoint, sizeof zeros) == 0,
                      "the drive got other words than the master's last");
        plant.result.counts[PLANT_SETPOINTS] += words[0] != plant.outputs[0];
        plant.life_sign_us = plant.outputs_are_life_signs ? plant.now_us : plant.life_sign_us;
    } else if (is_running() && plant.stop_asked_us != plant.now_us) {
        require_timeout();
    }
    memcpy(plant.outputs, words, sizeof zeros);
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user;
    memcpy(words, plant.outputs, count * sizeof *words);
}

static void on_event(void *user, movifb_event event)
{
    (void)user;
    plant_record(TRACE_EVENT, &event, sizeof event);
    plant_require(event == MOVIFB_EVENT_ONLINE || !is_running(), "an event came before its zeros");
    if (event == MOVIFB_EVENT_LOST) {
        plant.options.bus->on_loss();
    }
}

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    (void)user, (void)subindex;
    *value = *value_in(&stored, index);
    return true;
}

static movifb_result write_cell(const movifb_access *access)
{
    bool fails = seeded_one_in(&plant.dice, 10);
    judge_store_ended(judged_at(access->index), access->value, !fails);
    if (fails) {
        plant.result.counts[PLANT_FAILED_STORES]++;
        return MOVIFB_ERR_NOT_STORED;
    }
    *value_in(&stored, access->index) = access->value;
    return MOVIFB_OK;
}

static uint64_t end_of_store_us(void)
{
    return plant.now_us + seeded_between(&plant.dice, 1, PLANT_ACCESS_LIMIT_US * 5 / 4);
}

static movifb_result store(void *user, const movifb_access *access)
{
    (void)user;
    plant_record(TRACE_STORE, &access->value, sizeof access->value);
    plant_require(access->value == plant.write.value && access->index == plant.write.index,
                  "an old or damaged write was run");
    plant_require(++plant.write.stores <= plant.write.requests, "a write was run twice");
    if (slow_count == MOVIFB_COUNT(slow_stores)) {
        return MOVIFB_ERR_BUSY;
    }
    judge_store_began(judged_at(access->index));
    if (slow_count == 0 && seeded_one_in(&plant.dice, 2)) {
        return write_cell(access);
    }
    plant.result.counts[PLANT_SLOW_STORES]++;
    slow_stores[slow_count++] = *access;
    if (slow_count == 1) {
        plant.store_done_us = end_of_store_us();
    }
    return MOVIFB_PENDING;
}

void plant_finish_store(void)
{
    movifb_access oldest = slow_stores[0];
    slow_stores[0] = slow_stores[1];
    plant.store_done_us = --slow_count != 0 ? end_of_store_us() : PLANT_NEVER;
    bool is_in_time = movifb_access_complete(&oldest, write_cell(&oldest));
    plant.result.counts[PLANT_LATE_STORES] += !is_in_time;
    plant.write.is_late |= !is_in_time && oldest.value == plant.write.value;
}

static void changed(void *user, const movifb_access *access)
{
    (void)user;
    plant_record(TRACE_CHANGE, &access->value, sizeof access->value);
    judge_param_changed(plant.options.bus->court, judged_at(access->index), access->value, false);
    plant_require(*value_in(&stored, access->index) == access->value,
                  "a write took effect without being stored");
    if (access->value == plant.write.value) {
        plant_require(++plant.write.changes <= plant.write.requests, "a write took effect twice");
    }
}

bool plant_open_write(void)
{
    if (plant.now_us >= plant.write.given_up_us) {
        plant_close_write(PLANT_UNANSWERED);
    }
    if (plant.write.is_open || !seeded_one_in(&plant.dice, 4)) {
        return false;
    }
    uint32_t value = plant.write.value + 1;
    plant.write = (plant_write){.value = value,
                                .index = (uint16_t)(PLANT_FIRST_INDEX + value % PLANT_PARAMS),
                                .is_open = true,
                                .given_up_us = plant.now_us + WRITE_PATIENCE_US};
    return true;
}

void plant_close_write(plant_count outcome)
{
    plant_write *write = &plant.write;
    if (!write->is_open) {
        return;
    }
    write->is_open = false;
    plant.result.counts[outcome]++;
    if (outcome == PLANT_CONFIRMED) {
        *value_in(&confirmed, write->index) = write->value;
    }
    plant_require(outcome != PLANT_REFUSED || write->is_late || write->changes < write->requests,
                  "a refused write took effect");
    for (size_t i = 0; i < PLANT_PARAMS; i++) {
        plant_require(in_effect.values[i] >= confirmed.values[i] &&
                          stored.values[i] >= confirmed.values[i],
                      "a confirmed write was lost");
    }
}

void plant_start_drive(void)
{
    static const movifb_storage storage = {.load = load, .store = store};
    static const movifb_params params = {.entries = entries,
                                         .count = PLANT_PARAMS,
                                         .values = &in_effect,
                                         .storage = &storage,
                                         .changed = changed};
    stored = confirmed = (settings){{0}};
    slow_count = 0;
    for (size_t i = 0; i < PLANT_PARAMS; i++) {
        judge_param_start(&judged[i], 0);
    }
    plant.drive = (movifb_drive){.set_outputs = set_outputs,
                                 .get_inputs = get_inputs,
                                 .on_event = on_event,
                                 .params = &params,
                                 .access_limit_us = PLANT_ACCESS_LIMIT_US};
    plant_require(movifb_params_load(&params) == MOVIFB_OK, "the table does not load");
}
