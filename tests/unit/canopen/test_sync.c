/* The SYNC counter, start value, period and window. */
#include "canopen_rig.h"

#include "movifb/canopen/sync.h"

#define TPDO       "18A: 00*8"
#define NO_SYNC    "08A: 0081 11 00*5"
#define BAD_LENGTH "08A: 4082 11 00*5"
#define DROPPED    "08A: 0082 11 00*5"

static canopen_rig rig;
static can_bus *const bus = &rig.bus;
static movifb_canopen_sync service;

static int boot(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    rig.config.output_words = 2;
    rig.config.tpdo_count = 1;
    assert_int_equal(movifb_canopen_node_init(&rig.node, &rig.config), MOVIFB_OK);
    movifb_canopen_add_sync(&rig.node, DIRTY(service));
    can_expect(bus, "70A: 00");
    return 0;
}

static void run_on_sync(void)
{
    sdo_write(bus, 0x1400, 2, 1, 1);
    canopen_rig_run(&rig);
}

static void start_at(unsigned count, unsigned type)
{
    sdo_write(bus, 0x1800, 1, 4, 0x8000018A);
    sdo_write(bus, 0x1800, 2, 1, type);
    sdo_write(bus, 0x1800, 6, 1, count);
    sdo_write(bus, 0x1800, 1, 4, 0x18A);
    canopen_rig_start(&rig);
}

static void the_objects_check_their_values_and_are_reset(void **state)
{
    (void)state;
    sdo_refuse(bus, 0x1005, 0, 4, 0x40000080, 0x06090030);
    sdo_refuse(bus, 0x1019, 0, 1, 1, 0x06090030);
    sdo_refuse(bus, 0x1019, 0, 1, 241, 0x06090030);
    sdo_write(bus, 0x1019, 0, 1, 240);
    sdo_refuse(bus, 0x1006, 0, 4, 1200000001, 0x06090031);
    sdo_refuse(bus, 0x1007, 0, 4, 1800000001, 0x06090031);
    sdo_write(bus, 0x1006, 0, 4, 10000);
    sdo_write(bus, 0x1007, 0, 4, 5000);
    sdo_refuse(bus, 0x1019, 0, 1, 4, 0x08000022);
    sdo_write(bus, 0x1019, 0, 1, 240);
    assert_int_equal(sdo_read(bus, 0x1006, 0) + sdo_read(bus, 0x1007, 0), 15000);
    can_exchange(bus, "000: 82 0A", "70A: 00");
    assert_int_equal(sdo_read(bus, 0x1006, 0) | sdo_read(bus, 0x1007, 0), 0);
    assert_int_equal(sdo_read(bus, 0x1019, 0), 0);
}

static void only_an_invalid_tpdo_takes_a_new_start_value(void **state)
{
    (void)state;
    assert_int_equal(sdo_read(bus, 0x1800, 0), 6);
    assert_int_equal(sdo_read(bus, 0x1400, 0), 5);
    sdo_refuse(bus, 0x1400, 6, 1, 0, 0x06090011);
    sdo_refuse(bus, 0x1800, 6, 1, 3, 0x06090030);
    sdo_write(bus, 0x1800, 6, 1, 0);
    sdo_write(bus, 0x1800, 1, 4, 0x8000018A);
    sdo_refuse(bus, 0x1800, 6, 1, 241, 0x06090030);
    sdo_write(bus, 0x1800, 6, 1, 240);
    assert_int_equal(sdo_read(bus, 0x1800, 6), 240);
}

static void a_tpdo_begins_at_its_start_value(void **state)
{
    (void)state;
    sdo_write(bus, 0x1019, 0, 1, 4);
    start_at(3, 2);
    for (int start = 0; start < 2; start++) {
        can_exchange(bus, "080: 01, 080: 02", "");
        can_exchange(bus, "080: 03", TPDO);
        can_exchange(bus, "080: 04", "");
        can_exchange(bus, "080: 01", TPDO);
        can_exchange(bus, "080: 02", "");
        can_exchange(bus, "080: 03", TPDO);
        can_exchange(bus, "000: 80 0A, 080: 03, 000: 01 0A", "");
    }
}

