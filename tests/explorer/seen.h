/* The states that the search has been in. Each is kept as a hash of 60 bits. */
#ifndef MOVIFB_TEST_EXPLORER_SEEN_H
#define MOVIFB_TEST_EXPLORER_SEEN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void seen_clear(void);

/* False if the state has been met with at least this many events to go, which is up to 14. */
bool seen_add(const uint64_t *words, size_t count, unsigned events_left);

uint64_t seen_count(void);

#endif
