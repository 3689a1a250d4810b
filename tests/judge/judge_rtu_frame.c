#include "judge_rtu_frame.h"

enum {
    POLYNOMIAL = 0xA001,
    EXCEPTION = 0x80
};

/* A length is `bytes`, plus the byte count at `count_at` unless that is 0. */
typedef struct length_rule {
    uint8_t bytes, count_at;
} length_rule;

static const struct {
    length_rule request, reply;
} lengths[EXCEPTION] = {
    [1] = {{8, 0}, {5, 2}},  [2] = {{8, 0}, {5, 2}},    [3] = {{8, 0}, {5, 2}},
    [4] = {{8, 0}, {5, 2}},  [5] = {{8, 0}, {8, 0}},    [6] = {{8, 0}, {8, 0}},
    [8] = {{8, 0}, {8, 0}},  [15] = {{9, 6}, {8, 0}},   [16] = {{9, 6}, {8, 0}},
    [17] = {{4, 0}, {5, 2}}, [22] = {{10, 0}, {10, 0}}, [23] = {{13, 10}, {5, 2}},
    [43] = {{7, 0}, {0, 0}},
};

void judge_rtu_append(judge_rtu_frame *frame, uint8_t byte)
{
    unsigned crc = (uint16_t)~frame->inverted_crc ^ (unsigned)byte;
    for (unsigned bit = 0; bit < 8; bit++) {
        crc = crc >> 1 ^ (crc & 1) * POLYNOMIAL;
    }
    frame->inverted_crc = (uint16_t)~crc;
    if (frame->length < sizeof frame->head) {
        frame->head[frame->length] = byte;
    }
    if (frame->length <= JUDGE_MOST_RTU_BYTES) {
        frame->length++;
    }
}

judge_rtu_frame judge_rtu_frame_of(const uint8_t *bytes, size_t count)
{
    judge_rtu_frame frame = {0};
    for (size_t i = 0; i < count; i++) {
        judge_rtu_append(&frame, bytes[i]);
    }
    return frame;
}

bool judge_rtu_is_good(const judge_rtu_frame *frame)
{
    return frame->length >= 2 + JUDGE_CRC_BYTES && frame->length <= JUDGE_MOST_RTU_BYTES &&
           frame->inverted_crc == UINT16_MAX;
}

static unsigned length_by(const judge_rtu_frame *frame, length_rule rule)
{
    return rule.bytes + (rule.count_at != 0 ? frame->head[rule.count_at] : 0U);
}

unsigned judge_rtu_request_length(const judge_rtu_frame *frame)
{
    return frame->head[1] & EXCEPTION ? 0 : length_by(frame, lengths[frame->head[1]].request);
}

unsigned judge_rtu_reply_length(const judge_rtu_frame *frame)
{
    return frame->head[1] & EXCEPTION ? 5 : length_by(frame, lengths[frame->head[1]].reply);
}

size_t judge_rtu_seal(uint8_t *bytes, size_t count)
{
    uint16_t crc = (uint16_t)~judge_rtu_frame_of(bytes, count).inverted_crc;
    bytes[count] = (uint8_t)crc;
    bytes[count + 1] = (uint8_t)(crc >> 8);
    return count + JUDGE_CRC_BYTES;
}
