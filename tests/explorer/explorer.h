/* A target is a slave, its masters and its judge, all in plain memory, with the events that can
 * happen to it. */
#ifndef MOVIFB_TEST_EXPLORER_H
#define MOVIFB_TEST_EXPLORER_H

#include "judge.h"

#include "movifb/core/drive.h"

typedef struct event {
    const char *name; /* NULL ends a list. */
    /* Returns false, with nothing changed, if it cannot happen now. */
    bool (*happen)(const char *argument);
    const char *argument;
} event;

typedef struct bus {
    void *state;
    size_t state_bytes;
    judge *court;
    bool (*set_holding)(bool holds);
    void (*offer_input)(void); /* Optional: hands the slave what has queued up. */
    uint32_t (*poll)(void);
    void (*rest)(void);    /* Tells the judge, and clears counters that decide nothing. */
    void (*on_loss)(void); /* The drive has heard MOVIFB_EVENT_LOST. */
    uint16_t (*translate)(uint16_t word); /* Optional: gives JUDGE_STOP for a stopping word. */
} bus;

enum {
    MOST_BUSES = 2,
    MOST_LISTS = 5,
    MOST_OPENINGS = 10
};

typedef struct target {
    const char *name;
    void (*start)(void); /* It calls rig_add_bus() for each bus. */
    const event *events[MOST_LISTS];
    /* Ordinary start-ups that leave the motor running, as names with ", " between them. The search
     * begins at power-up, and after each of these. */
    const char *openings[MOST_OPENINGS];
    unsigned depth; /* What CI has time for. */
} target;

extern const target modbus_target, modbus_rtu_target, modbus_rtu_length_target,
    modbus_rtu_tcp_target, dfe11b_target, profibus_target, dfp21a_target, xfp11a_target,
    mw500_target, mw500_profidrive_target, canopen_target, canopen_mapping_target,
    canopen_sync_target, canopen_services_target, cia402_target, ufo11a_target, sbus_target,
    two_buses_target, axis_modbus_target, axis_canopen_target;

/* Prints each failing sequence that holds no shorter one, and a summary. Returns their number. */
unsigned explore(const target *subject, unsigned depth);

/* Runs one sequence from power-up, and prints its verdict. Returns whether it keeps the rules. */
bool replay(const target *subject, const char *names);

#endif
