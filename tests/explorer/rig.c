#include "rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Just before the slave's clock wraps. */
#define START_US (UINT64_C(0x100000000) - 400 * JUDGE_MS)

enum {
    MOST_POLLS_AT_ONCE = 16,
    REACTION_NONE = 0,
    REACTION_STOP = 7
};

rig_state rig;
bus rig_buses[MOST_BUSES];
size_t rig_bus_count;

void rig_require(bool condition, const char *complaint)
{
    if (!condition) {
        (void)fprintf(stderr, "explorer: %s\n", complaint);
        exit(2);
    }
}

static unsigned digit_of(char character)
{
    return (unsigned)(character <= '9' ? character - '0' : character - 'A' + 10);
}

size_t rig_hex(uint8_t *bytes, const char **text)
{
    size_t count = 0;
    const char *at = *text;
    for (; *at != '\0' && *at != ','; at++) {
        if (*at != ' ') {
            bytes[count++] = (uint8_t)(digit_of(at[0]) << 4 | digit_of(at[1]));
            at++;
        }
    }
    *text = *at == ',' ? at + 1 : at;
    return count;
}

uint32_t rig_now_us(void *user)
{
    (void)user;
    return (uint32_t)rig.now_us;
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    const bus *from = user;
    uint16_t word = from->translate != NULL ? from->translate(words[0]) : words[0];
    (void)count;
    rig.is_running = word != JUDGE_STOP;
    for (const bus *each = rig_buses; each != rig_buses + rig_bus_count; each++) {
        if (each == from) {
            judge_drive_got(each->court, word);
        } else {
            judge_overridden(each->court);
        }
    }
}

/* Ready to SEW and remote to WEG, and running to WEG while it runs. */
static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user, (void)count;
    words[0] = rig.is_running ? 0x1306 : 0x1206;
}

static void on_event(void *user, movifb_event heard)
{
    const bus *from = user;
    if (heard == MOVIFB_EVENT_LOST) {
        from->on_loss();
    }
}

static bool is_inhibited(void *user)
{
    (void)user;
    return !rig.is_running;
}

static bool is_slow(uint16_t index)
{
    return index == RAMP || index == MODE;
}

static void changed(void *user, const movifb_access *access)
{
    (void)user;
    if (is_slow(access->index)) {
        judge_param_changed(rig_buses[0].court, &rig.params[access->index - RAMP], access->value,
                            access->index == MODE && rig.is_running);
    }
}

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    (void)user, (void)subindex;
    *value = is_slow(index) ? rig.stored[index - RAMP] : 0;
    return is_slow(index);
}

static movifb_result store(void *user, const movifb_access *access)
{
    (void)user;
    judge_param *param = &rig.params[access->index - RAMP];
    if (!access->may_wait || rig.slow_count == MOVIFB_COUNT(rig.slow_stores)) {
        return MOVIFB_ERR_BUSY;
    }
    judge_store_began(param);
    rig.slow_stores[rig.slow_count++] = *access;
    return MOVIFB_PENDING;
}

static const movifb_storage storage = {.load = load, .store = store};

#define FIELD(type, member) MOVIFB_FIELD(MOVIFB_##type, rig_values, member)

static const movifb_param entries[] = {
    {RAMP, FIELD(U16, ramp), .flags = MOVIFB_SETTING | MOVIFB_MAPPABLE, .maximum = 1000},
    {MODE, FIELD(U8, mode), .flags = MOVIFB_SETTING | MOVIFB_MAPPABLE | MOVIFB_NEEDS_INHIBIT,
     .maximum = 3},
    {SBUS_TIMEOUT, FIELD(U32, sbus_timeout_ms), .flags = MOVIFB_WRITABLE, .initial = 500},
    {BUS_TIMEOUT, FIELD(U32, bus_timeout_ms), .flags = MOVIFB_WRITABLE, .initial = 500},
    {TIMEOUT_REACTION, FIELD(U8, reaction), .flags = MOVIFB_WRITABLE, .initial = REACTION_STOP},
};

static const movifb_params params = {.entries = entries,
                                     .count = MOVIFB_COUNT(entries),
                                     .values = &rig.values,
                                     .storage = &storage,
                                     .is_inhibited = is_inhibited,
                                     .changed = changed};

static movifb_drive drives[MOST_BUSES];

const movifb_drive *rig_add_bus(bus added)
{
    size_t position = rig_bus_count++;
    rig_buses[position] = added;
    memset(added.state, 0, added.state_bytes);
    drives[position] = (movifb_drive){.user = &rig_buses[position],
                                      .set_outputs = set_outputs,
                                      .get_inputs = get_inputs,
                                      .on_event = on_event,
                                      .params = &params};
    return &drives[position];
}

void rig_start(const target *subject)
{
    memset(&rig, 0, sizeof rig);
    rig.now_us = START_US;
    rig_bus_count = 0;
    rig_require(movifb_params_load(&params) == MOVIFB_OK, "the table does not load");
    subject->start();
    rig_settle();
}

const char *rig_verdict(void)
{
    for (size_t i = 0; i < rig_bus_count; i++) {
        if (rig_buses[i].court->verdict != NULL) {
            return rig_buses[i].court->verdict;
        }
    }
    return NULL;
}

