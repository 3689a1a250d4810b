/* NMT, error control, emergencies, and what a lost master does to the drive. */
#include "canopen_rig.h"

#define RUN      "20A: 0600 DC05 0000 0000"
#define RUNNING  "online, 0006 05DC 0000 0000 0000 0000"
#define ZEROS    "0000 0000 0000 0000 0000 0000"
#define SILENCE  "08A: 3081 11 00*5"
#define NO_ERROR "08A: 00*8"

static canopen_rig rig;
static can_bus *const bus = &rig.bus;

static int boot(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    canopen_rig_boot(&rig);
    return 0;
}

static void run(void)
{
    canopen_rig_start(&rig);
    can_send(bus, RUN);
    expect_drive(&rig.drive, RUNNING);
}

static void run_until_node_1_is_missed(uint8_t behaviour)
{
    sdo_write(bus, 0x1029, 1, 1, behaviour);
    sdo_write(bus, 0x1016, 1, 4, 0x000105DC);
    run();
    can_send(bus, "701: 05");
    can_expect_after(bus, 1500 * MS, SILENCE);
}

static void every_way_out_of_operational_stops_the_drive(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"000: 80 0A", "", ZEROS ", stopped"},
        {"000: 02 00", "", ZEROS ", stopped"},
        {"000: 82 0A", "70A: 00", ZEROS ", stopped"},
        {"000: 81 00", "70A: 00", ZEROS ", stopped, reset"},
    };
    rig.config.hold_outputs = true;
    FOR_EACH (i, cases) {
        run();
        can_exchange(bus, cases[i][0], cases[i][1]);
        can_send(bus, RUN ", 000: 01 0A");
        expect_drive(&rig.drive, cases[i][2]);
    }
}

static void ignores_other_nmt_frames(void **state)
{
    (void)state;
    run();
    can_exchange(bus, "000: 02 0B, 000: 02, 000: 02 0A 00, 000: R2, 000: 03 0A, 000: 83 0A", "");
    assert_int_equal(rig.node.state, MOVIFB_NMT_OPERATIONAL);
    expect_drive(&rig.drive, "");
}

static void each_reset_restores_its_own_area(void **state)
{
    (void)state;
    static const struct {
        uint16_t index;
        uint8_t subindex, bytes;
        uint32_t initial, changed;
    } objects[] = {
        {0x1005, 0, 4, 0x80, 0x81}, {0x100C, 0, 2, 0, 1},
        {0x100D, 0, 1, 0, 1},       {0x1014, 0, 4, 0x8A, 0x8000008A},
        {0x1015, 0, 2, 0, 1},       {0x1016, 2, 4, 0, 0x10001},
        {0x1017, 0, 2, 0, 1},       {0x1029, 1, 1, 0, 2},
        {0x1400, 2, 1, 255, 1},     {0x1802, 1, 4, 0x8000038A, 0x222},
    };
    sdo_write(bus, FAKE_PRESETS, 1, 2, 7);
    FOR_EACH (i, objects) {
        sdo_write(bus, objects[i].index, objects[i].subindex, objects[i].bytes, objects[i].changed);
        can_exchange(bus, "000: 82 0A", "70A: 00");
        assert_int_equal(sdo_read(bus, objects[i].index, objects[i].subindex), objects[i].initial);
    }
    assert_int_equal(sdo_read(bus, FAKE_PRESETS, 1), 7);
    sdo_write(bus, FAKE_RAMP, 0, 4, 9);
    can_exchange(bus, "000: 81 0A", "70A: 00");
    assert_int_equal(sdo_read(bus, FAKE_PRESETS, 1), 100);
    assert_int_equal(sdo_read(bus, FAKE_RAMP, 0), 9);
}

static void the_heartbeat_keeps_its_beat_in_every_state(void **state)
{
    (void)state;
    sdo_write(bus, 0x1017, 0, 2, 600);
    can_expect_after(bus, 600 * MS, "70A: 7F");
    canopen_rig_start(&rig);
    can_expect_after(bus, 600 * MS, "70A: 05");
    can_exchange(bus, "000: 02 0A, 70A: R1, 60A: 40 0010 00 00000000", "");
    bus->fake.now_us += 2000000;
    can_expect(bus, "70A: 04");
    can_expect_after(bus, 400 * MS, "70A: 04");
}

