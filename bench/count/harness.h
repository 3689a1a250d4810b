/* What the counted programs share. Each is run as PROGRAM OPERATION REPEATS SCALE, and exits with 0
 * only if every reply was right. An operation is its receive calls and one poll. */
#ifndef MOVIFB_BENCH_COUNT_HARNESS_H
#define MOVIFB_BENCH_COUNT_HARNESS_H

#include <movifb/core/drive.h>
#include <movifb/core/port.h>
#include <stdlib.h>
#include <string.h>

static uint32_t clock_us;
static uint16_t drive_words[0x10000];

static inline uint32_t now_us(void *user)
{
    (void)user;
    return clock_us;
}

/* The drive gives back what it was sent. */
static inline void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user;
    memcpy(drive_words, words, count * sizeof *words);
}

static inline void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user;
    memcpy(words, drive_words, count * sizeof *words);
}

static inline void require(bool condition)
{
    if (!condition) {
        exit(EXIT_FAILURE);
    }
}

typedef struct run {
    const char *operation;
    unsigned long repeats;
    uint8_t scale;
} run;

static inline run read_arguments(int argc, char **argv)
{
    require(argc == 4);
    return (run){argv[1], strtoul(argv[2], NULL, 10), (uint8_t)strtoul(argv[3], NULL, 10)};
}

#endif
