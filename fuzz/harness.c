#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

unsigned reached;

void finding(const char *file, int line, const char *condition)
{
    (void)fprintf(stderr, "%s:%d: finding: %s\n", file, line, condition);
    abort();
}

span take(span *from, size_t count)
{
    span part = {from->bytes, count < from->count ? count : from->count};
    from->bytes += part.count;
    from->count -= part.count;
    return part;
}

uint32_t take_number(span *from, size_t count)
{
    span part = take(from, count);
    uint32_t number = 0;
    for (size_t i = 0; i < count; i++) {
        number = number << 8 | (i < part.count ? part.bytes[i] : 0U);
    }
    return number;
}

span take_step(span *input, verb *kind)
{
    *kind = (verb)(take_number(input, 1) % VERB_COUNT);
    size_t length = take_number(input, 1);
    return take(input, length);
}

uint8_t *exact_copy(span data)
{
    uint8_t *copy = malloc(data.count != 0 ? data.count : 1);
    REQUIRE(copy != NULL);
    return memcpy(copy, data.bytes, data.count);
}

bool accepts(bool verdict)
{
    reached |= verdict ? GOAL_ACCEPTED : GOAL_REFUSED;
    return verdict;
}
