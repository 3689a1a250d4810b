/* The UFO11A's autosetup and expert maps, and the gateway on a whole SBus. */
#include "ufo11a_rig.h"

#define ZEROS "0000 0000 0000"

static ufo11a_rig rig;
static can_bus *const bus = &rig.bus;
static movifb_ufo11a *const gateway = &rig.gateway;
static fake_drive *const first = &rig.drives[1];

static int start(void **state)
{
    (void)state;
    ufo11a_rig_configure(&rig);
    ufo11a_rig_boot(&rig);
    return 0;
}

/* Each route is its address, its words, its first output word and its first input word. */
#define expect_map(text)                                                                           \
    (assert_memory_equal(&gateway->map, &rig.stored_map, sizeof rig.stored_map),                   \
     assert_hex((const uint8_t *)gateway->map.routes, (size_t)4 * gateway->map.count, text))
#define FOUR_DRIVES "01030000 02030303 03030606 04030909"

static void begin_autosetup(void)
{
    assert_int_equal(movifb_ufo11a_autosetup(gateway), MOVIFB_OK);
    can_wait(bus, 0);
}

static void autosetup_takes_eight_drives_by_rising_address(void **state)
{
    (void)state;
    static const uint8_t addresses[] = {16, 17, 33, 49, 63};
    ufo11a_rig_run(&rig);
    FOR_EACH (i, addresses) {
        rig.is_present[addresses[i]] = true;
    }
    rig.drives[17].access_result = MOVIFB_ERR_NO_INDEX; /* A refusal is an answer too. */
    begin_autosetup();
    expect_map(FOUR_DRIVES " 10030C0C 11030F0F 21031212 31031515");
    expect_drive(first, ZEROS ", detached, " ZEROS);
    rig.is_present[1] = false;
    begin_autosetup();
    expect_map("02030000 03030303 04030606 10030909 11030C0C 21030F0F 31031212 3F031515");
}

static void the_same_result_does_not_disturb_the_drives(void **state)
{
    (void)state;
    ufo11a_rig_run(&rig);
    begin_autosetup();
    expect_map(FOUR_DRIVES);
    expect_drive(first, "");
}

static void the_old_map_holds_while_a_scan_waits(void **state)
{
    (void)state;
    rig.drives[3].access_result = rig.drives[4].access_result = MOVIFB_PENDING;
    begin_autosetup();
    assert_int_equal(movifb_ufo11a_autosetup(gateway), MOVIFB_ERR_BUSY);
    assert_int_equal(movifb_ufo11a_set_map(gateway, &(movifb_ufo11a_map){0}), MOVIFB_ERR_BUSY);
    sdo_refuse(bus, FAKE_RAMP, 1, 4, 0, 0x08000024);
    ufo11a_rig_run(&rig);
    assert_true(fake_drive_finish(&rig.drives[4]));
    can_wait(bus, 999999);
    expect_map(FOUR_DRIVES);
    can_wait(bus, 1);
    expect_map("01030000 02030303 04030606");
}

static void a_busy_drive_is_asked_again(void **state)
{
    (void)state;
    rig.drives[3].access_result = rig.drives[4].access_result = MOVIFB_ERR_BUSY;
    begin_autosetup();
    rig.drives[3].access_result = MOVIFB_ERR_TIMEOUT;
    can_wait(bus, 1000000);
    expect_map("01030000 02030303 04030606");
}

static void a_result_that_cannot_be_stored_is_fault_25(void **state)
{
    (void)state;
    rig.refuses_maps = true;
    rig.is_present[9] = true;
    begin_autosetup();
    expect_frame(&bus->fake, "083: 00FF 81 00 2019 00 00");
    expect_map(FOUR_DRIVES);
}

static void a_halt_ends_the_scan(void **state)
{
    (void)state;
    first->access_result = MOVIFB_PENDING;
    begin_autosetup();
    movifb_ufo11a_set_fault(gateway, 37);
    can_wait(bus, 2000000);
    assert_false(gateway->is_in_autosetup);
    expect_map(FOUR_DRIVES);
}

