/* CANopen's only byte stream is a segmented SDO. */
#include <stdio.h>

#include "canopen_rig.h"
#include "seeded.h"

static canopen_rig rig;

static void send_segment(uint32_t bytes, unsigned count, unsigned toggle, bool is_last)
{
    char text[40];
    (void)snprintf(text, sizeof text, "60A: %02X %02X %02X %02X %02X 00 00 00",
                   toggle << 4 | (7 - count) << 1 | is_last, (uint8_t)bytes, (uint8_t)(bytes >> 8),
                   (uint8_t)(bytes >> 16), (uint8_t)(bytes >> 24));
    can_exchange(&rig.bus, text, toggle != 0 ? "58A: 30 00*7" : "58A: 20 00*7");
}

static void any_cutting_of_a_download_writes_the_same_value_once(void **state)
{
    (void)state;
    seeded dice = {1};
    canopen_rig_configure(&rig);
    canopen_rig_boot(&rig);
    for (unsigned writes = 0; writes < 300; writes++) {
        uint32_t value = seeded_between(&dice, 0, 2000000);
        can_exchange(&rig.bus,
                     seeded_one_in(&dice, 2) ? "60A: 21 1621 00 04000000"
                                             : "60A: 20 1621 00 00000000",
                     "58A: 60 1621 00 00000000");
        for (unsigned done = 0, toggle = 0; done < 4; toggle ^= 1) {
            unsigned count = (unsigned)seeded_between(&dice, 0, 4 - done);
            assert_int_equal(rig.drive.stores, writes);
            send_segment(value >> 8 * done, count, toggle, done + count == 4);
            done += count;
        }
        assert_int_equal(rig.drive.values.ramp_ms, value);
        assert_int_equal(rig.drive.stores, writes + 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_cutting_of_a_download_writes_the_same_value_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
