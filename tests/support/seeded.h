/* Random numbers that are the same on every machine. */
#ifndef MOVIFB_TEST_SEEDED_H
#define MOVIFB_TEST_SEEDED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Any value is a seed. */
typedef struct seeded {
    uint64_t state;
} seeded;

uint32_t seeded_next(seeded *dice);

/* Both ends included. */
uint32_t seeded_between(seeded *dice, uint32_t least, uint32_t most);

bool seeded_one_in(seeded *dice, uint32_t count);

void seeded_fill(seeded *dice, uint8_t *bytes, size_t count);

#endif
