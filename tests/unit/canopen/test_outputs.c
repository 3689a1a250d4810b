/* Outputs that the node cannot deliver: those that are stale, and those that come at a bad time. */
#include "canopen_rig.h"

#define DROPPED     "08A: 0082 11 00*5"
#define SILENCE     "08A: 3081 11 00*5"
#define LATE_RPDO   "08A: 5082 11 00*5"
#define LOST        CAN_ZEROS ", lost"
#define WRONG_STATE UINT32_C(0x08000022)
/* A write of the control word in one segment. */
#define BEGIN_WRITE "60A: 21 005E 00 02000000"
#define BEGUN       "58A: 60 005E 00 00*4"
#define SEGMENT_RUN "60A: 0B 0600 00*5"
#define REFUSED     "58A: 80 005E 00 2200 0008"

static canopen_rig rig;
static can_bus *const bus = &rig.bus;

static int set_up(void **state)
{
    (void)state;
    canopen_rig_boot_small(&rig);
    return 0;
}

static void run_under_a_heartbeat(void)
{
    sdo_write(bus, 0x1016, 1, 4, 0x000101F4);
    can_send(bus, "701: 05");
    canopen_rig_run(&rig);
}

static void hold_through_a_loss(void)
{
    rig.config.hold_outputs = true;
    run_under_a_heartbeat();
    can_expect_after(bus, 500 * MS, SILENCE);
    expect_drive(&rig.drive, "lost");
}

static void an_rpdo_as_old_as_its_deadline_or_2_s_starts_nothing(void **state)
{
    static const struct {
        uint16_t deadline_ms;
        uint32_t stale_us;
    } cases[] = {{200, 200000}, {5000, 2000000}, {0, 2000000}};
    FOR_EACH (i, cases) {
        set_up(state);
        sdo_write(bus, 0x1400, 5, 2, cases[i].deadline_ms);
        canopen_rig_start(&rig);
        fake_port_age_input(&bus->fake, cases[i].stale_us);
        can_send(bus, CAN_RUN);
        expect_drive(&rig.drive, "");
        assert_int_equal(rig.node.counters.dropped_rpdos, 1);
        fake_port_age_input(&bus->fake, cases[i].stale_us - 1);
        can_send(bus, CAN_RUN);
        expect_drive(&rig.drive, "online, " CAN_RUNNING);
    }
}

static void outputs_from_before_a_loss_start_nothing(void **state)
{
    (void)state;
    sdo_write(bus, 0x1029, 1, 1, 1);
    run_under_a_heartbeat();
    can_expect_after(bus, 500 * MS, SILENCE);
    can_wait(bus, 100);
    fake_port_age_input(&bus->fake, 101);
    can_exchange(bus, "701: 05, " CAN_RUN, CAN_NO_ERROR);
    sdo_refuse(bus, 0x5E00, 0, 2, 6, WRONG_STATE);
    expect_drive(&rig.drive, LOST);
    fake_port_age_input(&bus->fake, 99);
    can_send(bus, CAN_RUN);
    expect_drive(&rig.drive, "online, " CAN_RUNNING);
}

static void a_stale_rpdo_that_differs_gives_zeros_and_an_emergency(void **state)
{
    (void)state;
    rig.config.hold_outputs = true;
    canopen_rig_run(&rig);
    fake_port_age_input(&bus->fake, 2000000);
    can_exchange(bus, CAN_RUN, "");
    expect_drive(&rig.drive, "");
    can_exchange(bus, "20A: 0600 0001", DROPPED);
    expect_drive(&rig.drive, LOST);
    fake_port_age_input(&bus->fake, 0);
    can_exchange(bus, CAN_RUN, CAN_NO_ERROR);
    expect_drive(&rig.drive, "online, " CAN_RUNNING);
}

