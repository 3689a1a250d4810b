/* The UFO11A's emergencies, faults and LEDs. */
#include "ufo11a_rig.h"

#define ALL_GONE "083: 0000 00 00 0000 00 00"
#define TIMEOUT  "083: 3081 11 00 0000 00 00"
#define ZEROS    "0000 0000 0000"
#define RUN_1    "203: 0600 DC05 0000"

static ufo11a_rig rig;
static can_bus *const bus = &rig.bus;
static movifb_ufo11a *const gateway = &rig.gateway;
static fake_drive *const first = &rig.drives[1];

static int start(void **state)
{
    (void)state;
    ufo11a_rig_configure(&rig);
    rig.stored_map.count = 2;
    rig.config.process_words = 3;
    ufo11a_rig_boot(&rig);
    return 0;
}

/* COMM, GUARD, STATE, BUS-F, SYS-F and USER: '-' is off, '#' on, 'f' flashing and 'b' blinking. */
#define expect_leds(text) expect_leds_at(HERE, text)
static void expect_leds_at(place where, const char *text)
{
    static const char signs[] = "-#fb";
    movifb_ufo11a_leds leds = movifb_ufo11a_get_leds(gateway);
    const char shown[] = {signs[leds.comm],
                          signs[leds.guard],
                          signs[leds.state],
                          signs[leds.bus_fault],
                          signs[leds.system_fault],
                          signs[leds.user],
                          0};
    assert_text_at(where, shown, text);
}

static void guard_with_300_ms(void)
{
    sdo_write(bus, 0x100C, 0, 2, 100);
    sdo_write(bus, 0x100D, 0, 1, 3);
}

static void each_drive_fault_comes_once_and_goes_once(void **state)
{
    (void)state;
    rig.drives[2].inputs[0] = 0x0B24;
    can_expect(bus, "083: 10FF 81 00 240B 00 02");
    rig.drives[2].inputs[0] = 0x0B20;
    can_wait(bus, 1000000);
    first->inputs[0] = 0x0720;
    can_expect(bus, "083: 10FF 81 00 2007 00 01");
    first->inputs[0] = 0x0820;
    can_expect(bus, "083: 0000 81 00 0000 00 01, 083: 10FF 81 00 2008 00 01");
    first->inputs[0] = rig.drives[2].inputs[0] = 0x0206;
    can_expect(bus, "083: 0000 81 00 0000 00 01, 083: 0000 00 00 0000 00 02");
}

static void a_drive_with_only_24_volts(void **state)
{
    (void)state;
    first->inputs[0] = 0x0004;
    can_expect(bus, "083: 0031 05 00 0000 00 01");
    first->inputs[0] = 0x0006;
    can_expect(bus, "083: 0000 00 00 0000 00 01");
}

static void a_missing_drive_is_fault_91_until_it_returns(void **state)
{
    (void)state;
    ufo11a_rig_run(&rig);
    rig.is_present[1] = false;
    can_expect(bus, "083: 10FF 81 00 205B 00 01");
    can_exchange(bus, RUN_1 ", 080:", "183: 205B 0000 0000");
    expect_leds("b-#-#-");
    rig.is_present[1] = true;
    can_expect(bus, "083: 0000 00 00 0000 00 01");
    expect_leds("b-#---");
}

static void the_controllers_three_emergencies(void **state)
{
    (void)state;
    movifb_canopen_node_report(&gateway->node, MOVIFB_CAN_OVERRUN);
    can_expect(bus, "083: 1081 11 00 0000 00 00");
    can_exchange(bus, "000: 80 03", ALL_GONE);
    ufo11a_rig_run(&rig);
    movifb_canopen_node_report(&gateway->node, MOVIFB_CAN_PASSIVE);
    can_expect(bus, "083: 2081 11 00 0000 00 00");
    expect_leds("b-#f--");
    movifb_canopen_node_report(&gateway->node, MOVIFB_CAN_ACTIVE);
    can_expect(bus, ALL_GONE);
    expect_drive(first, "");

    movifb_canopen_node_report(&gateway->node, MOVIFB_CAN_BUS_OFF);
    can_expect(bus, "");
    expect_drive(first, ZEROS ", lost");
    expect_leds("bf##--");
    movifb_canopen_node_report(&gateway->node, MOVIFB_CAN_ACTIVE);
    can_expect(bus, "083: 4081 11 00 0000 00 00");
    expect_drive(first, "");
}

static void without_supervision_a_silent_master_leaves_the_drives_running(void **state)
{
    (void)state;
    guard_with_300_ms(); /* It starts only with the first request. */
    ufo11a_rig_run(&rig);
    can_wait(bus, 10000000);
    can_expect(bus, "");
    expect_drive(first, "");
    assert_int_equal(sdo_read(bus, 8606, 0), 300);
}

