/* The part of cmocka that the unit tests use, for targets that have no cmocka. The first failure
 * ends the program. */
#ifndef MOVIFB_TESTS_PORTABILITY_CMOCKA_CMOCKA_H
#define MOVIFB_TESTS_PORTABILITY_CMOCKA_CMOCKA_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct CMUnitTest {
    const char *name;
    void (*run)(void **state);
    int (*set_up)(void **state);
    int (*tear_down)(void **state);
};

#define cmocka_unit_test_setup_teardown(test, set_up, tear_down)                                   \
    {                                                                                              \
#test, test, set_up, tear_down                                                             \
    }
#define cmocka_unit_test_setup(test, set_up)                                                       \
    {                                                                                              \
#test, test, set_up, NULL                                                                  \
    }
#define cmocka_unit_test(test)                                                                     \
    {                                                                                              \
#test, test, NULL, NULL                                                                    \
    }

#define fail_msg(...)                   (printf(__VA_ARGS__), fail_at("", __FILE__, __LINE__))
#define assert_true(condition)          ((condition) ? (void)0 : fail_at(#condition, __FILE__, __LINE__))
#define assert_false(condition)         assert_true(!(condition))
#define assert_null(pointer)            assert_true((pointer) == NULL)
#define assert_non_null(pointer)        assert_true((pointer) != NULL)
#define assert_ptr_equal(a, b)          assert_true((const void *)(a) == (const void *)(b))
#define assert_memory_equal(a, b, size) assert_true(memcmp(a, b, size) == 0)
#define assert_string_equal(a, b)       _assert_string_equal(a, b, __FILE__, __LINE__)
#define assert_string_not_equal(a, b)   assert_true(strcmp(a, b) != 0)
#define assert_int_equal(a, b)          _assert_int_equal((uintmax_t)(a), (uintmax_t)(b), __FILE__, __LINE__)
#define assert_int_not_equal(a, b)      assert_true((uintmax_t)(a) != (uintmax_t)(b))
#define assert_in_range(value, least, most)                                                        \
    assert_true(is_in_range((uintmax_t)(value), (uintmax_t)(least), (uintmax_t)(most)))
#define cmocka_run_group_tests(tests, set_up, tear_down)                                           \
    run_tests(tests, sizeof(tests) / sizeof((tests)[0]), set_up, tear_down)

__attribute__((noreturn)) static inline void fail_at(const char *what, const char *file, int line)
{
    printf("%s\n%s:%d: FAILED\n", what, file, line);
    exit(EXIT_FAILURE);
}

static inline int is_in_range(uintmax_t value, uintmax_t least, uintmax_t most)
{
    return value >= least && value <= most;
}

static inline void _assert_int_equal(uintmax_t a, uintmax_t b, const char *file, int line)
{
    if (a != b) {
        /* AVR's printf has no long long. */
        printf("%lX%08lX != %lX%08lX", (unsigned long)(a >> 32), (unsigned long)(uint32_t)a,
               (unsigned long)(b >> 32), (unsigned long)(uint32_t)b);
        fail_at("", file, line);
    }
}

static inline void _assert_string_equal(const char *a, const char *b, const char *file, int line)
{
    if (strcmp(a, b) != 0) {
        printf("\"%s\" != \"%s\"", a, b);
        fail_at("", file, line);
    }
}

static inline void run_fixture(int (*fixture)(void **state), void **state)
{
    assert_true(fixture == NULL || fixture(state) == 0);
}

static inline int run_tests(const struct CMUnitTest *tests, size_t count,
                            int (*set_up)(void **state), int (*tear_down)(void **state))
{
    void *group_state = NULL;
    run_fixture(set_up, &group_state);
    for (size_t i = 0; i < count; i++) {
        void *state = group_state;
        puts(tests[i].name);
        run_fixture(tests[i].set_up, &state);
        tests[i].run(&state);
        run_fixture(tests[i].tear_down, &state);
    }
    run_fixture(tear_down, &group_state);
    printf("PASSED %u tests\n", (unsigned)count);
    return EXIT_SUCCESS;
}

#endif
