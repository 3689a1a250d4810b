#include "unit.h"

#include "movifb/core/result.h"

static void every_result_has_its_own_text(void **state)
{
    (void)state;
    for (int result = MOVIFB_OK; result <= MOVIFB_ERR_SETTING + 1; result++) {
        bool exists = result <= MOVIFB_ERR_VENDOR || result == MOVIFB_ERR_MALFORMED ||
                      (result >= MOVIFB_ERR_PORT && result <= MOVIFB_ERR_SETTING);
        const char *text = movifb_result_text((movifb_result)result);
        if (!exists) {
            assert_string_equal(text, "unknown result");
            continue;
        }
        assert_string_not_equal(text, "unknown result");
        for (int earlier = MOVIFB_OK; earlier < result; earlier++) {
            assert_string_not_equal(text, movifb_result_text((movifb_result)earlier));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_result_has_its_own_text)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