static void guarding_toggles_from_0(void **state)
{
    (void)state;
    can_exchange(bus, "70A: R1, 70A: R0, 70A: R1", "70A: 7F, 70A: FF, 70A: 7F");
    can_exchange(bus, "70A: R2, 70B: R1, 70A: 05, 78A: R1", "");
    can_exchange(bus, "000: 82 0A, 000: 02 0A, 70A: R1", "70A: 00, 70A: 04");
}

static void an_unsent_heartbeat_is_no_guard_answer(void **state)
{
    (void)state;
    sdo_write(bus, 0x1017, 0, 2, 5);
    bus->fake.room = 0;
    can_wait(bus, 5 * MS);
    can_send(bus, "60A: 2B 1710 00 00000000");
    bus->fake.room = FAKE_PORT_UNLIMITED;
    can_expect(bus, "58A: 60 1710 00 00000000");
    can_exchange(bus, "70A: R1", "70A: 7F");
}

static void a_life_time_may_be_longer_than_the_clock(void **state)
{
    (void)state;
    sdo_write(bus, 0x100C, 0, 2, 65535);
    sdo_write(bus, 0x100D, 0, 1, 255);
    sdo_write(bus, 0x1800, 2, 1, 1);
    sdo_write(bus, 0x1801, 2, 1, 1);
    run();
    can_expect_after(bus, 20000000 * MS, "");
    can_exchange(bus, "70A: R1", "70A: 05");
    can_expect_after(bus, MS * 65535 * 255, SILENCE);
    expect_drive(&rig.drive, ZEROS ", lost");
    can_exchange(bus, "70A: R1", NO_ERROR ", 70A: FF");
}

static void a_heartbeat_time_ends_life_guarding(void **state)
{
    (void)state;
    sdo_write(bus, 0x100C, 0, 2, 100);
    can_exchange(bus, "70A: R1", "70A: 7F");
    can_expect_after(bus, 1000 * MS, "");
    sdo_write(bus, 0x100D, 0, 1, 2);
    can_exchange(bus, "70A: R1", "70A: FF");
    sdo_write(bus, 0x1017, 0, 2, 900);
    can_expect_after(bus, 900 * MS, "70A: 7F");
}

static void object_1029_chooses_the_state_but_the_drive_always_stops(void **state)
{
    (void)state;
    static const uint8_t states[] = {0x7F, 0x05, 0x04};
    FOR_EACH (behaviour, states) {
        boot(NULL);
        run_until_node_1_is_missed((uint8_t)behaviour);
        assert_int_equal(rig.node.state, states[behaviour]);
        can_send(bus, RUN ", 000: 01 0A, " RUN);
        expect_drive(&rig.drive, ZEROS ", lost");
    }
}

static void stale_setpoints_never_return(void **state)
{
    (void)state;
    sdo_write(bus, 0x1401, 2, 1, 1);
    sdo_write(bus, 0x1029, 1, 1, 1);
    sdo_write(bus, 0x1016, 1, 4, 0x00010064);
    run();
    can_send(bus, "701: 05, 30A: 0900 0900");
    can_expect_after(bus, 100 * MS, SILENCE);
    sdo_refuse(bus, 0x5E00, 0, 2, 6, 0x08000022);
    can_exchange(bus, "701: 05, 080:", NO_ERROR);
    expect_drive(&rig.drive, ZEROS ", lost");
    can_send(bus, "30A: 0100 0200, 080:");
    expect_drive(&rig.drive, "online, 0000 0000 0000 0000 0001 0002");
    can_send(bus, "30A: 0900 0900, 000: 80 0A, 000: 01 0A, 080:");
    expect_drive(&rig.drive, ZEROS ", stopped");
}

static void outputs_are_held_only_while_that_is_chosen(void **state)
{
    (void)state;
    rig.config.hold_outputs = true;
    sdo_write(bus, 0x1800, 2, 1, 1);
    sdo_write(bus, 0x1801, 2, 1, 1);
    run_until_node_1_is_missed(1);
    can_send(bus, RUN);
    expect_drive(&rig.drive, "lost, " RUNNING);
    rig.config.hold_outputs = false;
    can_expect(bus, "");
    expect_drive(&rig.drive, ZEROS ", lost");
}

