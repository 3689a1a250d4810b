/* A drive whose parameters can be slow or fail, and which checks what it is given. */
#ifndef MOVIFB_FUZZ_DRIVE_H
#define MOVIFB_FUZZ_DRIVE_H

#include <movifb/core/drive.h>

#include "harness.h"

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
    uint32_t delivered_us;
    bool is_online;
    bool may_hold; /* P831 has asked to keep the outputs, at some time since power-up */
} test_drive;

/* Keeps only what was stored. A new drive is all zeros. */
void drive_power_up(test_drive *drive);

void drive_finish(test_drive *drive, bool fails);
bool drive_is_stopped(const test_drive *drive);
bool drive_has_params(const test_drive *drive, const drive_state *state);
bool drive_has_state(const test_drive *drive, const drive_state *state);

/* Every writable value of a table is within its limits. */
void require_limits(const movifb_params *params);

#endif