static uint32_t poll_buses(void)
{
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    for (size_t i = 0; i < rig_bus_count; i++) {
        uint32_t asked_us = rig_buses[i].poll();
        idle_us = asked_us < idle_us ? asked_us : idle_us;
    }
    return idle_us;
}

void rig_settle(void)
{
    if (rig.is_stalled) {
        return;
    }
    uint32_t idle_us = 0;
    for (unsigned polls = 0; idle_us == 0; polls++) {
        rig_require(polls < MOST_POLLS_AT_ONCE, "the slave never comes to rest");
        idle_us = poll_buses();
    }
    rig.poll_due_us = rig.now_us + idle_us;
    for (size_t i = 0; i < rig_bus_count; i++) {
        rig_buses[i].rest();
    }
    judge_param_rest(rig_buses[0].court, &rig.params[0], rig.values.ramp);
    judge_param_rest(rig_buses[0].court, &rig.params[1], rig.values.mode);
}

static void move_clock(uint64_t now_us)
{
    rig.now_us = now_us;
    for (size_t i = 0; i < rig_bus_count; i++) {
        judge_time(rig_buses[i].court, now_us);
    }
}

/* The slave is polled only when it has asked for it, so one that oversleeps is caught. A slave that
 * asks every millisecond, as with a full port, is polled less often, to save the search's time. */
void rig_wait_us(uint64_t time_us)
{
    uint64_t end_us = rig.now_us + time_us;
    while (!rig.is_stalled && rig.poll_due_us <= end_us && rig.now_us != end_us) {
        uint64_t soonest_us = rig.now_us + time_us / 6;
        uint64_t next_us = rig.poll_due_us > soonest_us ? rig.poll_due_us : soonest_us;
        move_clock(next_us < end_us ? next_us : end_us);
        rig_settle();
    }
    move_clock(end_us);
    for (size_t i = 0; !rig.is_stalled && i < rig_bus_count; i++) {
        rig_buses[i].rest();
    }
}

static bool wait(const char *milliseconds)
{
    rig_wait_us(strtoul(milliseconds, NULL, 10) * JUDGE_MS);
    return true;
}

static bool stall(const char *unused)
{
    (void)unused;
    bool was_stalled = rig.is_stalled;
    rig.is_stalled = true;
    return !was_stalled;
}

static bool resume(const char *polls_first)
{
    if (!rig.is_stalled) {
        return false;
    }
    rig.is_stalled = false;
    for (size_t i = 0; i < rig_bus_count; i++) {
        if (polls_first == NULL && rig_buses[i].offer_input != NULL) {
            rig_buses[i].offer_input();
        }
    }
    return true;
}

static bool toggle_jam(const char *unused)
{
    (void)unused;
    rig.is_jammed = !rig.is_jammed;
    return true;
}

static bool toggle_holding(const char *unused)
{
    (void)unused;
    if (rig.is_stalled || !rig_buses[0].set_holding(!rig.holds)) {
        return false;
    }
    rig.holds = !rig.holds;
    rig_buses[0].court->holds_on_loss = rig.holds;
    return true;
}

bool rig_write(const movifb_drive *drive, uint16_t index, uint32_t value)
{
    movifb_access access = {.index = index, .service = MOVIFB_WRITE_VOLATILE, .value = value};
    return !rig.is_stalled && movifb_drive_access(drive, &access) == MOVIFB_OK;
}

bool rig_set_reaction(bool holds)
{
    return rig_write(&drives[0], TIMEOUT_REACTION, holds ? REACTION_NONE : REACTION_STOP);
}

static bool end_store(const char *fails)
{
    if (rig.slow_count == 0 || rig.is_stalled) {
        return false;
    }
    movifb_access oldest = rig.slow_stores[0];
    rig.slow_stores[0] = rig.slow_stores[1];
    memset(&rig.slow_stores[1], 0, sizeof oldest);
    rig.slow_count--;
    if (fails == NULL) {
        rig.stored[oldest.index - RAMP] = oldest.value;
    }
    judge_store_ended(&rig.params[oldest.index - RAMP], oldest.value, fails == NULL);
    movifb_access_complete(&oldest, fails == NULL ? MOVIFB_OK : MOVIFB_ERR_NOT_STORED);
    return true;
}

static bool set_mode(const char *unused)
{
    (void)unused;
    return rig_write(&drives[0], MODE, 3);
}

const event loop_events[] = {
    {"300 ms", wait, "300"},
    {"2.4 s", wait, "2400"},
    {"the loop stalls", stall, NULL},
    {"the loop resumes", resume, NULL},
    {"the loop resumes with a poll", resume, "poll"},
    {"the port fills or drains", toggle_jam, NULL},
    {"holding on or off", toggle_holding, NULL},
    {0},
};

const event storage_events[] = {
    {"a store ends", end_store, NULL},
    {"a store fails", end_store, "fails"},
    {"the keypad sets the mode", set_mode, NULL},
    {0},
};

const event long_events[] = {{"10.2 s", wait, "10200"}, {0}};
