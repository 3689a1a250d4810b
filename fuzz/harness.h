/* What every harness shares: the input's format, and how a finding is reported. */
#ifndef MOVIFB_FUZZ_HARNESS_H
#define MOVIFB_FUZZ_HARNESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Ends the process, which AFL++ records as a crash. */
#define REQUIRE(condition) ((condition) ? (void)0 : finding(__FILE__, __LINE__, #condition))

__attribute__((noreturn)) void finding(const char *file, int line, const char *condition);

/* An input is a run of steps: a verb, a length and that many bytes. Any bytes form an input. */
typedef enum verb {
    SEND,   /* a request, which the bus wraps in a sound frame */
    BURST,  /* the same, with no poll after it */
    RAW,    /* bytes as they are */
    WAIT,   /* milliseconds pass, with polls */
    JUMP,   /* microseconds pass, with none */
    BLOCK,  /* the port refuses this many sends */
    PARAMS, /* how parameters behave from now on: a params_mode */
    FINISH, /* the oldest slow access ends: 00 well, or else it fails */
    INPUTS, /* the drive's input words */
    EVENT,  /* something that only this bus or device has */
    RESET,  /* a power cycle, into this variant of the configuration */
    VERB_COUNT
} verb;

typedef struct span {
    const uint8_t *bytes;
    size_t count;
} span;

/* These shorten the span. Past its end, numbers read as zeros. */
span take(span *from, size_t count);
uint32_t take_number(span *from, size_t count);
span take_step(span *input, verb *kind);

/* A heap copy of just this size, so that ASan sees a read past its end. The caller frees it. */
uint8_t *exact_copy(span data);

/* What a corpus must reach, or its replay fails. */
enum goal {
    GOAL_ACCEPTED = 0x01, /* a parser took an input */
    GOAL_REFUSED = 0x02,
    GOAL_RUNNING = 0x04, /* the drive got outputs: data exchange, or operational */
    GOAL_TIMEOUT = 0x08, /* a supervision ran out while the motor ran */
    GOAL_WRITTEN = 0x10, /* a parameter changed */
    GOAL_SLOW = 0x20,    /* a slow access was completed in time */
    GOAL_MS1 = 0x40,     /* a DP-V1 record was read */
    GOAL_MS2 = 0x80,
    PARSER_GOALS = GOAL_ACCEPTED | GOAL_REFUSED,
    DRIVE_GOALS = GOAL_REFUSED | GOAL_RUNNING | GOAL_TIMEOUT | GOAL_WRITTEN | GOAL_SLOW,
    DPV1_GOALS = DRIVE_GOALS | GOAL_MS1 | GOAL_MS2
};

extern unsigned reached;

/* Notes a parser's verdict among the goals, and returns it. */
bool accepts(bool verdict);

typedef void harness_function(span input);

/* Parsers that get the bytes of each step. */
harness_function fuzz_modbus_codec, fuzz_fdl, fuzz_prm, fuzz_cfg, fuzz_ds47, fuzz_sdo;

/* Parsers of text, which get the whole input. */
harness_function fuzz_slcan, fuzz_state_file;

/* The flash store's reader, which gets a chip that the steps have filled. */
harness_function fuzz_flash;

/* State machines. */
harness_function fuzz_modbus_server, fuzz_modbus_drive, fuzz_rtu_server, fuzz_rtu_drive,
    fuzz_rtu_tcp, fuzz_dfe11b, fuzz_dp_slave, fuzz_dfp21a, fuzz_xfp11a, fuzz_mw500,
    fuzz_profidrive_dp, fuzz_canopen_node, fuzz_canopen_services, fuzz_cia402, fuzz_ufo11a,
    fuzz_typed_params;

#endif
