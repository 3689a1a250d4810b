#include "drive.h"

#include <string.h>

#define FIELD(type, member) MOVIFB_FIELD(MOVIFB_##type, drive_values, member)

enum {
    LAST_HOLDING_REACTION = 1
};

/* In hexadecimal, as the corpus has them. */
static const movifb_param entries[DRIVE_PARAMS] = {
    {0x0064, FIELD(U16, ramp), .flags = MOVIFB_SETTING | MOVIFB_MAPPABLE, .minimum = 1,
     .maximum = 9990, .initial = 100},
    {0x0070, FIELD(I8, trim), .flags = MOVIFB_SETTING | MOVIFB_MAPPABLE, .minimum = -5,
     .maximum = 5},
    {0x0071, FIELD(U8, mode), .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT, .maximum = 3},
    {0x0080, 0, FIELD(U16, table[0]), .flags = MOVIFB_SETTING, .maximum = 1000},
    {0x0080, 1, FIELD(U16, table[1]), .flags = MOVIFB_SETTING, .maximum = 1000},
    {0x0080, 2, FIELD(U16, table[2]), .flags = MOVIFB_MAPPABLE},
    {0x0090, FIELD(U32, wide), .flags = MOVIFB_WRITABLE | MOVIFB_WRITE_ONLY},
    {0x2129, FIELD(I32, speed), .flags = MOVIFB_SETTING | MOVIFB_MAPPABLE, .minimum = -5000,
     .maximum = 5000},
    {0x219E, FIELD(U32, timeout_ms), .flags = MOVIFB_SETTING, .maximum = 650000, .initial = 500},
    {0x21A2, FIELD(U16, reaction), .flags = MOVIFB_SETTING, .maximum = 7, .initial = 7},
};

static bool is_within(const movifb_param *param, int64_t value)
{
    return (param->minimum == 0 && param->maximum == 0) ||
           (value >= param->minimum && value <= param->maximum);
}

static int64_t value_of(const movifb_params *params, const movifb_param *param)
{
    const void *field = (const uint8_t *)params->values + param->offset;
    switch (param->type) {
    case MOVIFB_I8:
        return *(const int8_t *)field;
    case MOVIFB_U8:
        return *(const uint8_t *)field;
    case MOVIFB_I16:
        return *(const int16_t *)field;
    case MOVIFB_U16:
        return *(const uint16_t *)field;
    case MOVIFB_I32:
        return *(const int32_t *)field;
    default:
        return *(const uint32_t *)field;
    }
}

void require_limits(const movifb_params *params)
{
    for (size_t i = 0; i < params->count; i++) {
        const movifb_param *param = &params->entries[i];
        REQUIRE(!(param->flags & MOVIFB_WRITABLE) || is_within(param, value_of(params, param)));
    }
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    test_drive *drive = user;
    REQUIRE(count <= DRIVE_WORDS);
    memset(drive->state.outputs, 0, sizeof drive->state.outputs);
    memcpy(drive->state.outputs, words, count * sizeof *words);
    judge_drive_got(drive->court, drive->translate != NULL
                                      ? drive->translate(drive->state.outputs[0])
                                      : drive->state.outputs[0]);
    reached |= drive_is_stopped(drive) ? 0 : GOAL_RUNNING;
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    const test_drive *drive = user;
    REQUIRE(count <= DRIVE_WORDS);
    memcpy(words, drive->inputs, count * sizeof *words);
}

static void on_event(void *user, movifb_event event)
{
    test_drive *drive = user;
    drive->is_online = event == MOVIFB_EVENT_ONLINE;
    if (event == MOVIFB_EVENT_LOST) {
        drive->on_loss(drive);
    }
}

static movifb_result defer(test_drive *drive, const movifb_access *access, bool is_store)
{
    if (!access->may_wait || drive->slow_count == MOVIFB_COUNT(drive->slow)) {
        return MOVIFB_ERR_BUSY;
    }
    drive->is_slow_store[drive->slow_count] = is_store;
    drive->slow[drive->slow_count++] = *access;
    return MOVIFB_PENDING;
}

static movifb_result on_access(void *user, movifb_access *access)
{
    test_drive *drive = user;
    if (drive->mode == SLOW_ACCESS) {
        return defer(drive, access, false);
    }
    return drive->mode == FAILING_ACCESS ? MOVIFB_ERR_INTERNAL
                                         : movifb_params_access(&drive->params, access);
}

static size_t position_of(const test_drive *drive, uint16_t index, uint8_t subindex)
{
    const movifb_param *param = movifb_params_find(&drive->params, index, subindex);
    REQUIRE(param != NULL && (param->flags & MOVIFB_STORED));
    return (size_t)(param - entries);
}

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    const test_drive *drive = user;
    size_t position = position_of(drive, index, subindex);
    *value = drive->stored[position];
    return drive->is_stored[position];
}

static void keep(test_drive *drive, const movifb_access *access)
{
    size_t position = position_of(drive, access->index, access->subindex);
    REQUIRE(access->service == MOVIFB_WRITE &&
            is_within(&entries[position], (int32_t)access->value));
    drive->stored[position] = access->value;
    drive->is_stored[position] = true;
    drive->state.stores++;
}

