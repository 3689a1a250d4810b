#include "fake_drive.h"

#include <stdio.h>
#include <string.h>

#define FIELD(type, member) MOVIFB_FIELD(type, fake_values, member)

static const movifb_param entries[] = {
    {FAKE_FIRMWARE, .type = MOVIFB_U32, .flags = MOVIFB_CONSTANT, .initial = 831603151},
    {FAKE_SPEED, FIELD(MOVIFB_I32, speed), .quantity = MOVIFB_RPM, .exponent = -3},
    {FAKE_SOURCE, FIELD(MOVIFB_U8, source), .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT,
     .maximum = 10, .initial = 3},
    {FAKE_RAMP, FIELD(MOVIFB_U32, ramp_ms), .flags = MOVIFB_SETTING, .quantity = MOVIFB_SECONDS,
     .exponent = -3, .maximum = 2000000, .initial = 2000},
    {FAKE_TRIM, FIELD(MOVIFB_I16, trim), .flags = MOVIFB_SETTING, .minimum = -1000, .maximum = 1000,
     .initial = -5},
    {FAKE_PRESETS, 1, FIELD(MOVIFB_U16, presets[0]), .flags = MOVIFB_WRITABLE, .initial = 100},
    {FAKE_PRESETS, 2, FIELD(MOVIFB_U16, presets[1]), .flags = MOVIFB_WRITABLE, .initial = 200},
    {FAKE_TIMEOUT, FIELD(MOVIFB_U32, timeout_ms), .flags = MOVIFB_SETTING, .maximum = 650000,
     .initial = 500},
    {FAKE_REACTION, FIELD(MOVIFB_U8, reaction), .flags = MOVIFB_SETTING, .maximum = 7,
     .initial = 7},
    {FAKE_RESET, FIELD(MOVIFB_U8, reset), .flags = MOVIFB_WRITABLE | MOVIFB_WRITE_ONLY,
     .maximum = 1},
};

/* A long run that never looks at the log overflows it harmlessly: it then matches nothing. */
static void note(fake_drive *fake, const char *separator, const char *text)
{
    size_t used = strlen(fake->log);
    (void)snprintf(fake->log + used, sizeof fake->log - used, "%s%s", used != 0 ? separator : "",
                   text);
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    fake_drive *fake = user;
    assert_in_range(count, 1, FAKE_DRIVE_WORDS);
    fake->output_count = count;
    for (size_t i = 0; i < count; i++) {
        char text[8];
        (void)snprintf(text, sizeof text, "%04X", words[i]);
        note(fake, i == 0 ? ", " : " ", text);
        fake->outputs[i] = words[i];
    }
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    const fake_drive *fake = user;
    assert_true(count <= FAKE_DRIVE_WORDS);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(words[i], 0);
        words[i] = fake->inputs[i];
    }
}

static void on_event(void *user, movifb_event event)
{
    static const char *const names[] = {
        [MOVIFB_EVENT_ONLINE] = "online",   [MOVIFB_EVENT_LOST] = "lost",
        [MOVIFB_EVENT_STOPPED] = "stopped", [MOVIFB_EVENT_CLEAR] = "clear",
        [MOVIFB_EVENT_RESET] = "reset",     [MOVIFB_EVENT_DETACHED] = "detached",
    };
    note(user, ", ", names[event]);
}

static movifb_result answer(fake_drive *fake, const movifb_access *access, movifb_result result)
{
    if (result == MOVIFB_PENDING) {
        fake->held = *access;
    }
    return result;
}

static movifb_result serve(void *user, movifb_access *access)
{
    fake_drive *fake = user;
    fake->accesses++;
    if (fake->access_result == MOVIFB_OK) {
        return movifb_params_access(&fake->params, access);
    }
    if (fake->access_result == MOVIFB_ERR_VENDOR) {
        access->value = fake->vendor_code;
    }
    /* Only an access that may wait is held, so a look at a setting does not replace it. */
    return access->may_wait ? answer(fake, access, fake->access_result) : fake->access_result;
}

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    const movifb_access *stored = &((const fake_drive *)user)->stored;
    *value = stored->value;
    return stored->index == index && stored->subindex == subindex;
}

static movifb_result store(void *user, const movifb_access *access)
{
    fake_drive *fake = user;
    fake->stores++;
    fake->stored = *access;
    return answer(fake, access, fake->store_result);
}

static bool is_inhibited(void *user)
{
    return ((const fake_drive *)user)->is_inhibited;
}

static void changed(void *user, const movifb_access *access)
{
    (void)access;
    ((fake_drive *)user)->changes++;
}

void fake_drive_init(fake_drive *fake)
{
    *fake = (fake_drive){
        .drive = {.user = fake,
                  .set_outputs = set_outputs,
                  .get_inputs = get_inputs,
                  .on_event = on_event,
                  .params = &fake->params,
                  .access = serve},
        .params = {.entries = entries,
                   .count = MOVIFB_COUNT(entries),
                   .values = &fake->values,
                   .storage = &fake->storage,
                   .user = fake,
                   .is_inhibited = is_inhibited,
                   .changed = changed},
        .storage = {.user = fake, .load = load, .store = store},
    };
    assert_int_equal(movifb_params_load(&fake->params), MOVIFB_OK);
}

void fake_drive_set_inputs(fake_drive *fake, const char *text)
{
    hex_bytes wire = hex(text);
    assert_true(wire.count % 2 == 0 && wire.count <= sizeof fake->inputs);
    for (size_t i = 0; i < wire.count / 2; i++) {
        fake->inputs[i] = (uint16_t)(wire.bytes[2 * i] << 8 | wire.bytes[2 * i + 1]);
    }
}

bool fake_drive_finish(fake_drive *fake)
{
    movifb_access access = fake->held;
    movifb_result result = movifb_params_access(&fake->params, &access);
    return movifb_access_complete(&access, result);
}

void expect_drive_at(place where, fake_drive *fake, const char *text)
{
    assert_text_at(where, fake->log, text);
    fake_drive_forget(fake);
}

void fake_drive_forget(fake_drive *fake)
{
    fake->log[0] = '\0';
}
