/* A drive for any bus. It logs what reaches it, and has parameters, storage and slow access. */
#ifndef MOVIFB_TEST_FAKE_DRIVE_H
#define MOVIFB_TEST_FAKE_DRIVE_H

#include "hex.h"

#include "movifb/core/drive.h"

#define FAKE_DRIVE_WORDS 128

/* The indexes of the table. All are stored settings unless said otherwise. */
enum fake_index {
    FAKE_FIRMWARE = 8300, /* 206C: U32, the constant 831603151 */
    FAKE_SPEED = 8318,    /* 207E: I32, read-only, in 0.001 rpm */
    FAKE_SOURCE = 8461,   /* 210D: U8, 0 to 10, default 3, needs inhibit */
    FAKE_RAMP = 8470,     /* 2116: U32, 0 to 2000000 ms, default 2000 */
    FAKE_TRIM = 8500,     /* 2134: I16, -1000 to 1000, default -5 */
    FAKE_PRESETS = 8501,  /* 2135: U16 at subindexes 1 and 2, defaults 100 and 200, not stored */
    FAKE_TIMEOUT = 8606,  /* 219E: U32, 0 to 650000 ms, default 500 */
    FAKE_REACTION = 8610, /* 21A2: U8, 0 to 7, default 7 */
    FAKE_RESET = 8617     /* 21A9: U8, 0 to 1, write-only, not stored */
};

typedef struct fake_values {
    int32_t speed;
    uint32_t ramp_ms;
    uint32_t timeout_ms;
    int16_t trim;
    uint16_t presets[2];
    uint8_t source;
    uint8_t reaction;
    uint8_t reset;
} fake_values;

typedef struct fake_drive {
    movifb_drive drive;
    movifb_params params; /* A test may put its own entries and values here. */
    movifb_storage storage;
    fake_values values;

    uint16_t inputs[FAKE_DRIVE_WORDS];  /* What the drive reports. */
    uint16_t outputs[FAKE_DRIVE_WORDS]; /* What it got last. */
    size_t output_count;
    char log[4096];

    bool is_inhibited;
    movifb_result access_result; /* Unless OK, the answer to every access, with `vendor_code`. */
    uint32_t vendor_code;
    movifb_result store_result; /* The answer of storage. */
    movifb_access held;         /* The last access that either answered with MOVIFB_PENDING. */
    unsigned accesses;
    unsigned changes;
    unsigned stores;
    movifb_access stored; /* The last one offered to storage. The next load finds its value. */
} fake_drive;

/* Gives every parameter its default. */
void fake_drive_init(fake_drive *fake);

/* Sets the first input words from hex. */
void fake_drive_set_inputs(fake_drive *fake, const char *text);

/* Runs the access that `access_result` made pending against the table, and completes it. Returns
 * what movifb_access_complete() does. */
bool fake_drive_finish(fake_drive *fake);

/* Checks and clears the log of outputs and events, as in "online, 0006 05DC, 0000 0000, lost". The
 * other events are "stopped", "clear", "reset" and "detached". */
#define expect_drive(fake, text) expect_drive_at(HERE, fake, text)
void expect_drive_at(place where, fake_drive *fake, const char *text);

void fake_drive_forget(fake_drive *fake);

#endif
