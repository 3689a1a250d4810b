/* cmocka, with the headers that it needs before it. */
#ifndef MOVIFB_TEST_UNIT_H
#define MOVIFB_TEST_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

/* Runs the statement that follows for each element of an array. */
#define FOR_EACH(position, array)                                                                  \
    for (size_t position = 0; (position) < sizeof(array) / sizeof((array)[0]); (position)++)

/* Fills an object or an array with rubbish, as on a stack or after a warm start, and gives its
 * address. Init must not count on zeros, in the instance or in the arrays that it is lent. */
#define DIRTY(object) memset(&(object), 0xA5, sizeof(object))

/* Where a check was called from, so that a failure names the test's line and not a helper's. */
typedef struct place {
    const char *file;
    int line;
} place;

#define HERE ((place){__FILE__, __LINE__})

#endif
