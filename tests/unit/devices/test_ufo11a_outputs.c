/* Old outputs never reach a drive behind the UFO11A: not on its return, and not after a halt. */
#include "ufo11a_rig.h"

#define RUN_1   "203: 0600 DC05 0000"
#define RUNNING "0006 05DC 0000"
#define ZEROS   "0000 0000 0000"

enum {
    FAULT_91 = 0x5B20,
    READY = 0x0206,
    HALTING_FAULT = 25
};

static ufo11a_rig rig;
static can_bus *const bus = &rig.bus;
static fake_drive *const first = &rig.drives[1];
static fake_drive *const second = &rig.drives[2];

static int set_up(void **state)
{
    (void)state;
    ufo11a_rig_configure(&rig);
    ufo11a_rig_boot(&rig);
    ufo11a_rig_run(&rig);
    return 0;
}

static void miss_the_first_drive(void)
{
    first->inputs[0] = FAULT_91;
    can_expect(bus, "083: 10FF 81 00 205B 00 01");
}

static void find_the_first_drive(void)
{
    first->inputs[0] = READY;
    can_expect(bus, "083: 0000 00 00 0000 00 01");
}

static void a_missing_drive_gets_zeros_and_the_others_their_words(void **state)
{
    (void)state;
    miss_the_first_drive();
    ufo11a_rig_cycle(&rig, RUN_1 ", 303: 0600 0001 0000");
    assert_words(first->outputs, 3, ZEROS);
    assert_words(second->outputs, 3, "0006 0100 0000");
}

static void a_drive_that_returns_waits_for_new_outputs(void **state)
{
    (void)state;
    miss_the_first_drive();
    ufo11a_rig_cycle(&rig, RUN_1);
    find_the_first_drive();
    ufo11a_rig_cycle(&rig, "303: 0600 0001 0000");
    assert_words(first->outputs, 3, ZEROS);
    ufo11a_rig_cycle(&rig, RUN_1);
    assert_words(first->outputs, 3, RUNNING);
}

static void a_drive_that_returns_gets_no_rpdo_that_was_waiting_for_sync(void **state)
{
    (void)state;
    rig.is_present[1] = false;
    can_expect(bus, "083: 10FF 81 00 205B 00 01");
    can_send(bus, RUN_1);
    rig.is_present[1] = true;
    find_the_first_drive();
    assert_words(first->outputs, 3, ZEROS);
    can_send(bus, "080:");
    assert_words(first->outputs, 3, ZEROS);
}

static void a_halt_drops_the_rpdos_from_before_and_during_it(void **state)
{
    (void)state;
    can_send(bus, RUN_1);
    movifb_ufo11a_set_fault(&rig.gateway, HALTING_FAULT);
    expect_drive(first, ZEROS ", detached");
    can_send(bus, "303: 0600 0001 0000");
    movifb_ufo11a_set_fault(&rig.gateway, 0);
    can_send(bus, "080:");
    expect_drive(first, ZEROS);
    assert_words(second->outputs, 3, ZEROS);
}

static void every_drive_that_returns_waits_for_new_outputs(void **state)
{
    (void)state;
    for (unsigned address = 1; address <= 4; address++) {
        fake_drive *drive = &rig.drives[address];
        drive->inputs[0] = FAULT_91;
        can_send(bus, "080:");
        bus->fake.queued = 0;
        ufo11a_rig_cycle(&rig,
                         RUN_1 ", 303: 0600 DC05 0000, 403: 0600 DC05 0000, 503: 0600 DC05 0000");
        drive->inputs[0] = READY;
        can_send(bus, "080:");
        bus->fake.queued = 0;
        ufo11a_rig_cycle(&rig, address == 1 ? "303: 0600 DC05 0000" : RUN_1);
        assert_words(drive->outputs, 3, ZEROS);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_missing_drive_gets_zeros_and_the_others_their_words, set_up),
        cmocka_unit_test_setup(a_drive_that_returns_waits_for_new_outputs, set_up),
        cmocka_unit_test_setup(a_drive_that_returns_gets_no_rpdo_that_was_waiting_for_sync, set_up),
        cmocka_unit_test_setup(a_halt_drops_the_rpdos_from_before_and_during_it, set_up),
        cmocka_unit_test_setup(every_drive_that_returns_waits_for_new_outputs, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
