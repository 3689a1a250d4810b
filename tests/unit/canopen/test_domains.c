/* DOMAIN objects by expedited and segmented transfer, and their set-up. */
#include <string.h>

#include "transfer_rig.h"

static transfer_rig rig;
static can_bus *const bus = &rig.base.bus;
static fake_domain *const domain = &rig.domain;

static int boot(void **state)
{
    (void)state;
    transfer_rig_boot(&rig);
    return 0;
}

static void segments_stream_in_and_out(void **state)
{
    (void)state;
    sdo(&rig, "21 00 20 00 09", "60 00 20 00");
    sdo(&rig, "00 31 32 33 34 35 36 37", "20");
    assert_true(domain->written == 7 && domain->completions == 0);
    sdo(&rig, "1B 38 39", "30");
    assert_memory_equal(domain->bytes, "123456789", 9);
    domain->size = 9;
    sdo(&rig, "40 00 20 00", "41 00 20 00 09");
    sdo(&rig, "60", "00 31 32 33 34 35 36 37");
    sdo(&rig, "70", "1B 38 39");
    assert_true(domain->completions == 2 && domain->failures == 0);
}

static void a_few_bytes_are_expedited_and_none_are_not(void **state)
{
    (void)state;
    sdo(&rig, "2B 00 20 00 61 62", "60 00 20 00");
    assert_true(domain->announced == 2 && domain->written == 2);
    domain->size = 2;
    sdo(&rig, "40 00 20 00", "4B 00 20 00 61 62");
    sdo(&rig, "21 00 20 00", "60 00 20 00");
    sdo(&rig, "0F", "20");
    domain->size = 0;
    sdo(&rig, "40 00 20 00", "41 00 20 00");
    sdo(&rig, "60", "0F");
    assert_true(domain->completions == 4 && domain->failures == 0);
}

static void a_bad_segment_aborts(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"10", "80 00 20 00 00000305"},
                                           {"00", "80 00 20 00 12000706"},
                                           {"0D", "80 00 20 00 13000706"},
                                           {"60", "80 00 20 00 01000405"}};
    FOR_EACH (i, cases) {
        sdo(&rig, "21 00 20 00 05", "60 00 20 00");
        sdo(&rig, cases[i][0], cases[i][1]);
        assert_true(domain->failures == i + 1 && domain->written == 0);
    }
}

static void each_call_may_wait(void **state)
{
    (void)state;
    domain->begin_result = domain->write_result = domain->read_result = MOVIFB_CANOPEN_WAIT;
    domain->end_result = MOVIFB_CANOPEN_WAIT;
    sdo(&rig, "2F 00 20 00 61", "");
    domain->begin_result = 0;
    sdo(&rig, "", "");
    domain->write_result = 0;
    sdo(&rig, "", "");
    domain->end_result = 0;
    sdo(&rig, "", "60 00 20 00");
    domain->size = 1;
    sdo(&rig, "40 00 20 00", "");
    domain->read_result = 0;
    sdo(&rig, "", "4F 00 20 00 61");
}

static void the_receiver_has_the_last_word(void **state)
{
    (void)state;
    domain->end_result = MOVIFB_ABORT_INVALID_VALUE;
    sdo(&rig, "2F 00 20 00 61", "80 00 20 00 30000906");
    assert_int_equal(domain->failures, 0);
    domain->end_result = MOVIFB_CANOPEN_WAIT;
    sdo(&rig, "2F 00 20 00 61", "");
    can_expect_after(bus, 1000 * MS, "58A: 80 00 20 00 00000405");
    assert_int_equal(domain->failures, 1);
}

static void subindexes_and_directions(void **state)
{
    (void)state;
    sdo(&rig, "40 50 1F 00", "4F 50 1F 00 02");
    sdo(&rig, "2F 50 1F 00 02", "80 50 1F 00 02000106");
    sdo(&rig, "40 50 1F 01", "80 50 1F 01 01000106");
    sdo(&rig, "C6 50 1F 02 09", "80 50 1F 02 02000106");
    sdo(&rig, "40 50 1F 03", "80 50 1F 03 11000906");
    sdo(&rig, "40 00 20 01", "80 00 20 01 11000906");
    assert_int_equal(domain->begins + domain->failures, 0);
}

static movifb_result add_again(void)
{
    assert_int_equal(movifb_canopen_node_init(&rig.base.node, &rig.base.config), MOVIFB_OK);
    return movifb_canopen_add_transfer(&rig.base.node, &rig.transfer, &rig.config);
}

#define REFUSES(change, result)                                                                    \
    transfer_rig_boot(&rig);                                                                       \
    rig.change;                                                                                    \
    assert_int_equal(add_again(), result)

static void a_bad_configuration_is_refused(void **state)
{
    (void)state;
    REFUSES(config.buffer = NULL, MOVIFB_ERR_MEMORY);
    REFUSES(config.buffer_bytes = 6, MOVIFB_ERR_MEMORY);
    REFUSES(config.domains = NULL, MOVIFB_ERR_MEMORY);
    REFUSES(domains[1].write = NULL, MOVIFB_ERR_DRIVE);
    REFUSES(domains[1].end = NULL, MOVIFB_ERR_DRIVE);
    REFUSES(domains[2].subindex = 1, MOVIFB_ERR_MAPPING);
    static const uint16_t taken[] = {0x0FFF, 0x1018, 0x2225, 0x2250, 0x5E00};
    FOR_EACH (i, taken) {
        REFUSES(domains[0].index = taken[i], MOVIFB_ERR_MAPPING);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(segments_stream_in_and_out, boot),
        cmocka_unit_test_setup(a_few_bytes_are_expedited_and_none_are_not, boot),
        cmocka_unit_test_setup(a_bad_segment_aborts, boot),
        cmocka_unit_test_setup(each_call_may_wait, boot),
        cmocka_unit_test_setup(the_receiver_has_the_last_word, boot),
        cmocka_unit_test_setup(subindexes_and_directions, boot),
        cmocka_unit_test_setup(a_bad_configuration_is_refused, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