static void life_guarding_is_fault_28_until_the_master_is_back(void **state)
{
    (void)state;
    guard_with_300_ms();
    ufo11a_rig_run(&rig);
    can_exchange(bus, "703: R1, " RUN_1, "703: 05");
    expect_leds("b##---");
    can_expect_after(bus, 300000, TIMEOUT);
    expect_drive(first, ZEROS ", lost");
    expect_leds("bf#---");
    assert_int_equal(sdo_read(bus, 0x1002, 0), 0x1C20);
    assert_int_equal(sdo_read(bus, 8310, 0), 0x1C20);
    ufo11a_rig_cycle(&rig, RUN_1);
    can_exchange(bus, "703: R1", ALL_GONE ", 703: 85");
    ufo11a_rig_cycle(&rig, "");
    expect_drive(first, "");
    assert_int_equal(sdo_read(bus, 8310, 0), 0);
    ufo11a_rig_cycle(&rig, RUN_1);
    expect_drive(first, "online, 0006 05DC 0000");
}

static void life_guarding_runs_while_stopped(void **state)
{
    (void)state;
    guard_with_300_ms();
    can_exchange(bus, "000: 02 03, 703: R1", "703: 04");
    can_wait(bus, 300000);
    expect_leds("-f----");
    can_exchange(bus, "000: 80 03", TIMEOUT);
}

static void reaction_0_holds_the_outputs_until_it_is_changed(void **state)
{
    (void)state;
    sdo_write(bus, 8610, 0, 4, 0);
    sdo_write(bus, 0x1016, 1, 4, 0x00010064);
    expect_leds("b#f---");
    ufo11a_rig_run(&rig);
    can_send(bus, "701: 05");
    can_expect_after(bus, 100000, TIMEOUT);
    sdo_write(bus, 8599, 0, 4, 2);
    expect_drive(first, "lost");
    assert_int_equal(sdo_read(bus, 8310, 0), 0);
    sdo_write(bus, 8610, 0, 4, 10);
    expect_drive(first, ZEROS ", lost");
}

static void only_some_gateway_faults_halt_the_sbus(void **state)
{
    (void)state;
    static const uint8_t halting[] = {17, 18, 19, 20, 21, 22, 23, 24, 25, 37, 45};
    static const uint8_t others[] = {10, 16, 26, 32, 77};
    ufo11a_rig_run(&rig);
    FOR_EACH (i, others) {
        movifb_ufo11a_set_fault(gateway, others[i]);
        can_expect(bus,
                   i == 0 ? "083: 00FF 81 00 200A 00 00" : ALL_GONE ", 083: 00FF 81 00 20xx 00 00");
        assert_int_equal(sdo_read(bus, 8310, 0), others[i] << 8 | 0x20);
        expect_drive(first, "");
    }
    FOR_EACH (i, halting) {
        movifb_ufo11a_set_fault(gateway, halting[i]);
        expect_drive(first, ZEROS ", detached");
        movifb_ufo11a_set_fault(gateway, 0);
        expect_drive(first, ZEROS);
    }
}

static void a_halt_shows_91_for_every_drive_and_replays_nothing(void **state)
{
    (void)state;
    ufo11a_rig_run(&rig);
    movifb_ufo11a_set_fault(gateway, 25);
    can_expect(bus, "083: 00FF 81 00 2019 00 00, 083: 10FF 81 00 205B 00 01, "
                    "083: 10FF 81 00 205B 00 02");
    expect_leds("b-#-f-");
    movifb_ufo11a_set_fault(gateway, 10);
    can_exchange(bus, RUN_1 ", 080:", "183: 205B 0000 0000");
    sdo_refuse(bus, FAKE_RAMP, 1, 4, 0, 0x05020000);
    assert_int_equal(movifb_ufo11a_autosetup(gateway), MOVIFB_ERR_WRONG_STATE);
    expect_drive(first, ZEROS ", detached");
    sdo_write(bus, 8617, 0, 4, 1);
    can_expect(bus, "083: 0000 81 00 0000 00 00, 083: 0000 81 00 0000 00 01, "
                    "083: 0000 00 00 0000 00 02");
    expect_drive(first, ZEROS);
    assert_int_equal(sdo_read(bus, 8617, 0), 0);
}

static void errors_that_outlive_a_reset_follow_the_boot_up(void **state)
{
    (void)state;
    first->inputs[0] = 0x0B20;
    movifb_ufo11a_set_fault(gateway, 10);
    can_expect(bus, "083: 00FF 81 00 200A 00 00, 083: 10FF 81 00 200B 00 01");
    can_exchange(bus, "000: 82 03",
                 "703: 00, 083: 00FF 81 00 200A 00 00, 083: 10FF 81 00 200B 00 01");
    can_exchange(bus, "000: 81 03", "703: 00, 083: 10FF 81 00 200B 00 01");
}