static void an_expert_map_shares_outputs_and_packs_inputs(void **state)
{
    (void)state;
    static const movifb_ufo11a_map map = {
        .count = 4,
        .is_expert = 1,
        .routes = {{4, 2, 0, 1}, {2, 1, 0, 0}, {3, 3, 1, 3}, {1, 1, 23, 23}}};
    rig.config.store_map = NULL;
    assert_int_equal(movifb_ufo11a_set_map(gateway, &map), MOVIFB_OK);
    can_exchange(bus, "000: 01 03, 203: 0600 DC05 0700, 080:",
                 "183: 0602 0602 0400, 283: 0602 0300 3000, 383: 00*6, 483: 00*6");
    expect_drive(&rig.drives[4], ZEROS ", detached, 0000 0000, online, 0006 05DC");
    expect_drive(&rig.drives[2], ZEROS ", detached, 0000, online, 0006");
    assert_words(rig.drives[3].outputs, 3, "05DC 0007 0000");
    assert_int_equal(sdo_read(bus, 0x3E33, 0), 0x0206);
}

static void a_bad_map_changes_nothing(void **state)
{
    (void)state;
    static const movifb_ufo11a_route second_routes[] = {
        {0, 3, 3, 3},  {64, 3, 3, 3}, {1, 3, 3, 3},   {2, 0, 3, 3}, {2, 4, 3, 3},
        {2, 3, 22, 3}, {2, 3, 3, 22}, {2, 1, 3, 255}, {2, 1, 3, 2},
    };
    ufo11a_rig_run(&rig);
    FOR_EACH (i, second_routes) {
        const movifb_ufo11a_map map = {.count = 2, .routes = {{1, 3, 0, 0}, second_routes[i]}};
        assert_int_equal(movifb_ufo11a_set_map(gateway, &map), MOVIFB_ERR_MAPPING);
    }
    rig.refuses_maps = true;
    assert_int_equal(movifb_ufo11a_set_map(gateway, &(movifb_ufo11a_map){0}),
                     MOVIFB_ERR_NOT_STORED);
    expect_map(FOUR_DRIVES);
    expect_drive(first, "");
}

static void a_fault_leaves_with_its_drive(void **state)
{
    (void)state;
    first->inputs[0] = rig.drives[2].inputs[0] = 0x0B20;
    can_expect(bus, "083: 10FF 81 00 200B 00 01, 083: 10FF 81 00 200B 00 02");
    rig.is_present[1] = false;
    begin_autosetup();
    can_expect(bus, "083: 0000 81 00 0000 00 01, 083: 0000 00 00 0000 00 02, "
                    "083: 10FF 81 00 200B 00 02");
}

static void autosetup_scans_an_sbus_in_four_timeouts(void **state)
{
    (void)state;
    rig.config.map = NULL;
    rig.is_present[2] = false;
    ufo11a_rig_boot_on_an_sbus(&rig);
    begin_autosetup();
    can_wait(bus, 810000);
    expect_map("01030000 03030303 04030606");
    can_expect(bus, "");
}

static void a_slow_and_a_missing_drive_delay_no_other(void **state)
{
    (void)state;
    ufo11a_rig_boot_on_an_sbus(&rig);
    rig.is_present[2] = false;
    rig.drives[3].access_result = MOVIFB_PENDING;
    can_exchange(bus, "603: 40 1621 03 00*4", "");
    ufo11a_rig_run(&rig);
    rig.drives[4].inputs[0] = 0x0407;
    ufo11a_rig_cycle(&rig, "503: 0600 0100 0000"); /* The clock has not moved. */
    assert_words(rig.drives[4].outputs, 3, "0006 0001 0000");
    can_exchange(bus, "483: R6", "483: 0704 0400 4000");
    can_wait(bus, 220000);
    can_expect(bus, "583: 80 1621 03 00000205, 083: 10FF 81 00 205B 00 02");
    rig.is_present[2] = true;
    can_wait(bus, 10000);
    can_expect(bus, "083: 0000 00 00 0000 00 02");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(autosetup_takes_eight_drives_by_rising_address, start),
        cmocka_unit_test_setup(the_same_result_does_not_disturb_the_drives, start),
        cmocka_unit_test_setup(the_old_map_holds_while_a_scan_waits, start),
        cmocka_unit_test_setup(a_busy_drive_is_asked_again, start),
        cmocka_unit_test_setup(a_result_that_cannot_be_stored_is_fault_25, start),
        cmocka_unit_test_setup(a_halt_ends_the_scan, start),
        cmocka_unit_test_setup(an_expert_map_shares_outputs_and_packs_inputs, start),
        cmocka_unit_test_setup(a_bad_map_changes_nothing, start),
        cmocka_unit_test_setup(a_fault_leaves_with_its_drive, start),
        cmocka_unit_test_setup(autosetup_scans_an_sbus_in_four_timeouts, start),
        cmocka_unit_test_setup(a_slow_and_a_missing_drive_delay_no_other, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
