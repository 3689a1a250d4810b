/* What becomes of output words when their RPDO changes, or when two RPDOs share something. */
#include "canopen_rig.h"

#define OFF     UINT32_C(0x80000000)
#define CONTROL UINT32_C(0x5E000010)
#define SPEED   UINT32_C(0x5E010010)
#define STOPPED CAN_ZEROS ", stopped"

static canopen_rig rig;
static can_bus *const bus = &rig.bus;

static int set_up(void **state)
{
    (void)state;
    canopen_rig_boot_small(&rig);
    return 0;
}

static void map_one_word(unsigned record, uint32_t id, uint32_t entry)
{
    pdo_remap(bus, record, id, (const uint32_t[]){entry, 0});
}

static void an_rpdo_that_is_made_invalid_leaves_zeros(void **state)
{
    (void)state;
    canopen_rig_run(&rig);
    sdo_write(bus, 0x1400, 1, 4, OFF | 0x20A);
    expect_drive(&rig.drive, CAN_ZEROS);
    sdo_write(bus, 0x1400, 1, 4, 0x20A);
    expect_drive(&rig.drive, "");
}

static void a_word_that_another_rpdo_carries_stays(void **state)
{
    (void)state;
    map_one_word(0x1401, 0x30A, SPEED);
    canopen_rig_run(&rig);
    sdo_write(bus, 0x1400, 1, 4, OFF | 0x20A);
    expect_drive(&rig.drive, "0000 05DC");
}

static void a_word_that_a_new_mapping_leaves_out_goes_to_zero(void **state)
{
    (void)state;
    canopen_rig_run(&rig);
    rig.pdos[0].count = 1;
    assert_int_equal(movifb_canopen_node_remap(&rig.node, &rig.pdos[0]), 0);
    expect_drive(&rig.drive, "0006 0000");
}

static void an_rpdo_that_takes_its_deadline_with_it_stops_the_outputs(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 5, 2, 200);
    canopen_rig_run(&rig);
    sdo_write(bus, 0x1400, 1, 4, OFF | 0x20A);
    expect_drive(&rig.drive, STOPPED);
}

static void held_words_stop_when_their_rpdo_is_made_invalid(void **state)
{
    (void)state;
    rig.config.hold_outputs = true;
    canopen_rig_run(&rig);
    movifb_canopen_node_report(&rig.node, MOVIFB_CAN_BUS_OFF);
    movifb_canopen_node_report(&rig.node, MOVIFB_CAN_ACTIVE);
    can_expect(bus, "08A: 4081 11 00*5");
    sdo_write(bus, 0x1400, 1, 4, OFF | 0x20A);
    expect_drive(&rig.drive, "lost, " STOPPED);
}

static void a_change_of_type_that_drops_other_words_stops_the_outputs(void **state)
{
    static const char *const cases[][2] = {{CAN_RUN, ""}, {CAN_STOP, STOPPED}};
    FOR_EACH (i, cases) {
        set_up(state);
        sdo_write(bus, 0x1400, 2, 1, 1);
        canopen_rig_run(&rig);
        can_send(bus, cases[i][0]);
        sdo_write(bus, 0x1400, 2, 1, 255);
        can_send(bus, "080:");
        expect_drive(&rig.drive, cases[i][1]);
    }
}

static void a_frame_that_waits_for_sync_is_never_read_by_a_new_mapping(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 2, 1, 1);
    canopen_rig_run(&rig);
    can_send(bus, CAN_RUN);
    rig.pdos[0].entries[0] = SPEED;
    rig.pdos[0].entries[1] = CONTROL;
    assert_int_equal(movifb_canopen_node_remap(&rig.node, &rig.pdos[0]), 0);
    can_send(bus, "080:");
    expect_drive(&rig.drive, STOPPED);
}

static void a_frame_that_waits_for_sync_expires_by_a_deadline_set_meanwhile(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 2, 1, 1);
    canopen_rig_start(&rig);
    can_send(bus, CAN_RUN);
    sdo_write(bus, 0x1400, 5, 2, 200);
    can_wait(bus, 200 * MS);
    can_send(bus, "080:");
    assert_words(rig.drive.outputs, 2, CAN_ZEROS);
}

static void all_rpdos_with_one_identifier_are_served(void **state)
{
    (void)state;
    map_one_word(0x1400, 0x20A, SPEED);
    pdo_remap(bus, 0x1401, 0x20A, (const uint32_t[]){0x00060010, CONTROL, 0});
    canopen_rig_start(&rig);
    can_send(bus, "20A: DC05 0600");
    assert_words(rig.drive.outputs, 2, CAN_RUNNING);
    can_send(bus, "20A: DC05 0000");
    assert_words(rig.drive.outputs, 2, "0000 05DC");
}

