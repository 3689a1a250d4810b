/* A drive whose inputs are the outputs that it was last given. */
#ifndef MOVIFB_BENCH_COUNT_ECHO_DRIVE_H
#define MOVIFB_BENCH_COUNT_ECHO_DRIVE_H

#include <movifb/core/drive.h>

static uint16_t echoed[160];

static inline void copy_words(uint16_t *target, const uint16_t *source, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        target[i] = source[i];
    }
}

static inline void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user;
    copy_words(echoed, words, count);
}

static inline void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user;
    copy_words(words, echoed, count);
}

static const movifb_drive echo_drive = {.set_outputs = set_outputs, .get_inputs = get_inputs};

#endif