static void held_outputs_outlast_only_the_same_words_outside_operational(void **state)
{
    (void)state;
    hold_through_a_loss();
    can_exchange(bus, CAN_RUN ", 080:, 20A: 00, 20A: R4", "");
    sdo_write(bus, 0x5E01, 0, 2, 0x05DC);
    expect_drive(&rig.drive, "");
    sdo_refuse(bus, 0x5E01, 0, 2, 0x0100, WRONG_STATE);
    can_expect(bus, DROPPED);
    expect_drive(&rig.drive, LOST);
}

static void a_stopped_node_overhears_a_write_of_a_held_word(void **state)
{
    (void)state;
    sdo_write(bus, 0x1029, 1, 1, 2);
    hold_through_a_loss();
    can_exchange(bus, "60A: 40 005E 00 00*4, 60A: 2B 3421 00 0900 0000", "");
    expect_drive(&rig.drive, "");
    can_exchange(bus, "60A: 2B 005E 00 00*4", "");
    expect_drive(&rig.drive, LOST);
}

static void a_hold_that_is_withdrawn_gives_zeros(void **state)
{
    (void)state;
    hold_through_a_loss();
    can_exchange(bus, "701: 05", CAN_NO_ERROR);
    rig.config.hold_outputs = false;
    can_expect(bus, "");
    expect_drive(&rig.drive, LOST);
}

static void a_loss_holds_only_if_the_rpdo_that_waits_for_sync_is_the_same(void **state)
{
    static const char *const cases[][2] = {{CAN_RUN, "lost"}, {CAN_STOP, LOST}};
    FOR_EACH (i, cases) {
        set_up(state);
        rig.config.hold_outputs = true;
        sdo_write(bus, 0x1400, 2, 1, 1);
        run_under_a_heartbeat();
        can_send(bus, cases[i][0]);
        can_expect_after(bus, 500 * MS, SILENCE);
        expect_drive(&rig.drive, cases[i][1]);
    }
}

static void a_stop_whose_sync_never_comes_ends_a_hold(void **state)
{
    (void)state;
    rig.config.hold_outputs = true;
    sdo_write(bus, 0x1400, 2, 1, 1);
    sdo_write(bus, 0x1400, 5, 2, 200);
    canopen_rig_run(&rig);
    can_expect_after(bus, 200 * MS, LATE_RPDO);
    can_send(bus, CAN_STOP);
    expect_drive(&rig.drive, "lost");
    can_expect_after(bus, 200 * MS, DROPPED);
    expect_drive(&rig.drive, LOST);
}

static void a_segmented_write_that_began_before_a_stop_is_refused(void **state)
{
    (void)state;
    canopen_rig_run(&rig);
    can_exchange(bus, BEGIN_WRITE, BEGUN);
    can_send(bus, "000: 80 0A");
    canopen_rig_start(&rig);
    can_exchange(bus, SEGMENT_RUN, REFUSED);
    expect_drive(&rig.drive, CAN_ZEROS ", stopped");
    can_exchange(bus, BEGIN_WRITE ", " SEGMENT_RUN, BEGUN ", 58A: 20 00*7");
    expect_drive(&rig.drive, "online, 0006 0000");
}

static void a_segmented_write_whose_start_was_stale_is_refused(void **state)
{
    (void)state;
    canopen_rig_start(&rig);
    fake_port_age_input(&bus->fake, 2000000);
    can_exchange(bus, BEGIN_WRITE, BEGUN);
    fake_port_age_input(&bus->fake, 0);
    can_exchange(bus, SEGMENT_RUN, REFUSED);
    expect_drive(&rig.drive, "");
}

static void a_sync_does_not_undo_a_later_stop_by_sdo(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 2, 1, 1);
    canopen_rig_run(&rig);
    can_send(bus, "20A: 0600 0001");
    sdo_write(bus, 0x5E00, 0, 2, 0);
    can_send(bus, "080:");
    expect_drive(&rig.drive, "0000 05DC, 0000 0100");
}

static void a_segmented_write_whose_end_is_stale_is_refused(void **state)
{
    (void)state;
    canopen_rig_start(&rig);
    can_exchange(bus, BEGIN_WRITE, BEGUN);
    fake_port_age_input(&bus->fake, 2000000);
    can_exchange(bus, SEGMENT_RUN, REFUSED);
    expect_drive(&rig.drive, "");
}

