/* Block uploads. The CRCs are from Python's binascii.crc_hqx. */
#include <string.h>

#include "transfer_rig.h"

#define FIRST  "01 31 32 33 34 35 36 37"
#define SECOND "82 38 39"

static transfer_rig rig;
static can_bus *const bus = &rig.base.bus;
static fake_domain *const domain = &rig.domain;

static int boot(void **state)
{
    (void)state;
    transfer_rig_boot(&rig);
    memcpy(domain->bytes, "123456789ABCDEFGHI", 18);
    domain->size = 9;
    return 0;
}

static void acknowledge(const char *request, const char *segments)
{
    can_wait(bus, GAP_US);
    sdo(&rig, request, segments);
}

static void nine_bytes_leave(void **state)
{
    (void)state;
    sdo(&rig, "A4 00 20 00 7F 00", "C6 00 20 00 09");
    sdo(&rig, "A3", FIRST);
    can_expect_after(bus, GAP_US, "58A: " SECOND " 00*5");
    sdo(&rig, "A2 02 7F", "D5 C3 31");
    sdo(&rig, "A1", "");
    assert_true(domain->completions == 1 && domain->failures == 0);
    can_wait(bus, 2000 * MS);
    can_expect(bus, "");
}

static void every_block_starts_at_1_and_is_summed_once(void **state)
{
    (void)state;
    domain->size = 18;
    sdo(&rig, "A4 00 20 00 02 00", "C6 00 20 00 12");
    sdo(&rig, "A3", FIRST ", 02 38 39 41 42 43 44 45");
    acknowledge("A2 00 03", FIRST ", 02 38 39 41 42 43 44 45, 83 46 47 48 49");
    acknowledge("A2 01 01", "01 38 39 41 42 43 44 45");
    acknowledge("A2 01 7F", "81 46 47 48 49");
    acknowledge("A2 00 7F", "81 46 47 48 49");
    acknowledge("A2 01 7F", "CD D9 C6");
}

static void the_last_segment_may_be_full_or_empty(void **state)
{
    (void)state;
    domain->size = 7;
    sdo(&rig, "A0 00 20 00 7F 00", "C6 00 20 00 07");
    sdo(&rig, "A3", "81 31 32 33 34 35 36 37");
    acknowledge("A2 01 7F", "C1");
    domain->size = 0;
    sdo(&rig, "A4 00 20 00 7F 00", "C6 00 20 00 00");
    sdo(&rig, "A3", "81");
    acknowledge("A2 01 7F", "DD");
}

static void a_small_object_switches_the_protocol(void **state)
{
    (void)state;
    sdo(&rig, "A4 00 20 00 7F 08", "C6 00 20 00 09");
    sdo(&rig, "A4 00 20 00 7F 09", "41 00 20 00 09");
    sdo(&rig, "60", "00 31 32 33 34 35 36 37");
    sdo(&rig, "70", "1B 38 39");
    sdo(&rig, "A4 25 22 00 7F 09", "4B 25 22 00 64");
}

static void any_object_leaves_in_blocks(void **state)
{
    (void)state;
    sdo(&rig, "A4 25 22 00 7F 00", "C6 25 22 00 02");
    sdo(&rig, "A3", "81 64 00");
    acknowledge("A2 01 7F", "D5 EE C7");
    sdo(&rig, "A1, A4 08 10 00 7F 00", "C6 08 10 00 0A");
    sdo(&rig, "A3", "01 54657374206472, 82 697665");
    acknowledge("A2 02 7F", "D1 47 68");
    sdo(&rig, "A4 80 22 00 7F 00", "80 80 22 00 01000106");
}

static void a_slow_parameter_delays_the_answer(void **state)
{
    (void)state;
    rig.base.drive.access_result = MOVIFB_PENDING;
    sdo(&rig, "A4 25 22 00 7F 00", "");
    assert_true(fake_drive_finish(&rig.base.drive));
    sdo(&rig, "", "C6 25 22 00 02");
    sdo(&rig, "A3", "81 64 00");
}