static judge_param *judged_at(test_drive *drive, const movifb_access *access)
{
    return &drive->judged[movifb_params_find(&drive->params, access->index, access->subindex) -
                          entries];
}

static movifb_result store(void *user, const movifb_access *access)
{
    test_drive *drive = user;
    movifb_result result = MOVIFB_OK;
    judge_store_began(judged_at(drive, access));
    if (drive->mode == SLOW_STORE) {
        result = defer(drive, access, true);
    } else if (drive->mode == FAILING_STORE) {
        result = MOVIFB_ERR_NOT_STORED;
    } else {
        keep(drive, access);
    }
    if (result != MOVIFB_PENDING) {
        judge_store_ended(judged_at(drive, access), access->value, result == MOVIFB_OK);
    }
    return result;
}

static bool is_inhibited(void *user)
{
    return drive_is_stopped(user);
}

static void follow_reaction(const test_drive *drive)
{
    if (drive->obeys_reaction) {
        drive->court->holds_on_loss = drive->state.values.reaction <= LAST_HOLDING_REACTION;
    }
}

static void changed(void *user, const movifb_access *access)
{
    test_drive *drive = user;
    const movifb_param *param = movifb_params_find(&drive->params, access->index, access->subindex);
    judge_param_changed(drive->court, judged_at(drive, access), access->value,
                        (param->flags & MOVIFB_NEEDS_INHIBIT) && !drive_is_stopped(drive));
    follow_reaction(drive);
    reached |= GOAL_WRITTEN;
}

void drive_power_up(test_drive *drive)
{
    test_drive old = *drive;
    memset(drive, 0, sizeof *drive);
    memcpy(drive->stored, old.stored, sizeof old.stored);
    memcpy(drive->is_stored, old.is_stored, sizeof old.is_stored);
    drive->storage = (movifb_storage){.user = drive, .load = load, .store = store};
    drive->params = (movifb_params){.entries = entries,
                                    .count = DRIVE_PARAMS,
                                    .values = &drive->state.values,
                                    .storage = &drive->storage,
                                    .user = drive,
                                    .is_inhibited = is_inhibited,
                                    .changed = changed};
    drive->object = (movifb_drive){.user = drive,
                                   .set_outputs = set_outputs,
                                   .get_inputs = get_inputs,
                                   .on_event = on_event,
                                   .params = &drive->params,
                                   .access = on_access};
    REQUIRE(movifb_params_load(&drive->params) == MOVIFB_OK);
    for (size_t i = 0; i < DRIVE_PARAMS; i++) {
        judge_param_start(&drive->judged[i], (uint32_t)value_of(&drive->params, &entries[i]));
    }
}

void drive_rest(test_drive *drive)
{
    if (drive->court == NULL) {
        return;
    }
    require_limits(&drive->params);
    follow_reaction(drive);
    for (size_t i = 0; i < DRIVE_PARAMS; i++) {
        /* A reset does not announce a write-only value, which would be a command. */
        if (!(entries[i].flags & MOVIFB_WRITE_ONLY)) {
            judge_param_rest(drive->court, &drive->judged[i],
                             (uint32_t)value_of(&drive->params, &entries[i]));
        }
    }
    /* The judge sees only the first word. */
    REQUIRE(drive->is_online || drive->court->holds_on_loss || drive->translate != NULL ||
            drive_is_stopped(drive));
}

void drive_finish(test_drive *drive, bool fails)
{
    if (drive->slow_count == 0) {
        return;
    }
    movifb_access access = drive->slow[0];
    bool is_store = drive->is_slow_store[0];
    drive->slow_count--;
    memmove(drive->slow, drive->slow + 1, drive->slow_count * sizeof access);
    memmove(drive->is_slow_store, drive->is_slow_store + 1, drive->slow_count * sizeof is_store);
    movifb_result result = fails ? MOVIFB_ERR_NOT_STORED : MOVIFB_OK;
    if (is_store) {
        judge_store_ended(judged_at(drive, &access), access.value, !fails);
    }
    if (!fails && is_store) {
        keep(drive, &access);
    } else if (!fails) {
        result = movifb_params_access(&drive->params, &access);
    }
    if (result != MOVIFB_PENDING && movifb_access_complete(&access, result)) {
        reached |= GOAL_SLOW;
    }
}

bool drive_answers_at_once(const test_drive *drive)
{
    return drive->mode != SLOW_ACCESS && drive->mode != FAILING_ACCESS;
}

bool drive_is_stopped(const test_drive *drive)
{
    static const uint16_t zeros[DRIVE_WORDS];
    return memcmp(drive->state.outputs, zeros, sizeof zeros) == 0;
}

bool drive_has_params(const test_drive *drive, const drive_state *state)
{
    return memcmp(&drive->state.values, &state->values, sizeof state->values) == 0 &&
           drive->state.stores == state->stores;
}

bool drive_has_state(const test_drive *drive, const drive_state *state)
{
    return drive_has_params(drive, state) &&
           memcmp(drive->state.outputs, state->outputs, sizeof state->outputs) == 0;
}
