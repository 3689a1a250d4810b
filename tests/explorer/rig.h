/* What every target has: the clock, the main loop, and one drive with slow storage. */
#ifndef MOVIFB_TEST_EXPLORER_RIG_H
#define MOVIFB_TEST_EXPLORER_RIG_H

#include "explorer.h"
#include "judge_params.h"

#include "movifb/core/port.h"

/* The parameters' indexes. The first two are mappable, and their stores are slow. */
enum {
    RAMP = 100, /* 0064: 16 bits, up to 1000 */
    MODE = 101, /* 0065: 8 bits, up to 3, needs inhibit */
    SBUS_TIMEOUT = 8602,
    BUS_TIMEOUT = 8606,
    TIMEOUT_REACTION = 8610
};

enum {
    SLOW_PARAMS = 2
};

typedef struct rig_values {
    uint32_t sbus_timeout_ms, bus_timeout_ms;
    uint16_t ramp;
    uint8_t mode, reaction;
} rig_values;

typedef struct rig_state {
    uint64_t now_us, poll_due_us;
    bool is_stalled; /* The main loop is held up. */
    bool is_jammed;  /* The port refuses to send. */
    bool holds, is_running;
    uint8_t slow_count;
    rig_values values;
    uint32_t stored[SLOW_PARAMS];
    judge_param params[SLOW_PARAMS];
    movifb_access slow_stores[2];
} rig_state;

extern rig_state rig;
extern bus rig_buses[MOST_BUSES];
extern size_t rig_bus_count;

/* Time, stalls, a full port and the choice to hold; storage and a keypad; the wait of rule 6. */
extern const event loop_events[], storage_events[], long_events[];

void rig_start(const target *subject);
/* Returns the drive, as that bus is to see it. */
const movifb_drive *rig_add_bus(bus added);
/* Runs the main loop until it would sleep, unless it is stalled. */
void rig_settle(void);
void rig_wait_us(uint64_t time_us);
const char *rig_verdict(void);

uint32_t rig_now_us(void *user);
/* A keypad's volatile write. */
bool rig_write(const movifb_drive *drive, uint16_t index, uint32_t value);
/* For a SEW device, whose P831 holds the outputs. */
bool rig_set_reaction(bool holds);

/* Reads hexadecimal bytes up to the end or a comma, moves *text past that, and counts them. */
size_t rig_hex(uint8_t *bytes, const char **text);
/* Ends the program. */
void rig_require(bool condition, const char *complaint);

#endif
