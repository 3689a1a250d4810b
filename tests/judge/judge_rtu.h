/* Reads a serial Modbus line for the judge. It needs no replies: there is one master, a command
 * exists from its last byte on, and the next byte gives up whatever is still awaited. */
#ifndef MOVIFB_TEST_JUDGE_RTU_H
#define MOVIFB_TEST_JUDGE_RTU_H

#include "judge_rtu_frame.h"

typedef struct judge_line {
    uint32_t silence_us; /* What ends a frame. */
    uint32_t gap_us;     /* Unless 0, a longer time between two bytes spoils one. */
    uint8_t address;
    bool is_framed_by_length;
} judge_line;

typedef struct judge_rtu {
    judge court;
    judge_map map;
    judge_line line;
    uint32_t timeout_us;
    uint64_t heard_us;
    judge_rtu_frame frame;
    judge_rtu_frame longer; /* Another slave's whole frame, while it may be the head of one. */
    bool is_spoilt;
} judge_rtu;

/* A timeout of 0 is none. */
void judge_rtu_start(judge_rtu *bus, uint64_t now_us, const judge_map *map, const judge_line *line,
                     uint32_t timeout_us);
void judge_rtu_set_timeout(judge_rtu *bus, uint32_t timeout_us);
/* Just before the slave gets the byte, unless it is an echo. If this returns true, a frame has
 * ended, and the slave must get it before the judge hears more. */
bool judge_rtu_byte(judge_rtu *bus, uint8_t byte, uint64_t arrived_us);
void judge_rtu_bad_character(judge_rtu *bus, uint64_t arrived_us);
/* Just before each poll. */
void judge_rtu_poll(judge_rtu *bus);
void judge_rtu_rest(judge_rtu *bus);

#endif