static void without_a_counter_any_sync_counts(void **state)
{
    (void)state;
    start_at(3, 1);
    can_exchange(bus, "080:, 080: 01, 080: 01 02", TPDO ", " TPDO);
}

static void with_a_counter_another_length_is_not_used(void **state)
{
    (void)state;
    sdo_write(bus, 0x1019, 0, 1, 4);
    start_at(0, 1);
    can_exchange(bus, "080:, 080:", BAD_LENGTH);
    can_exchange(bus, "080: 01", TPDO ", " CAN_NO_ERROR);
    can_exchange(bus, "080: 02 00", BAD_LENGTH);
    can_exchange(bus, "000: 82 0A", "70A: 00");
    assert_int_equal(rig.node.error_register, 0);
}

static void an_rpdo_on_the_same_id_still_gets_its_frames(void **state)
{
    (void)state;
    sdo_write(bus, 0x1019, 0, 1, 4);
    sdo_write(bus, 0x1005, 0, 4, 0x20A);
    canopen_rig_start(&rig);
    can_exchange(bus, CAN_RUN, "");
    expect_drive(&rig.drive, "online, " CAN_RUNNING);
}

static void a_missing_sync_is_reported_after_one_and_a_half_periods(void **state)
{
    (void)state;
    sdo_write(bus, 0x1006, 0, 4, 100000);
    can_wait(bus, 2000 * MS);
    can_exchange(bus, "080:", "");
    can_expect_after(bus, 150 * MS, NO_SYNC);
    can_exchange(bus, "080:", CAN_NO_ERROR);
    can_exchange(bus, "000: 02 0A, 080:", "");
    can_wait(bus, 2000 * MS);
    can_exchange(bus, "000: 80 0A", "");
}

static void a_period_that_is_set_again_waits_for_the_first_sync(void **state)
{
    (void)state;
    sdo_write(bus, 0x1006, 0, 4, 100000);
    can_send(bus, "080:");
    sdo_write(bus, 0x1006, 0, 4, 0);
    sdo_write(bus, 0x1006, 0, 4, 100000);
    can_wait(bus, 2000 * MS);
    can_exchange(bus, "080:", "");
    sdo_write(bus, 0x1006, 0, 4, 100000);
    can_wait(bus, 2000 * MS);
    can_expect(bus, "");
}

static void a_missing_sync_stops_a_motor_that_runs_on_it(void **state)
{
    (void)state;
    run_on_sync();
    sdo_write(bus, 0x1006, 0, 4, 100000);
    can_wait(bus, 100 * MS);
    sdo_write(bus, 0x1006, 0, 4, 100000);
    can_send(bus, CAN_RUN);
    can_expect_after(bus, 50 * MS, NO_SYNC);
    expect_drive(&rig.drive, CAN_ZEROS ", lost");
    can_exchange(bus, CAN_RUN ", 080:", CAN_NO_ERROR);
    expect_drive(&rig.drive, "");
    can_send(bus, CAN_RUN ", 080:");
    expect_drive(&rig.drive, "online, " CAN_RUNNING);
}

static void held_outputs_yield_to_a_stop_without_sync(void **state)
{
    (void)state;
    rig.config.hold_outputs = true;
    sdo_write(bus, 0x1006, 0, 4, 100000);
    run_on_sync();
    can_expect_after(bus, 150 * MS, NO_SYNC);
    can_exchange(bus, CAN_RUN, "");
    expect_drive(&rig.drive, "lost");
    can_exchange(bus, CAN_STOP, DROPPED);
    assert_int_equal(rig.drive.outputs[0], 0);
}

static void a_motor_that_needs_no_sync_runs_on(void **state)
{
    (void)state;
    sdo_write(bus, 0x1006, 0, 4, 100000);
    sdo_write(bus, 0x1007, 0, 4, 1000);
    canopen_rig_run(&rig);
    can_expect_after(bus, 150 * MS, NO_SYNC);
    can_exchange(bus, CAN_STOP, "");
    expect_drive(&rig.drive, CAN_ZEROS);
}

