/* Linked into the unbroken library, which is built with -finstrument-functions. At exit it prints
 * the processor time, and the offset in the library of each function that has run. */
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <time.h>

enum {
    MOST_CODE_BYTES = 32 << 20,
    MOST_FUNCTIONS = 1 << 16
};

/* The linker's name for the start of the library, and the compiler's for the hook. */
/* NOLINTBEGIN(*-reserved-identifier,cert-dcl*) */
extern const char __ehdr_start[] __attribute__((visibility("hidden")));
void __cyg_profile_func_enter(const char *function, const char *caller);

static bool has_run[MOST_CODE_BYTES];
static ptrdiff_t offsets[MOST_FUNCTIONS];
static size_t count;

void __cyg_profile_func_enter(const char *function, const char *caller)
{
    (void)caller;
    ptrdiff_t offset = function - __ehdr_start;
    if (!has_run[offset]) {
        has_run[offset] = true;
        offsets[count++] = offset;
    }
}
/* NOLINTEND(*-reserved-identifier,cert-dcl*) */

__attribute__((destructor)) static void print_record(void)
{
    printf("\nrecord: %f", (double)clock() / CLOCKS_PER_SEC);
    for (size_t i = 0; i < count; i++) {
        printf(" %td", offsets[i]);
    }
    printf("\n");
}
