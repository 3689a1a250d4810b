#include "seeded.h"

/* The high half of a linear congruential generator, with Knuth's MMIX constants. */
uint32_t seeded_next(seeded *dice)
{
    dice->state = dice->state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(dice->state >> 32);
}

uint32_t seeded_between(seeded *dice, uint32_t least, uint32_t most)
{
    return least + (uint32_t)(seeded_next(dice) * ((uint64_t)most - least + 1) >> 32);
}

bool seeded_one_in(seeded *dice, uint32_t count)
{
    return seeded_between(dice, 1, count) == 1;
}

void seeded_fill(seeded *dice, uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        bytes[i] = (uint8_t)seeded_between(dice, 0, UINT8_MAX);
    }
}
