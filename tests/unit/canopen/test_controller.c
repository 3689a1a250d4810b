/* The queue from an interrupt, and the identifiers for acceptance filters. */
#include "canopen_rig.h"

#include "movifb/canopen/controller.h"
#include "movifb/canopen/lss.h"

#define expect_ids(...)                                                                            \
    expect_list((const uint16_t[]){__VA_ARGS__}, sizeof((const uint16_t[]){__VA_ARGS__}) / 2)

static canopen_rig rig;
static can_bus *const bus = &rig.bus;
static movifb_canopen_queue queue;
static movifb_canopen_slot slots[4];

static uint32_t age_us(void *user)
{
    (void)user;
    return queue.age_us;
}

static int boot(void **state)
{
    (void)state;
    assert_int_equal(movifb_canopen_queue_init(DIRTY(queue), DIRTY(slots), MOVIFB_COUNT(slots)),
                     MOVIFB_OK);
    canopen_rig_boot_small(&rig);
    bus->fake.port.input_age_us = age_us;
    return 0;
}

static bool interrupt(const char *text)
{
    movifb_can_frame frame = hex_frame(text);
    return movifb_canopen_queue_put(&queue, &frame, bus->fake.now_us);
}

static void frames_keep_their_order_round_the_ring(void **state)
{
    (void)state;
    canopen_rig_run(&rig);
    for (int round = 0; round < 5; round++) {
        assert_true(interrupt(CAN_STOP) && interrupt("70A: R1") && interrupt(CAN_RUN));
        expect_drive(&rig.drive, "");
        movifb_canopen_queue_deliver(&queue, &rig.node);
        can_expect(bus, round % 2 == 0 ? "70A: 05" : "70A: 85");
        expect_drive(&rig.drive, CAN_ZEROS ", " CAN_RUNNING);
    }
}

static void a_full_queue_is_an_overrun(void **state)
{
    (void)state;
    assert_true(interrupt("080:") && interrupt("080:") && interrupt("080:"));
    assert_false(interrupt("000: 01 0A"));
    movifb_canopen_queue_deliver(&queue, &rig.node);
    movifb_canopen_queue_deliver(&queue, &rig.node);
    can_expect(bus, "08A: 1081 11 00*5");
    assert_int_equal(rig.node.state, MOVIFB_NMT_PRE_OPERATIONAL);
}

static void a_run_that_has_waited_through_a_stall_starts_nothing(void **state)
{
    (void)state;
    canopen_rig_start(&rig);
    interrupt(CAN_RUN);
    bus->fake.now_us += 2000 * MS;
    movifb_canopen_queue_deliver(&queue, &rig.node);
    expect_drive(&rig.drive, "");
    assert_int_equal(queue.age_us, 0);
}

static void interrupt_again(void *user, const uint16_t *words, size_t count)
{
    (void)user, (void)words, (void)count;
    assert_true(interrupt(CAN_RUN));
}

static void a_busy_bus_does_not_keep_poll_from_running(void **state)
{
    (void)state;
    canopen_rig_start(&rig);
    rig.drive.drive.set_outputs = interrupt_again;
    uint16_t received = rig.node.counters.received;
    interrupt(CAN_RUN);
    movifb_canopen_queue_deliver(&queue, &rig.node);
    assert_int_equal(rig.node.counters.received, received + 1);
}

static void a_queue_needs_2_to_255_slots(void **state)
{
    (void)state;
    assert_int_equal(movifb_canopen_queue_init(&queue, slots, 1), MOVIFB_ERR_MEMORY);
    assert_int_equal(movifb_canopen_queue_init(&queue, slots, 256), MOVIFB_ERR_MEMORY);
    assert_int_equal(movifb_canopen_queue_init(&queue, NULL, 4), MOVIFB_ERR_MEMORY);
}

static void expect_list(const uint16_t *expected, size_t count)
{
    uint16_t ids[16];
    assert_int_equal(movifb_canopen_list_ids(&rig.node, ids, count), count);
    assert_memory_equal(ids, expected, count * sizeof *ids);
    assert_int_equal(movifb_canopen_list_ids(&rig.node, ids, count - 1), count);
}

static void the_list_follows_the_master(void **state)
{
    (void)state;
    static const uint32_t writes[][4] = {{0x1016, 2, 4, 0x000501F4},
                                         {0x1017, 0, 2, 1000},
                                         {0x1005, 0, 4, 0x20A},
                                         {0x1800, 1, 4, 0x4000018A},
                                         {0x1801, 1, 4, 0x8000028A}};
    expect_ids(0x000, 0x080, 0x60A, 0x870A, 0x20A, 0x818A, 0x828A);
    FOR_EACH (i, writes) {
        uint8_t before = rig.node.id_changes;
        sdo_write(bus, writes[i][0], writes[i][1], writes[i][2], writes[i][3]);
        assert_int_not_equal(rig.node.id_changes, before);
    }
    expect_ids(0x000, 0x20A, 0x60A, 0x705);
    uint8_t before = rig.node.id_changes;
    can_send(bus, "000: 82 0A");
    assert_int_not_equal(rig.node.id_changes, before);
}

static void an_unconfigured_node_needs_only_lss(void **state)
{
    (void)state;
    static movifb_canopen_lss lss;
    static const movifb_canopen_lss_config config = {.starts_unconfigured = true};
    assert_int_equal(movifb_canopen_add_lss(&rig.node, &lss, &config), MOVIFB_OK);
    expect_ids(0x7E5);
    can_send(bus, can_padded(0x7E5, "04 01, 11 0B, 04 00"));
    expect_ids(0x000, 0x080, 0x60B, 0x870B, 0x20B, 0x818B, 0x828B, 0x7E5);
}

static void an_overrun_is_reported_once(void **state)
{
    (void)state;
    while (interrupt("080:")) {
    }
    movifb_canopen_queue_deliver(&queue, &rig.node);
    can_expect(bus, "08A: 1081 11 00*5");
    can_exchange(bus, "000: 82 0A", "70A: 00");
    movifb_canopen_queue_deliver(&queue, &rig.node);
    can_expect(bus, "");
}

static void the_heartbeat_of_node_127_is_listed(void **state)
{
    (void)state;
    sdo_write(bus, 0x1016, 1, 4, 0x007F01F4);
    expect_ids(0x000, 0x080, 0x60A, 0x870A, 0x77F, 0x20A, 0x818A, 0x828A);
}

static void a_node_without_consumers_has_no_1016(void **state)
{
    (void)state;
    rig.config.consumer_count = 0;
    canopen_rig_boot(&rig);
    can_exchange(bus, "60A: 40 1610 00 00000000", "58A: 80 1610 00 00000206");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(frames_keep_their_order_round_the_ring, boot),
        cmocka_unit_test_setup(a_full_queue_is_an_overrun, boot),
        cmocka_unit_test_setup(a_run_that_has_waited_through_a_stall_starts_nothing, boot),
        cmocka_unit_test_setup(a_busy_bus_does_not_keep_poll_from_running, boot),
        cmocka_unit_test_setup(a_queue_needs_2_to_255_slots, boot),
        cmocka_unit_test_setup(the_list_follows_the_master, boot),
        cmocka_unit_test_setup(an_unconfigured_node_needs_only_lss, boot),
        cmocka_unit_test_setup(an_overrun_is_reported_once, boot),
        cmocka_unit_test_setup(the_heartbeat_of_node_127_is_listed, boot),
        cmocka_unit_test_setup(a_node_without_consumers_has_no_1016, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