static void a_producer_is_watched_from_its_first_heartbeat(void **state)
{
    (void)state;
    sdo_write(bus, 0x1016, 1, 4, 0x00010064);
    sdo_refuse(bus, 0x1016, 2, 4, 0x000100C8, 0x06040043);
    sdo_refuse(bus, 0x1016, 2, 4, 0x01020064, 0x06090030);
    sdo_write(bus, 0x1016, 2, 4, 0x00010000);
    sdo_write(bus, 0x1016, 1, 4, 0x00010065);
    sdo_write(bus, 0x1016, 2, 4, 0x00020064);
    can_send(bus, "702: 00, 702: 05 00, 703: 05");
    can_expect_after(bus, 1000 * MS, "");
    can_send(bus, "702: 7F");
    can_expect_after(bus, 100 * MS, SILENCE);
    can_exchange(bus, "702: 05", NO_ERROR); /* though node 1 was never heard */
    can_send(bus, "701: 05");
    can_expect_after(bus, 100 * MS, SILENCE);
    can_wait(bus, MS);
    can_exchange(bus, "702: 05", "");
    assert_int_equal(sdo_read(bus, 0x1001, 0), 0x11);
    can_exchange(bus, "701: 05", NO_ERROR);
}

static void a_late_rpdo_stops_the_drive_until_the_next_one(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 5, 2, 1500);
    run();
    sdo_write(bus, 0x1400, 2, 1, 254);
    can_expect_after(bus, 1500 * MS, "08A: 5082 11 00*5");
    can_send(bus, "30A: 0100 0100");
    expect_drive(&rig.drive, ZEROS ", lost");
    can_exchange(bus, RUN, NO_ERROR);
    expect_drive(&rig.drive, RUNNING);
}

static void reports_the_can_controller(void **state)
{
    (void)state;
    run();
    movifb_canopen_node_report(&rig.node, MOVIFB_CAN_OVERRUN);
    expect_drive(&rig.drive, ZEROS ", lost"); /* the frame may have been a stop */
    can_expect(bus, "08A: 1081 11 00*5, 08A: 0082 11 00*5");
    can_exchange(bus, RUN, "08A: 0000 11 00*5, " NO_ERROR);
    expect_drive(&rig.drive, RUNNING);
    movifb_canopen_node_report(&rig.node, MOVIFB_CAN_PASSIVE);
    movifb_canopen_node_report(&rig.node, MOVIFB_CAN_ACTIVE);
    can_expect(bus, "08A: 2081 11 00*5, " NO_ERROR);
    expect_drive(&rig.drive, "");
    movifb_canopen_node_report(&rig.node, MOVIFB_CAN_BUS_OFF);
    movifb_canopen_node_report(&rig.node, MOVIFB_CAN_BUS_OFF);
    expect_drive(&rig.drive, ZEROS ", lost");
    movifb_canopen_node_report(&rig.node, MOVIFB_CAN_ACTIVE);
    can_exchange(bus, "70A: R1", "08A: 4081 11 00*5, 70A: 7F, " NO_ERROR);
}

static void set_error(movifb_canopen_error *error, bool is_present)
{
    assert_int_equal(movifb_canopen_node_set_error(&rig.node, error, is_present), MOVIFB_OK);
}

static void a_register_bit_stays_until_its_last_cause_goes(void **state)
{
    (void)state;
    movifb_canopen_error motor = {.emcy = {0x4310, MOVIFB_CANOPEN_TEMPERATURE, {1, 2, 3, 4, 5}}};
    movifb_canopen_error sink = {.emcy = {0x4210, MOVIFB_CANOPEN_TEMPERATURE, {0}}};
    set_error(&motor, true);
    set_error(&motor, true);
    set_error(&sink, true);
    set_error(&motor, false);
    can_expect(bus, "08A: 1043 09 0102030405, 08A: 1042 09 00*5, 08A: 0000 09 xx*5");
    assert_int_equal(sdo_read(bus, 0x1003, 0), 2);
    assert_int_equal(sdo_read(bus, 0x1003, 1), 0x4210);
    assert_int_equal(sdo_read(bus, 0x1003, 2), 0x02014310);
    sdo_write(bus, 0x1003, 0, 1, 0);
    can_exchange(bus, "60A: 40 0310 01 00000000", "58A: 80 0310 01 24000008");
    can_exchange(bus, "000: 82 0A", "70A: 00");
    assert_int_equal(sdo_read(bus, 0x1001, 0), 0x09);
}

