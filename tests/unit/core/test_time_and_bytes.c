#include "core/bytes.h"
#include "core/deadline.h"
#include "hex.h"

static void a_deadline_holds_wherever_the_clock_stands(void **state)
{
    (void)state;
    static const uint32_t starts_us[] = {0, 0x7FFFFFF0, 0xFFFFFF9C, 0xFFFFFFFF};
    FOR_EACH (i, starts_us) {
        uint32_t due_us = starts_us[i] + 100;
        uint32_t idle_us = 1000;
        assert_false(has_passed(due_us, starts_us[i], &idle_us));
        assert_int_equal(idle_us, 100);
        assert_false(has_passed(due_us, due_us - 1, &idle_us));
        assert_false(has_passed(due_us, starts_us[i], &idle_us));
        assert_int_equal(idle_us, 1);
        assert_true(has_passed(due_us, due_us, &idle_us));
        assert_true(has_passed(due_us, due_us + LONGEST_US, &idle_us));
    }
}

static void an_old_stamp_never_turns_young(void **state)
{
    (void)state;
    uint32_t stamp_us = 0xFFFFFF00;
    uint32_t now_us = stamp_us;
    for (uint32_t minutes = 1; minutes <= 200; minutes++) {
        now_us += 60 * US_PER_S;
        assert_int_equal(age_us(&stamp_us, now_us), (minutes < 30 ? minutes : 30) * 60 * US_PER_S);
    }
}

static void both_byte_orders_work_at_odd_addresses(void **state)
{
    (void)state;
    hex_bytes wire = hex("00 F1E2D3C4");
    assert_int_equal(get_be32(wire.bytes + 1), 0xF1E2D3C4);
    assert_int_equal(get_le32(wire.bytes + 1), 0xC4D3E2F1);
    put_be32(wire.bytes + 1, 0x8192A3B4);
    assert_hex(wire.bytes, wire.count, "00 8192A3B4");
    put_le32(wire.bytes + 1, 0x8192A3B4);
    assert_hex(wire.bytes, wire.count, "00 B4A39281");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_deadline_holds_wherever_the_clock_stands),
        cmocka_unit_test(an_old_stamp_never_turns_young),
        cmocka_unit_test(both_byte_orders_work_at_odd_addresses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
