/* A running motor stays watched, whatever a master changes about the watches. */
#include "canopen_rig.h"

#define SILENCE              "08A: 3081 11 00*5"
#define LATE_RPDO            "08A: 5082 11 00*5"
#define LOST                 CAN_ZEROS ", lost"
#define WATCH(node, time_ms) ((uint32_t)(node) << 16 | (time_ms))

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
    sdo_write(bus, 0x1016, 1, 4, WATCH(1, 500));
    can_send(bus, "701: 05");
    canopen_rig_run(&rig);
}

static void expect_loss_after(uint64_t time_us, const char *emergency)
{
    expect_drive(&rig.drive, "");
    can_expect_after(bus, time_us, emergency);
    expect_drive(&rig.drive, LOST);
}

static void a_boot_up_before_any_heartbeat_or_outputs_is_no_loss(void **state)
{
    (void)state;
    sdo_write(bus, 0x1016, 1, 4, WATCH(1, 500));
    can_exchange(bus, "701: 00", "");
    can_wait(bus, 1000 * MS);
    can_expect(bus, "");
    expect_drive(&rig.drive, "");
}

static void a_boot_up_stops_the_motor_even_before_the_first_heartbeat(void **state)
{
    (void)state;
    sdo_write(bus, 0x1016, 1, 4, WATCH(1, 500));
    canopen_rig_run(&rig);
    can_exchange(bus, "702: 00", "");
    can_exchange(bus, "701: 00", SILENCE);
    expect_drive(&rig.drive, LOST);
}

static void a_changed_heartbeat_watch_starts_at_once(void **state)
{
    static const uint32_t entries[] = {WATCH(1, 200), WATCH(1, 900), WATCH(2, 500)};
    FOR_EACH (i, entries) {
        set_up(state);
        run_under_a_heartbeat();
        can_wait(bus, 400 * MS);
        sdo_write(bus, 0x1016, 1, 4, entries[i]);
        expect_loss_after((entries[i] & 0xFFFF) * MS, SILENCE);
    }
}

static void a_heartbeat_watch_that_is_turned_on_again_starts_at_once(void **state)
{
    (void)state;
    run_under_a_heartbeat();
    sdo_write(bus, 0x1016, 1, 4, 0);
    can_wait(bus, 5000 * MS);
    sdo_write(bus, 0x1016, 1, 4, WATCH(1, 500));
    expect_loss_after(500 * MS, SILENCE);
}

static void writing_the_same_watch_again_does_not_feed_it(void **state)
{
    (void)state;
    run_under_a_heartbeat();
    can_wait(bus, 400 * MS);
    sdo_write(bus, 0x1016, 1, 4, WATCH(1, 500));
    expect_loss_after(100 * MS, SILENCE);
}

static void life_guarding_that_is_set_up_or_changed_under_way_starts_at_once(void **state)
{
    (void)state;
    canopen_rig_run(&rig);
    sdo_write(bus, 0x100C, 0, 2, 100);
    sdo_write(bus, 0x100D, 0, 1, 3);
    can_wait(bus, 250 * MS);
    sdo_write(bus, 0x100D, 0, 1, 2);
    expect_loss_after(200 * MS, SILENCE);
}

static void a_deadline_that_is_set_or_changed_under_way_starts_at_once(void **state)
{
    (void)state;
    canopen_rig_run(&rig);
    sdo_write(bus, 0x1400, 5, 2, 300);
    can_wait(bus, 250 * MS);
    sdo_write(bus, 0x1400, 5, 2, 200);
    expect_loss_after(200 * MS, LATE_RPDO);
}

static void a_change_of_type_does_not_feed_a_deadline(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 5, 2, 200);
    canopen_rig_run(&rig);
    can_wait(bus, 150 * MS);
    sdo_write(bus, 0x1400, 2, 1, 254);
    expect_loss_after(50 * MS, LATE_RPDO);
}

static void an_rpdo_that_never_gets_its_sync_misses_its_deadline(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 2, 1, 1);
    sdo_write(bus, 0x1400, 5, 2, 200);
    canopen_rig_start(&rig);
    can_send(bus, CAN_RUN);
    expect_loss_after(200 * MS, LATE_RPDO);
    can_exchange(bus, "080:", "");
    expect_drive(&rig.drive, "");
    can_exchange(bus, CAN_RUN ", 080:", CAN_NO_ERROR);
    expect_drive(&rig.drive, "online, " CAN_RUNNING);
}

static void a_heartbeat_does_not_hide_a_timeout_from_a_late_poll(void **state)
{
    (void)state;
    run_under_a_heartbeat();
    bus->fake.now_us += 500000;
    can_exchange(bus, "701: 05", SILENCE ", " CAN_NO_ERROR);
    expect_drive(&rig.drive, LOST);
}

static void until_the_first_heartbeat_only_outputs_keep_the_motor_running(void **state)
{
    (void)state;
    sdo_write(bus, 0x1016, 1, 4, WATCH(1, 500));
    canopen_rig_run(&rig);
    can_wait(bus, 400 * MS);
    can_exchange(bus, CAN_RUN, "");
    expect_drive(&rig.drive, CAN_RUNNING);
    expect_loss_after(500 * MS, SILENCE);
}

