/* QEMU's mps2-an386, a Cortex-M4. With -icount its clock moves by a fixed step for each
 * instruction, so two readings of SysTick tell how many ran between them. */
#ifndef MOVIFB_BENCH_COUNT_BOARD_H
#define MOVIFB_BENCH_COUNT_BOARD_H

#include <stdbool.h>
#include <stdint.h>

typedef struct systick {
    uint32_t control, reload, current;
} systick;

#define SYSTICK     ((volatile systick *)0xE000E010)
#define SYSTICK_TOP UINT32_C(0xFFFFFF)
#define READ_TICKS  (SYSTICK->current)

/* Each operation runs this often, and the last run counts: by then its stack has settled. */
#define RUNS 3

/* Two readings of SysTick, which counts down. */
typedef struct span {
    uint32_t began, ended;
} span;

static inline uint32_t ticks_of(span measured)
{
    return (measured.began - measured.ended) & SYSTICK_TOP;
}

/* Prints a line for instructions.py. The figure is the span's instructions, over `shared_by`. */
void report_share(const char *name, span measured, unsigned shared_by);
void report(const char *name, span measured);

/* Ends the program with a failure unless the condition holds. */
#define REQUIRE(condition) require_at(condition, __FILE__, __LINE__)
void require_at(bool condition, const char *file, int line);

/* Each program defines this. */
void count_operations(void);

#endif
