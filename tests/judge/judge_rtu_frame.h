/* An RTU frame, as the judge reads it and as the tests' masters build it. */
#ifndef MOVIFB_TEST_JUDGE_RTU_FRAME_H
#define MOVIFB_TEST_JUDGE_RTU_FRAME_H

#include "judge_pdu.h"

enum {
    JUDGE_BROADCAST = 0,
    JUDGE_CRC_BYTES = 2,
    JUDGE_MOST_RTU_BYTES = 256
};

/* All zeros is an empty one. */
typedef struct judge_rtu_frame {
    uint16_t length, inverted_crc;
    uint8_t head[1 + JUDGE_PDU_HEAD_BYTES];
} judge_rtu_frame;

void judge_rtu_append(judge_rtu_frame *frame, uint8_t byte);
judge_rtu_frame judge_rtu_frame_of(const uint8_t *bytes, size_t count);
bool judge_rtu_is_good(const judge_rtu_frame *frame);

/* By the function and the byte count, or 0 if those do not tell. */
unsigned judge_rtu_request_length(const judge_rtu_frame *frame);
unsigned judge_rtu_reply_length(const judge_rtu_frame *frame);

/* Appends the CRC, and returns the new length. */
size_t judge_rtu_seal(uint8_t *bytes, size_t count);

#endif