static void an_rpdo_after_the_window_is_dropped(void **state)
{
    (void)state;
    sdo_write(bus, 0x1007, 0, 4, 5000);
    run_on_sync();
    can_wait(bus, 4999);
    can_exchange(bus, "20A: 0600 0100, 080:", "");
    bus->fake.now_us += 5000; /* with no poll */
    can_exchange(bus, "20A: 0600 0100, 080:", "");
    expect_drive(&rig.drive, "0006 0001");
    assert_int_equal(rig.node.counters.dropped_rpdos, 1);
    can_wait(bus, UINT64_C(1) << 32);
    can_exchange(bus, CAN_STOP, DROPPED);
    expect_drive(&rig.drive, CAN_ZEROS ", lost");
}

static void the_window_goes_by_when_a_frame_arrived(void **state)
{
    (void)state;
    sdo_write(bus, 0x1007, 0, 4, 5000);
    run_on_sync();
    can_wait(bus, 7000);
    fake_port_age_input(&bus->fake, 2001);
    can_exchange(bus, "20A: 0600 0100", "");
    fake_port_age_input(&bus->fake, 0);
    can_exchange(bus, "080:", "");
    expect_drive(&rig.drive, "0006 0001");
}

static void a_tpdo_that_misses_the_window_waits_for_the_next_sync(void **state)
{
    (void)state;
    sdo_write(bus, 0x1007, 0, 4, 5000);
    start_at(0, 0);
    bus->fake.room = 0;
    can_send(bus, "080:");
    can_wait(bus, 5000);
    bus->fake.room = FAKE_PORT_UNLIMITED;
    can_expect(bus, "");
    bus->fake.room = 0;
    can_send(bus, "080:");
    can_wait(bus, 4000);
    bus->fake.room = FAKE_PORT_UNLIMITED;
    can_expect(bus, TPDO);
}

static void a_tpdo_of_a_long_period_is_sent_at_its_start_value_too(void **state)
{
    (void)state;
    sdo_write(bus, 0x1019, 0, 1, 6);
    start_at(2, 3);
    can_exchange(bus, "080: 01", "");
    can_exchange(bus, "080: 02", TPDO);
    can_exchange(bus, "080: 03, 080: 04", "");
    can_exchange(bus, "080: 05", TPDO);
}

static void a_stopped_node_does_not_judge_the_length(void **state)
{
    (void)state;
    sdo_write(bus, 0x1019, 0, 1, 4);
    can_exchange(bus, "000: 02 0A, 080:", "");
    assert_int_equal(rig.node.error_register, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_objects_check_their_values_and_are_reset, boot),
        cmocka_unit_test_setup(only_an_invalid_tpdo_takes_a_new_start_value, boot),
        cmocka_unit_test_setup(a_tpdo_begins_at_its_start_value, boot),
        cmocka_unit_test_setup(without_a_counter_any_sync_counts, boot),
        cmocka_unit_test_setup(with_a_counter_another_length_is_not_used, boot),
        cmocka_unit_test_setup(an_rpdo_on_the_same_id_still_gets_its_frames, boot),
        cmocka_unit_test_setup(a_missing_sync_is_reported_after_one_and_a_half_periods, boot),
        cmocka_unit_test_setup(a_period_that_is_set_again_waits_for_the_first_sync, boot),
        cmocka_unit_test_setup(a_missing_sync_stops_a_motor_that_runs_on_it, boot),
        cmocka_unit_test_setup(held_outputs_yield_to_a_stop_without_sync, boot),
        cmocka_unit_test_setup(a_motor_that_needs_no_sync_runs_on, boot),
        cmocka_unit_test_setup(an_rpdo_after_the_window_is_dropped, boot),
        cmocka_unit_test_setup(the_window_goes_by_when_a_frame_arrived, boot),
        cmocka_unit_test_setup(a_tpdo_that_misses_the_window_waits_for_the_next_sync, boot),
        cmocka_unit_test_setup(a_tpdo_of_a_long_period_is_sent_at_its_start_value_too, boot),
        cmocka_unit_test_setup(a_stopped_node_does_not_judge_the_length, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