static void a_sync_does_not_undo_a_later_stop_by_another_rpdo(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 2, 1, 1);
    map_one_word(0x1401, 0x30A, CONTROL);
    canopen_rig_run(&rig);
    can_send(bus, "20A: 0600 0001, 30A: 0000, 080:");
    expect_drive(&rig.drive, "0000 05DC, 0000 0100");
}

static void a_word_goes_to_zero_with_its_last_rpdo_even_if_that_brought_nothing(void **state)
{
    (void)state;
    map_one_word(0x1401, 0x30A, CONTROL);
    canopen_rig_run(&rig);
    sdo_write(bus, 0x1400, 1, 4, OFF | 0x20A);
    expect_drive(&rig.drive, "0006 0000");
    sdo_write(bus, 0x1401, 1, 4, OFF | 0x30A);
    expect_drive(&rig.drive, CAN_ZEROS);
}

static void a_remap_follows_a_deadline_that_the_application_has_changed(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 5, 2, 100);
    canopen_rig_run(&rig);
    rig.pdos[0].event_ms = 0;
    assert_int_equal(movifb_canopen_node_remap(&rig.node, &rig.pdos[0]), 0);
    can_send(bus, CAN_RUN);
    can_wait(bus, 1000 * MS);
    expect_drive(&rig.drive, CAN_RUNNING);

    rig.pdos[0].event_ms = 200;
    assert_int_equal(movifb_canopen_node_remap(&rig.node, &rig.pdos[0]), 0);
    can_send(bus, "080:");
    can_wait(bus, 199 * MS);
    assert_int_equal(movifb_canopen_node_remap(&rig.node, &rig.pdos[0]), 0); /* no sign of life */
    can_wait(bus, 1 * MS);
    expect_drive(&rig.drive, CAN_ZEROS ", lost");
}

static void a_frame_that_comes_while_another_rpdo_is_late_does_not_outlast_the_loss(void **state)
{
    (void)state;
    static const uint16_t own_deadlines_ms[] = {0, 60000};
    FOR_EACH (i, own_deadlines_ms) {
        canopen_rig_boot_small(&rig);
        map_one_word(0x1400, 0x20A, CONTROL);
        map_one_word(0x1401, 0x30A, SPEED);
        sdo_write(bus, 0x1400, 2, 1, 1);
        sdo_write(bus, 0x1400, 5, 2, own_deadlines_ms[i]);
        sdo_write(bus, 0x1401, 5, 2, 100);
        canopen_rig_start(&rig);
        can_send(bus, "30A: DC05");
        can_wait(bus, 200 * MS);
        can_send(bus, "20A: 0600, 30A: DC05, 080:");
        assert_words(rig.drive.outputs, 2, "0000 05DC");
        can_send(bus, "20A: 0600, 30A: DC05, 080:");
        assert_words(rig.drive.outputs, 2, CAN_RUNNING);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(an_rpdo_that_is_made_invalid_leaves_zeros, set_up),
        cmocka_unit_test_setup(a_word_that_another_rpdo_carries_stays, set_up),
        cmocka_unit_test_setup(a_word_that_a_new_mapping_leaves_out_goes_to_zero, set_up),
        cmocka_unit_test_setup(an_rpdo_that_takes_its_deadline_with_it_stops_the_outputs, set_up),
        cmocka_unit_test_setup(held_words_stop_when_their_rpdo_is_made_invalid, set_up),
        cmocka_unit_test_setup(a_change_of_type_that_drops_other_words_stops_the_outputs, set_up),
        cmocka_unit_test_setup(a_frame_that_waits_for_sync_is_never_read_by_a_new_mapping, set_up),
        cmocka_unit_test_setup(a_frame_that_waits_for_sync_expires_by_a_deadline_set_meanwhile,
                               set_up),
        cmocka_unit_test_setup(all_rpdos_with_one_identifier_are_served, set_up),
        cmocka_unit_test_setup(a_sync_does_not_undo_a_later_stop_by_another_rpdo, set_up),
        cmocka_unit_test_setup(a_word_goes_to_zero_with_its_last_rpdo_even_if_that_brought_nothing,
                               set_up),
        cmocka_unit_test_setup(a_remap_follows_a_deadline_that_the_application_has_changed, set_up),
        cmocka_unit_test_setup(
            a_frame_that_comes_while_another_rpdo_is_late_does_not_outlast_the_loss, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
