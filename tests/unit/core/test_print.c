/* Formatted text without the C library. */
#include "core/print.h"
#include "text_file.h"

static void prints_numbers_and_text(void **state)
{
    (void)state;
    static text_file file;
    PRINT(text_file_open(&file), "%u %u %d %d %d", 0, UINT32_MAX, INT32_MAX, UINT32_MAX,
          0x80000000);
    assert_string_equal(file.chars, "0 4294967295 2147483647 -1 -2147483648");
    PRINT(text_file_open(&file), "%1%2 0x%4 %8.", 0xABC, 0, 0x3F, 0xFEDCBA98);
    assert_string_equal(file.chars, "ABC00 0x003F FEDCBA98.");
    print_text(text_file_open(&file), "%s, %s%u", "50 %u");
    assert_string_equal(file.chars, "50 %u, 50 %u");
    print_text(text_file_open(&file), "<%s>", NULL);
    assert_string_equal(file.chars, "<>");
}

static void knows_plain_text(void **state)
{
    (void)state;
    static const char *const others[] = {"abcd", "a\n", "\"", "\x7F", "\xC3\xA9"};
    assert_true(movifb_is_plain_text(NULL, 3));
    assert_true(movifb_is_plain_text(" a~", 3));
    FOR_EACH (i, others) {
        assert_false(movifb_is_plain_text(others[i], 3));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(prints_numbers_and_text),
        cmocka_unit_test(knows_plain_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