static void writing_a_default_back_does_not_put_the_drive_online(void **state)
{
    (void)state;
    canopen_rig_start(&rig);
    sdo_write(bus, 0x5E00, 0, 2, 0);
    expect_drive(&rig.drive, "");
}

static void a_stale_sync_drops_the_rpdos_that_wait(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 2, 1, 1);
    canopen_rig_start(&rig);
    can_send(bus, CAN_RUN);
    can_wait(bus, 2000 * MS);
    fake_port_age_input(&bus->fake, 2000000);
    can_send(bus, "080:");
    fake_port_age_input(&bus->fake, 0);
    can_exchange(bus, "080:", "");
    expect_drive(&rig.drive, "");
}

static void a_stale_sync_gives_zeros_only_if_a_change_was_waiting(void **state)
{
    static const char *const cases[][3] = {{CAN_RUN, "", ""}, {"20A: 0600 0001", DROPPED, LOST}};
    FOR_EACH (i, cases) {
        set_up(state);
        sdo_write(bus, 0x1400, 2, 1, 1);
        canopen_rig_run(&rig);
        can_send(bus, cases[i][0]);
        can_wait(bus, 2000 * MS);
        fake_port_age_input(&bus->fake, 2000000);
        can_exchange(bus, "080:", cases[i][1]);
        expect_drive(&rig.drive, cases[i][2]);
    }
}

static void a_fresh_sync_does_not_apply_a_stale_rpdo(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 2, 1, 1);
    canopen_rig_run(&rig);
    fake_port_age_input(&bus->fake, 2000000);
    can_send(bus, "20A: 0600 0001");
    fake_port_age_input(&bus->fake, 0);
    can_send(bus, "080:");
    expect_drive(&rig.drive, LOST);
}

static void a_drive_without_parameters_runs(void **state)
{
    (void)state;
    rig.drive.drive.params = NULL;
    rig.drive.drive.access = NULL;
    canopen_rig_boot(&rig);
    canopen_rig_start(&rig);
    can_send(bus, CAN_RUN);
    expect_drive(&rig.drive, "online, " CAN_RUNNING);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(an_rpdo_as_old_as_its_deadline_or_2_s_starts_nothing, set_up),
        cmocka_unit_test_setup(outputs_from_before_a_loss_start_nothing, set_up),
        cmocka_unit_test_setup(a_stale_rpdo_that_differs_gives_zeros_and_an_emergency, set_up),
        cmocka_unit_test_setup(held_outputs_outlast_only_the_same_words_outside_operational,
                               set_up),
        cmocka_unit_test_setup(a_stopped_node_overhears_a_write_of_a_held_word, set_up),
        cmocka_unit_test_setup(a_hold_that_is_withdrawn_gives_zeros, set_up),
        cmocka_unit_test_setup(a_loss_holds_only_if_the_rpdo_that_waits_for_sync_is_the_same,
                               set_up),
        cmocka_unit_test_setup(a_stop_whose_sync_never_comes_ends_a_hold, set_up),
        cmocka_unit_test_setup(a_segmented_write_that_began_before_a_stop_is_refused, set_up),
        cmocka_unit_test_setup(a_segmented_write_whose_start_was_stale_is_refused, set_up),
        cmocka_unit_test_setup(a_sync_does_not_undo_a_later_stop_by_sdo, set_up),
        cmocka_unit_test_setup(a_segmented_write_whose_end_is_stale_is_refused, set_up),
        cmocka_unit_test_setup(writing_a_default_back_does_not_put_the_drive_online, set_up),
        cmocka_unit_test_setup(a_stale_sync_drops_the_rpdos_that_wait, set_up),
        cmocka_unit_test_setup(a_stale_sync_gives_zeros_only_if_a_change_was_waiting, set_up),
        cmocka_unit_test_setup(a_fresh_sync_does_not_apply_a_stale_rpdo, set_up),
        cmocka_unit_test_setup(a_drive_without_parameters_runs, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
