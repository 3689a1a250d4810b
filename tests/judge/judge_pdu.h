/* What a Modbus request does to the outputs, however it travels. */
#ifndef MOVIFB_TEST_JUDGE_PDU_H
#define MOVIFB_TEST_JUDGE_PDU_H

#include "judge.h"

enum {
    JUDGE_PDU_HEAD_BYTES = 12 /* enough for the first word of any write */
};

typedef struct judge_map {
    uint16_t process_address;
    uint8_t words;          /* The shorter of the two process blocks. */
    bool has_single_writes; /* Functions 6 and 22. */
    bool has_coils;
} judge_map;

typedef enum judge_write_kind {
    JUDGE_NO_OUTPUTS,
    JUDGE_LATER_WORDS,
    JUDGE_CONTROL_WORD
} judge_write_kind;

typedef struct judge_write {
    judge_write_kind kind;
    uint16_t word, kept_bits; /* As in an offer. */
    bool is_well_formed;
} judge_write;

static inline unsigned judge_word_at(const uint8_t *bytes)
{
    return (unsigned)bytes[0] << 8 | bytes[1];
}

/* `head` has the PDU's first bytes, filled up with zeros. */
judge_write judge_read_pdu(const judge_map *map, const uint8_t *head, size_t length);
bool judge_may_broadcast(uint8_t function);

#endif