static void emergencies_queue_behind_the_inhibit_time(void **state)
{
    (void)state;
    movifb_canopen_error error = {.emcy = {.code = 0x1000}};
    sdo_write(bus, 0x1015, 0, 2, 0xFFFF);
    for (unsigned i = 0; i < 8; i++) {
        set_error(&error, i % 2 == 0);
    }
    assert_int_equal(movifb_canopen_node_set_error(&rig.node, &error, true), MOVIFB_ERR_BUSY);
    can_expect(bus, "08A: 0010 01 00*5");
    set_error(&error, true);
    for (unsigned i = 0; i < 4; i++) {
        can_expect_after(bus, 6553500, NO_ERROR);
        can_expect_after(bus, 6553500, "08A: 0010 01 00*5");
    }
    assert_int_equal(sdo_read(bus, 0x1003, 0), 3);
}

static void emergencies_wait_while_stopped_and_vanish_while_off(void **state)
{
    (void)state;
    movifb_canopen_error error = {.emcy = {.code = 0x1000}};
    can_send(bus, "000: 02 0A");
    set_error(&error, true);
    can_expect(bus, "");
    can_exchange(bus, "000: 80 0A", "08A: 0010 01 00*5");
    sdo_write(bus, 0x1014, 0, 4, 0x8000008A);
    set_error(&error, false);
    can_expect(bus, "");
    sdo_write(bus, 0x1014, 0, 4, 0xFF);
    set_error(&error, true);
    can_expect(bus, "0FF: 0010 01 00*5");
}

static void a_full_queue_loses_nothing_and_the_boot_up_goes_first(void **state)
{
    (void)state;
    movifb_canopen_error error = {.emcy = {.code = 0x1000}};
    bus->fake.room = 0;
    can_send(bus, "000: 82 0A, 60A: 40 0010 00 00000000, 70A: R1");
    set_error(&error, true);
    can_wait(bus, 5000 * MS);
    static const char *const frames[] = {"70A: 00", "08A: 0010 01 00*5", "70A: 7F",
                                         "58A: 43 0010 00 2D010000"};
    FOR_EACH (i, frames) {
        bus->fake.room = 1;
        can_expect(bus, frames[i]);
    }
    assert_int_equal(rig.node.counters.sent, 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(every_way_out_of_operational_stops_the_drive, boot),
        cmocka_unit_test_setup(ignores_other_nmt_frames, boot),
        cmocka_unit_test_setup(each_reset_restores_its_own_area, boot),
        cmocka_unit_test_setup(the_heartbeat_keeps_its_beat_in_every_state, boot),
        cmocka_unit_test_setup(guarding_toggles_from_0, boot),
        cmocka_unit_test_setup(an_unsent_heartbeat_is_no_guard_answer, boot),
        cmocka_unit_test_setup(a_life_time_may_be_longer_than_the_clock, boot),
        cmocka_unit_test_setup(a_heartbeat_time_ends_life_guarding, boot),
        cmocka_unit_test_setup(object_1029_chooses_the_state_but_the_drive_always_stops, boot),
        cmocka_unit_test_setup(stale_setpoints_never_return, boot),
        cmocka_unit_test_setup(outputs_are_held_only_while_that_is_chosen, boot),
        cmocka_unit_test_setup(a_producer_is_watched_from_its_first_heartbeat, boot),
        cmocka_unit_test_setup(a_late_rpdo_stops_the_drive_until_the_next_one, boot),
        cmocka_unit_test_setup(reports_the_can_controller, boot),
        cmocka_unit_test_setup(a_register_bit_stays_until_its_last_cause_goes, boot),
        cmocka_unit_test_setup(emergencies_queue_behind_the_inhibit_time, boot),
        cmocka_unit_test_setup(emergencies_wait_while_stopped_and_vanish_while_off, boot),
        cmocka_unit_test_setup(a_full_queue_loses_nothing_and_the_boot_up_goes_first, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
