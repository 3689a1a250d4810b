/* Holds an axis with several sources to its rules. It sees the control words that the masters sent,
 * what happened to the drive, and what its control loop was told. It knows when the motor may be
 * driven, not when it must be. */
#ifndef MOVIFB_TEST_JUDGE_AXIS_H
#define MOVIFB_TEST_JUDGE_AXIS_H

#include "judge.h"

enum {
    JUDGE_SOURCES = 4
};

/* PROFIdrive's and CiA 402's control words agree in their low byte, and so in all that is judged.
 */
typedef struct judge_source {
    uint64_t due_us;       /* When its supervision runs out, or 0. */
    int32_t speed_mrpm;    /* The only setpoint that it sends. */
    uint8_t control;       /* The low byte of its last word. */
    bool has_switched_off; /* Since all that asks for a fresh switch-on. */
} judge_source;

/* What the control loop was told. */
typedef struct judge_command {
    int32_t speed_mrpm;
    bool is_powered, is_driven; /* Driven is more than a stop. */
    bool holds, resets_faults;
} judge_command;

typedef struct judge_axis {
    judge court;
    judge_source sources[JUDGE_SOURCES];
    judge_command last;
    uint8_t commander;
    bool is_ready, has_cause, is_faulted;
    bool
        is_strangers_turn; /* Since the last rest, only a source that does not command has acted. */
} judge_axis;

/* A source is about to send something. With a time, that feeds its supervision. */
void judge_axis_hear(judge_axis *axis, uint8_t source, uint32_t supervision_us);
void judge_axis_word(judge_axis *axis, uint8_t source, uint8_t control);
/* The source's bus has ended its outputs. */
void judge_axis_drop(judge_axis *axis, uint8_t source);

void judge_axis_select(judge_axis *axis, uint8_t source);
void judge_axis_ready(judge_axis *axis, bool is_ready);
void judge_axis_cause(judge_axis *axis, bool is_present);
void judge_axis_acknowledge(judge_axis *axis);

/* Everything has been polled. */
void judge_axis_rest(judge_axis *axis, judge_command told);
/* Then, for each bus: ZSW1 and the statusword agree in the bits that are judged. */
void judge_axis_status(judge_axis *axis, uint8_t source, uint16_t status);

#endif
