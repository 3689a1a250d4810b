#include "seen.h"

#include <stdlib.h>

#include "rig.h"

#define GOLDEN_RATIO UINT64_C(0x9E3779B97F4A7C15)
/* The low bits of a slot hold the events left plus one, so that 0 is an empty slot. */
#define REACH_MASK UINT64_C(0xF)

enum {
    LANES = 4,
    FIRST_SIZE = 1 << 16
};

static uint64_t *slots;
static uint64_t size, used;

static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * GOLDEN_RATIO;
    return hash ^ hash >> 29;
}

/* Several lanes, since each step of one must wait for the last. */
static uint64_t hash_of(const uint64_t *words, size_t count)
{
    uint64_t lanes[LANES] = {1, 2, 3, 4};
    size_t done = 0;
    for (; done + LANES <= count; done += LANES) {
        lanes[0] = mix(lanes[0], words[done]);
        lanes[1] = mix(lanes[1], words[done + 1]);
        lanes[2] = mix(lanes[2], words[done + 2]);
        lanes[3] = mix(lanes[3], words[done + 3]);
    }
    uint64_t hash = 0;
    for (; done < count; done++) {
        hash = mix(hash, words[done]);
    }
    for (size_t i = 0; i < LANES; i++) {
        hash = mix(hash, lanes[i]);
    }
    return mix(hash, 0) & ~REACH_MASK;
}

static uint64_t *slot_of(uint64_t hash)
{
    uint64_t position = hash >> 4 & (size - 1);
    while (slots[position] != 0 && (slots[position] & ~REACH_MASK) != hash) {
        position = (position + 1) & (size - 1);
    }
    return &slots[position];
}

static void resize(uint64_t new_size)
{
    uint64_t *old_slots = slots;
    uint64_t old_size = size;
    slots = calloc(new_size, sizeof *slots);
    rig_require(slots != NULL, "there is no memory for more states; try a smaller depth");
    size = new_size;
    for (uint64_t i = 0; i < old_size; i++) {
        if (old_slots[i] != 0) {
            *slot_of(old_slots[i] & ~REACH_MASK) = old_slots[i];
        }
    }
    free(old_slots);
}

void seen_clear(void)
{
    size = used = 0;
    resize(FIRST_SIZE);
}

bool seen_add(const uint64_t *words, size_t count, unsigned events_left)
{
    if (used > size / 4 * 3) {
        resize(2 * size);
    }
    uint64_t hash = hash_of(words, count);
    uint64_t *slot = slot_of(hash);
    if ((*slot & REACH_MASK) > events_left) {
        return false;
    }
    used += *slot == 0;
    *slot = hash | (events_left + 1);
    return true;
}

uint64_t seen_count(void)
{
    return used;
}
