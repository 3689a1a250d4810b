#include "judge_pdu.h"

#include <string.h>

enum {
    WRITE_COIL = 5,
    WRITE_ONE = 6,
    WRITE_COILS = 15,
    WRITE = 16,
    MASK_WRITE = 22,
    READ_WRITE = 23
};

enum {
    MOST_WORDS = 32,
    WORD_BITS = 16,
    COIL_ON = 0xFF00
};

static judge_write write_at(unsigned first_word, unsigned word, unsigned kept_bits,
                            bool is_well_formed)
{
    if (first_word != 0) {
        return (judge_write){.kind = first_word < MOST_WORDS ? JUDGE_LATER_WORDS : JUDGE_NO_OUTPUTS,
                             .kept_bits = UINT16_MAX};
    }
    return (judge_write){JUDGE_CONTROL_WORD, (uint16_t)(word & ~kept_bits), (uint16_t)kept_bits,
                         is_well_formed};
}

static judge_write read_registers(const judge_map *map, const uint8_t *head, size_t length)
{
    size_t range_at = head[0] == WRITE ? 1 : 5;
    const uint8_t *range = head + range_at;
    size_t count = judge_word_at(range + 2);
    return write_at(judge_word_at(range) - map->process_address, judge_word_at(range + 5), 0,
                    count != 0 && count <= map->words && range[4] == 2 * count &&
                        length == range_at + 5 + 2 * count && memcmp(head + 1, range, 4) == 0);
}

static judge_write read_coils(const judge_map *map, const uint8_t *head, size_t length)
{
    unsigned first = judge_word_at(head + 1);
    unsigned shift = first % WORD_BITS;
    unsigned number = judge_word_at(head + 3);
    if (head[0] == WRITE_COIL) {
        return write_at(first / WORD_BITS, number != 0 ? UINT16_MAX : 0, ~(1U << shift),
                        length == 5 && (number == 0 || number == COIL_ON));
    }
    unsigned written_bits = number < WORD_BITS ? (1U << number) - 1 : UINT16_MAX;
    return write_at(first / WORD_BITS, ((unsigned)head[7] << 8 | head[6]) << shift,
                    ~(written_bits << shift),
                    number != 0 && first + number <= (unsigned)WORD_BITS * map->words &&
                        head[5] == (number + 7) / 8 && length == 6U + head[5]);
}

judge_write judge_read_pdu(const judge_map *map, const uint8_t *head, size_t length)
{
    uint8_t function = map->words != 0 ? head[0] : 0;
    unsigned first_word = judge_word_at(head + 1) - map->process_address;
    if (function == WRITE || function == READ_WRITE) {
        return read_registers(map, head, length);
    }
    if (function == WRITE_ONE && map->has_single_writes) {
        return write_at(first_word, judge_word_at(head + 3), 0, length == 5);
    }
    if (function == MASK_WRITE && map->has_single_writes) {
        return write_at(first_word, judge_word_at(head + 5), judge_word_at(head + 3), length == 7);
    }
    if ((function == WRITE_COIL || function == WRITE_COILS) && map->has_coils) {
        return read_coils(map, head, length);
    }
    return (judge_write){.kind = JUDGE_NO_OUTPUTS};
}

bool judge_may_broadcast(uint8_t function)
{
    return function == WRITE_COIL || function == WRITE_ONE || function == WRITE_COILS ||
           function == WRITE || function == MASK_WRITE;
}