static void a_full_queue_loses_no_emergency(void **state)
{
    (void)state;
    rig.stored_map.count = 0;
    for (uint8_t address = 1; address <= 8; address++) {
        rig.stored_map.routes[rig.stored_map.count++] =
            (movifb_ufo11a_route){address, 1, 0, address};
        rig.is_present[address] = true;
    }
    ufo11a_rig_boot(&rig);
    for (unsigned is_fault = 2; is_fault-- != 0;) {
        bus->fake.room = 0;
        movifb_ufo11a_set_fault(gateway, is_fault ? 37 : 0);
        can_wait(bus, 50000);
        bus->fake.room = FAKE_PORT_UNLIMITED;
        can_wait(bus, 50000);
        for (unsigned address = 0; address <= 8; address++) {
            movifb_can_frame emcy = fake_port_take(&bus->fake, HERE).frame;
            assert_int_equal(emcy.data[1], is_fault ? 0xFF : 0);
            assert_int_equal(emcy.data[7], address);
        }
        can_expect(bus, "");
    }
}

static void emergencies_can_be_spaced_or_turned_off(void **state)
{
    (void)state;
    sdo_write(bus, 0x1015, 0, 2, 500);
    first->inputs[0] = rig.drives[2].inputs[0] = 0x0B20;
    can_expect(bus, "083: 10FF 81 00 200B 00 01");
    can_expect_after(bus, 50000, "083: 10FF 81 00 200B 00 02");
    sdo_write(bus, 0x1014, 0, 4, 0x80000083);
    first->inputs[0] = 0x0206;
    can_wait(bus, 100000);
    assert_int_equal(sdo_read(bus, 0x1001, 0), 0x81);
}

static void the_leds_at_rest(void **state)
{
    (void)state;
    sdo_write(bus, 0x100C, 0, 2, 100);
    expect_leds("b-f---");
    can_wait(bus, 200000);
    expect_leds("--f---");
    rig.stored_map.is_expert = 1;
    ufo11a_rig_boot(&rig);
    expect_leds("b-f--#");
    rig.config.map = NULL;
    ufo11a_rig_boot(&rig);
    expect_leds("b-f-#-");
    assert_int_equal(movifb_ufo11a_autosetup(gateway), MOVIFB_OK);
    expect_leds("b-f-b-");
    rig.config.node_id = 0;
    assert_int_equal(movifb_ufo11a_init(gateway, &rig.config), MOVIFB_ERR_ADDRESS);
    expect_leds("-ff---");
}

static void the_fault_of_any_drive_follows_the_boot_up(void **state)
{
    (void)state;
    rig.drives[2].inputs[0] = 0x0B20;
    can_expect(bus, "083: 10FF 81 00 200B 00 02");
    can_exchange(bus, "000: 82 03", "703: 00, 083: 10FF 81 00 200B 00 02");
}

static void a_fault_with_the_number_0_is_no_loss_of_the_mains(void **state)
{
    (void)state;
    first->inputs[0] = 0x0020;
    can_expect(bus, "083: 10FF 81 00 2000 00 01");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(each_drive_fault_comes_once_and_goes_once, start),
        cmocka_unit_test_setup(a_drive_with_only_24_volts, start),
        cmocka_unit_test_setup(a_missing_drive_is_fault_91_until_it_returns, start),
        cmocka_unit_test_setup(the_controllers_three_emergencies, start),
        cmocka_unit_test_setup(without_supervision_a_silent_master_leaves_the_drives_running,
                               start),
        cmocka_unit_test_setup(life_guarding_is_fault_28_until_the_master_is_back, start),
        cmocka_unit_test_setup(life_guarding_runs_while_stopped, start),
        cmocka_unit_test_setup(reaction_0_holds_the_outputs_until_it_is_changed, start),
        cmocka_unit_test_setup(only_some_gateway_faults_halt_the_sbus, start),
        cmocka_unit_test_setup(a_halt_shows_91_for_every_drive_and_replays_nothing, start),
        cmocka_unit_test_setup(errors_that_outlive_a_reset_follow_the_boot_up, start),
        cmocka_unit_test_setup(a_full_queue_loses_no_emergency, start),
        cmocka_unit_test_setup(emergencies_can_be_spaced_or_turned_off, start),
        cmocka_unit_test_setup(the_leds_at_rest, start),
        cmocka_unit_test_setup(the_fault_of_any_drive_follows_the_boot_up, start),
        cmocka_unit_test_setup(a_fault_with_the_number_0_is_no_loss_of_the_mains, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
