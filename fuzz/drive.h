/* A drive whose parameters can be slow or fail, and which tells a judge what it is given. */
#ifndef MOVIFB_FUZZ_DRIVE_H
#define MOVIFB_FUZZ_DRIVE_H

#include <movifb/core/drive.h>

#include "harness.h"
#include "judge_params.h"

typedef enum params_mode {
    HEALTHY,
    SLOW_ACCESS,
    FAILING_ACCESS,
    SLOW_STORE,
    FAILING_STORE,
    PARAMS_MODE_COUNT
} params_mode;

enum {
    DRIVE_WORDS = 32,
    DRIVE_PARAMS = 10
};

typedef struct drive_values {
    uint32_t timeout_ms, wide;
    int32_t speed;
    uint16_t ramp, reaction, table[3];
    int8_t trim;
    uint8_t mode;
} drive_values;

/* All that a refused request must leave alone. */
typedef struct drive_state {
    drive_values values;
    unsigned stores;
    uint16_t outputs[DRIVE_WORDS];
} drive_state;

typedef struct test_drive {
    movifb_drive object;
    movifb_params params;
    movifb_storage storage;
    drive_state state;
    uint32_t stored[DRIVE_PARAMS];
    bool is_stored[DRIVE_PARAMS];
    uint16_t inputs[DRIVE_WORDS];
    movifb_access slow[4];
    bool is_slow_store[4];
    size_t slow_count;
    params_mode mode;
    bool is_online;

    /* The machine sets these after power-up. A drive without a court is not in use. */
    judge *court;
    void (*on_loss)(struct test_drive *drive);
    uint16_t (*translate)(uint16_t word); /* optional: for a drive whose stop is not all zeros */
    bool obeys_reaction;                  /* P831 is the choice to hold */
    judge_param judged[DRIVE_PARAMS];
} test_drive;

/* Keeps only what was stored. A new drive is all zeros. */
void drive_power_up(test_drive *drive);

void drive_rest(test_drive *drive);
void drive_finish(test_drive *drive, bool fails);
bool drive_answers_at_once(const test_drive *drive);
bool drive_is_stopped(const test_drive *drive);
bool drive_has_params(const test_drive *drive, const drive_state *state);
bool drive_has_state(const test_drive *drive, const drive_state *state);

/* Every writable value of a table is within its limits. */
void require_limits(const movifb_params *params);

#endif
