#include "board.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    SYSTICK_ENABLE = 1,
    SYSTICK_ON_CORE_CLOCK = 4
};

/* The C library's start-up code, which calls main. Its output and exit go through semihosting. */
void _start(void);

const struct vector_table {
    uint32_t stack_top;
    void (*reset)(void);
} vector_table __attribute__((section(".vectors"))) = {UINT32_C(0x20400000), _start};

void report_share(const char *name, span measured, unsigned shared_by)
{
    printf("%s %lu %lu %u\n", name, (unsigned long)measured.began, (unsigned long)measured.ended,
           shared_by);
}

void report(const char *name, span measured)
{
    report_share(name, measured, 1);
}

void require_at(bool condition, const char *file, int line)
{
    if (!condition) {
        printf("%s:%d: the check failed\n", file, line);
        exit(EXIT_FAILURE);
    }
}

/* A known count, which shows that the clock steps as instructions.py assumes. */
static void count_a_hundred(void)
{
    uint32_t began = READ_TICKS;
    __asm__ volatile(".rept 99\n nop\n .endr" : : : "memory");
    uint32_t ended = READ_TICKS;
    report("hundred", (span){began, ended});
}

int main(void)
{
    SYSTICK->reload = SYSTICK_TOP;
    SYSTICK->control = SYSTICK_ENABLE | SYSTICK_ON_CORE_CLOCK;
    count_operations();
    count_a_hundred();
    return EXIT_SUCCESS;
}