static void bad_block_sizes_and_numbers_abort(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"A2 02 00", "80 00 20 00 02000405"},
                                           {"A2 01 80", "80 00 20 00 02000405"},
                                           {"A2 03 7F", "80 00 20 00 03000405"},
                                           {"A1", "80 00 20 00 01000405"}};
    sdo(&rig, "A4 00 20 00 00", "80 00 20 00 02000405");
    sdo(&rig, "A4 00 20 00 80", "80 00 20 00 02000405");
    assert_true(domain->begins == 0 && domain->failures == 0);
    FOR_EACH (i, cases) {
        sdo(&rig, "A4 00 20 00 7F 00", "C6 00 20 00 09");
        sdo(&rig, "A3", FIRST ", " SECOND);
        sdo(&rig, cases[i][0], cases[i][1]);
        assert_int_equal(domain->failures, i + 1);
    }
}

static void a_silent_master_gets_an_abort(void **state)
{
    (void)state;
    sdo(&rig, "A4 00 20 00 7F 00", "C6 00 20 00 09");
    sdo(&rig, "A3", FIRST ", " SECOND);
    can_expect_after(bus, 1000 * MS, "58A: 80 00 20 00 00000405");
    assert_int_equal(domain->failures, 1);
}

static void a_full_port_or_a_slow_source_loses_no_segment(void **state)
{
    (void)state;
    sdo(&rig, "A4 00 20 00 7F 00", "C6 00 20 00 09");
    bus->fake.room = 0;
    sdo(&rig, "A3", "");
    can_wait(bus, 1500 * MS);
    bus->fake.room = FAKE_PORT_UNLIMITED;
    sdo(&rig, "", FIRST);
    domain->read_result = MOVIFB_CANOPEN_WAIT;
    can_wait(bus, 500 * MS);
    domain->read_result = 0;
    sdo(&rig, "", SECOND);
    sdo(&rig, "A2 02 7F", "D5 C3 31");
}

static void a_tpdo_goes_ahead_of_a_segment(void **state)
{
    (void)state;
    sdo_write(bus, 0x1800, 2, 1, 1);
    canopen_rig_start(&rig.base);
    sdo(&rig, "A4 00 20 00 7F 00", "C6 00 20 00 09");
    bus->fake.room = 0;
    can_exchange(bus, "60A: A3 00*7, 080:", "");
    bus->fake.room = 1;
    can_expect(bus, "18A: 00*8");
    bus->fake.room = FAKE_PORT_UNLIMITED;
    sdo(&rig, "", FIRST);
    bus->fake.now_us += GAP_US; /* the segment is due when the SYNC comes */
    can_exchange(bus, "080:", "18A: 00*8, 58A: " SECOND " 00*5");
}

static void a_number_of_one_to_four_bytes_goes_in_a_block(void **state)
{
    (void)state;
    sdo(&rig, "A4 00 10 00 7F 00", "C6 00 10 00 04");
    sdo(&rig, "A3", "81 2D 01 00 00");
    sdo(&rig, "A2 01 7F", "CD F8 39");
    sdo(&rig, "A1", "");
    sdo(&rig, "A4 18 10 00 7F 00", "C6 18 10 00 01");
    sdo(&rig, "A3", "81 04");
    sdo(&rig, "A2 01 7F", "D9 84 40");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(nine_bytes_leave, boot),
        cmocka_unit_test_setup(every_block_starts_at_1_and_is_summed_once, boot),
        cmocka_unit_test_setup(the_last_segment_may_be_full_or_empty, boot),
        cmocka_unit_test_setup(a_small_object_switches_the_protocol, boot),
        cmocka_unit_test_setup(any_object_leaves_in_blocks, boot),
        cmocka_unit_test_setup(a_slow_parameter_delays_the_answer, boot),
        cmocka_unit_test_setup(bad_block_sizes_and_numbers_abort, boot),
        cmocka_unit_test_setup(a_silent_master_gets_an_abort, boot),
        cmocka_unit_test_setup(a_full_port_or_a_slow_source_loses_no_segment, boot),
        cmocka_unit_test_setup(a_tpdo_goes_ahead_of_a_segment, boot),
        cmocka_unit_test_setup(a_number_of_one_to_four_bytes_goes_in_a_block, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