static void the_longest_of_the_watches_that_have_not_begun_counts(void **state)
{
    static const struct {
        uint16_t first_ms, second_ms, deadline_ms, loss_ms;
    } cases[] = {
        {900, 200, 300, 900}, {200, 800, 300, 800}, {200, 300, 700, 700}, {0, 0, 300, 300}};
    FOR_EACH (i, cases) {
        set_up(state);
        sdo_write(bus, 0x1016, 1, 4, WATCH(1, cases[i].first_ms));
        sdo_write(bus, 0x1016, 2, 4, WATCH(2, cases[i].second_ms));
        sdo_write(bus, 0x1400, 5, 2, cases[i].deadline_ms);
        canopen_rig_start(&rig);
        sdo_write(bus, 0x5E00, 0, 2, 6); /* which, unlike an RPDO, starts no deadline */
        expect_drive(&rig.drive, "online, 0006 0000");
        expect_loss_after(cases[i].loss_ms * MS, SILENCE);
    }
}

static void the_first_heartbeat_takes_over_from_the_outputs(void **state)
{
    (void)state;
    sdo_write(bus, 0x1016, 1, 4, WATCH(1, 500));
    sdo_write(bus, 0x1016, 2, 4, WATCH(2, 200));
    canopen_rig_run(&rig);
    for (unsigned beat = 0; beat < 3; beat++) {
        can_wait(bus, 400 * MS);
        can_exchange(bus, "701: 05", "");
    }
    expect_loss_after(500 * MS, SILENCE);
}

static void a_life_time_waits_for_the_first_guard_request(void **state)
{
    (void)state;
    sdo_write(bus, 0x100C, 0, 2, 100);
    sdo_write(bus, 0x100D, 0, 1, 3);
    canopen_rig_run(&rig);
    can_wait(bus, 60000 * MS);
    can_exchange(bus, "70A: R1", "70A: 05");
    expect_loss_after(300 * MS, SILENCE);
}

static void a_heartbeat_counts_from_its_arrival(void **state)
{
    (void)state;
    run_under_a_heartbeat();
    can_wait(bus, 400 * MS);
    fake_port_age_input(&bus->fake, 150000);
    can_send(bus, "701: 05");
    expect_loss_after(350 * MS, SILENCE);
}

static void a_guard_request_counts_from_its_arrival(void **state)
{
    (void)state;
    sdo_write(bus, 0x100C, 0, 2, 100);
    sdo_write(bus, 0x100D, 0, 1, 3);
    canopen_rig_run(&rig);
    can_wait(bus, 400 * MS);
    fake_port_age_input(&bus->fake, 250000); /* more than two of the three guard times */
    can_exchange(bus, "70A: R1", "70A: 05");
    expect_loss_after(50 * MS, SILENCE);
}

static void an_rpdo_counts_from_its_arrival(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 5, 2, 200);
    canopen_rig_run(&rig);
    can_wait(bus, 150 * MS);
    fake_port_age_input(&bus->fake, 120000);
    can_send(bus, CAN_RUN);
    expect_drive(&rig.drive, CAN_RUNNING);
    expect_loss_after(80 * MS, LATE_RPDO);
}

static void a_heartbeat_of_any_age_cannot_wrap_into_the_future(void **state)
{
    (void)state;
    run_under_a_heartbeat();
    fake_port_age_input(&bus->fake, UINT32_MAX);
    can_exchange(bus, "701: 05", SILENCE);
    expect_drive(&rig.drive, LOST);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_boot_up_before_any_heartbeat_or_outputs_is_no_loss, set_up),
        cmocka_unit_test_setup(a_boot_up_stops_the_motor_even_before_the_first_heartbeat, set_up),
        cmocka_unit_test_setup(a_changed_heartbeat_watch_starts_at_once, set_up),
        cmocka_unit_test_setup(a_heartbeat_watch_that_is_turned_on_again_starts_at_once, set_up),
        cmocka_unit_test_setup(writing_the_same_watch_again_does_not_feed_it, set_up),
        cmocka_unit_test_setup(life_guarding_that_is_set_up_or_changed_under_way_starts_at_once,
                               set_up),
        cmocka_unit_test_setup(a_deadline_that_is_set_or_changed_under_way_starts_at_once, set_up),
        cmocka_unit_test_setup(a_change_of_type_does_not_feed_a_deadline, set_up),
        cmocka_unit_test_setup(an_rpdo_that_never_gets_its_sync_misses_its_deadline, set_up),
        cmocka_unit_test_setup(a_heartbeat_does_not_hide_a_timeout_from_a_late_poll, set_up),
        cmocka_unit_test_setup(until_the_first_heartbeat_only_outputs_keep_the_motor_running,
                               set_up),
        cmocka_unit_test_setup(the_longest_of_the_watches_that_have_not_begun_counts, set_up),
        cmocka_unit_test_setup(the_first_heartbeat_takes_over_from_the_outputs, set_up),
        cmocka_unit_test_setup(a_life_time_waits_for_the_first_guard_request, set_up),
        cmocka_unit_test_setup(a_heartbeat_counts_from_its_arrival, set_up),
        cmocka_unit_test_setup(a_guard_request_counts_from_its_arrival, set_up),
        cmocka_unit_test_setup(an_rpdo_counts_from_its_arrival, set_up),
        cmocka_unit_test_setup(a_heartbeat_of_any_age_cannot_wrap_into_the_future, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
