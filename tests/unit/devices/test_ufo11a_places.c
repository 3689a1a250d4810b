/* The UFO11A with status words in other places, and with separate lengths (the manual's 2.3, 8). */
#include "ufo11a_rig.h"

/* Values of P873 to P875. */
enum {
    NOTHING = 0,
    SPEED = 1,
    CURRENT = 2,
    STATUS = 6
};

#define MEANING(word)                                                                              \
    {                                                                                              \
        .index = 8307 + (word), .type = MOVIFB_U8, .offset = (word)                                \
    }

static ufo11a_rig rig;
static can_bus *const bus = &rig.bus;
static movifb_ufo11a *const gateway = &rig.gateway;
static fake_drive *const first = &rig.drives[1];
static movifb_ufo11a_map_v2 stored;

static bool store_map_v2(void *user, const movifb_ufo11a_map_v2 *map)
{
    assert_ptr_equal(user, &rig);
    if (!rig.refuses_maps) {
        stored = *map;
    }
    return !rig.refuses_maps;
}

static void assign(unsigned address, uint8_t pi1, uint8_t pi2, uint8_t pi3)
{
    static const movifb_param entries[] = {MEANING(0), MEANING(1), MEANING(2)};
    static uint8_t meanings[5][3];
    meanings[address][0] = pi1;
    meanings[address][1] = pi2;
    meanings[address][2] = pi3;
    rig.drives[address].params = (movifb_params){
        .entries = entries, .count = MOVIFB_COUNT(entries), .values = meanings[address]};
}

static int configure(void **state)
{
    (void)state;
    ufo11a_rig_configure(&rig);
    stored = (movifb_ufo11a_map_v2){0};
    rig.config.store_map_v2 = store_map_v2;
    return 0;
}

static void run_autosetup(void)
{
    assert_int_equal(movifb_ufo11a_autosetup(gateway), MOVIFB_OK);
    can_wait(bus, 900000);
    assert_false(gateway->is_in_autosetup);
}

static void expect_stored(const char *routes)
{
    assert_memory_equal(&gateway->map_v2, &stored, sizeof stored);
    assert_int_equal(stored.format, 0x82);
    assert_hex((const uint8_t *)stored.routes, (size_t)6 * stored.count, routes);
}

static void expect_inputs(unsigned first_word, const char *text)
{
    uint16_t words[3];
    FOR_EACH (i, words) {
        words[i] = (uint16_t)sdo_read(bus, 0x3E1C + first_word + (unsigned)i, 0);
    }
    assert_words(words, 3, text);
}

/* Drive 1 alone, on the SBus, with its speed in the first word. */
static void start_with_speed_first(uint8_t status_place)
{
    static movifb_ufo11a_map_v2 map;
    map = (movifb_ufo11a_map_v2){MOVIFB_UFO11A_MAP_V2, 1, 0, {{1, 0, 3, 0, 3, status_place}}};
    fake_drive_set_inputs(first, status_place != 0 ? "05DC 0407 0000" : "05DC 0000 0000");
    rig.config.map_v2 = &map;
    ufo11a_rig_boot_on_an_sbus(&rig);
}

static void autosetup_finds_each_status_word(void **state)
{
    (void)state;
    assign(1, SPEED, STATUS, CURRENT);
    assign(2, SPEED, CURRENT, STATUS);
    assign(3, SPEED, CURRENT, NOTHING);
    assign(4, STATUS, STATUS, SPEED);
    ufo11a_rig_boot_on_an_sbus(&rig);
    run_autosetup();
    expect_stored("01 0003 0003 02  02 0303 0303 03  03 0603 0603 00  04 0903 0903 01");
}

static void a_change_of_p873_counts_only_after_the_next_autosetup(void **state)
{
    (void)state;
    ufo11a_rig_boot(&rig);
    run_autosetup(); /* These drives have no P873, which counts as the factory's setting. */
    assign(1, SPEED, STATUS, CURRENT);
    can_wait(bus, 2000000);
    expect_stored("01 0003 0003 01  02 0303 0303 01  03 0603 0603 01  04 0903 0903 01");
    fake_drive_set_inputs(first, "0000 0206");
    run_autosetup();
    assert_int_equal(stored.routes[0].status_place, 2);
}

static void a_lost_answer_to_p873_is_asked_for_again(void **state)
{
    (void)state;
    assign(1, SPEED, STATUS, CURRENT);
    ufo11a_rig_boot(&rig);
    first->access_result = MOVIFB_PENDING;
    assert_int_equal(movifb_ufo11a_autosetup(gateway), MOVIFB_OK);
    can_wait(bus, 0);
    assert_true(fake_drive_finish(first));
    first->access_result = MOVIFB_ERR_TIMEOUT;
    can_wait(bus, 500000);
    first->access_result = MOVIFB_OK;
    can_wait(bus, 10000);
    assert_true(stored.count == 4 && stored.routes[0].status_place == 2);
}

static void no_speed_is_taken_for_a_status(void **state)
{
    static const uint16_t speeds[] = {0x0020, 0x0B20, 0x5B20, 0x0000, 0x0100};
    for (uint8_t status_at = 0; status_at <= 2; status_at += 2) {
        configure(state);
        start_with_speed_first(status_at);
        ufo11a_rig_run(&rig);
        FOR_EACH (i, speeds) {
            first->inputs[0] = speeds[i];
            can_wait(bus, 50000);
            can_expect(bus, "");
            assert_int_equal(sdo_read(bus, 0x3E1C, 0), speeds[i]);
            assert_words(first->outputs, 3, "0006 05DC 0000");
        }
    }
}

static void a_fault_and_a_lost_supply_are_found_in_their_place(void **state)
{
    (void)state;
    start_with_speed_first(2);
    first->inputs[1] = 0x0B20;
    can_wait(bus, 20000);
    can_expect(bus, "083: 10FF 81 00 200B 00 01");
    first->inputs[1] = 0x0000;
    can_wait(bus, 20000);
    can_expect(bus, "083: 0000 00 00 0000 00 01, 083: 0031 05 00 0000 00 01");
}

static void a_silent_drive_shows_in_the_status_word_and_never_in_the_speed(void **state)
{
    static const char *const inputs[][2] = {{"0000 0000 0000", "0000 0000 0000"},
                                            {"0100 0000 0000", "5B20 0000 0000"},
                                            {"0000 0100 0000", "0000 5B20 0000"},
                                            {"0000 0000 0100", "0000 0000 5B20"}};
    FOR_EACH (status_at, inputs) {
        configure(state);
        rig.is_present[1] = false;
        start_with_speed_first((uint8_t)status_at);
        expect_inputs(0, inputs[status_at][0]);
        can_wait(bus, 220000);
        can_expect(bus, "083: 10FF 81 00 205B 00 01");
        expect_inputs(0, inputs[status_at][1]);
        assert_int_equal(movifb_ufo11a_get_leds(gateway).system_fault, MOVIFB_LED_ON);
    }
}

static void a_halt_shows_in_the_status_word_too(void **state)
{
    (void)state;
    start_with_speed_first(2);
    movifb_ufo11a_set_fault(gateway, 37);
    can_expect(bus, "083: 00FF 81 00 2025 00 00, 083: 10FF 81 00 205B 00 01");
    expect_inputs(0, "0000 5B20 0000");
}

static void old_words_do_not_start_a_drive_that_returns(void **state)
{
    for (uint8_t status_at = 0; status_at <= 2; status_at += 2) {
        configure(state);
        start_with_speed_first(status_at);
        ufo11a_rig_run(&rig);
        rig.is_present[1] = false;
        can_wait(bus, 300000);
        rig.is_present[1] = true;
        can_wait(bus, 50000);
        can_expect(bus, "083: 10FF 81 00 205B 00 01, 083: 0000 00 00 0000 00 01");
        ufo11a_rig_cycle(&rig, "303: 0100 0000 0000");
        assert_words(first->outputs, 3, "0000 0000 0000");
        ufo11a_rig_run(&rig);
    }
}

static const movifb_ufo11a_map_v2 chapter_8 = {
    .format = MOVIFB_UFO11A_MAP_V2,
    .count = 3,
    .is_expert = 1,
    .routes = {{1, 0, 3, 0, 1, 1}, {2, 0, 3, 1, 1, 1}, {3, 0, 3, 2, 1, 1}}};

static void three_drives_share_three_outputs_and_return_one_word_each(void **state)
{
    (void)state;
    rig.config.process_words = 3;
    ufo11a_rig_boot_on_an_sbus(&rig);
    assert_int_equal(movifb_ufo11a_set_map_v2(gateway, &chapter_8), MOVIFB_OK);
    expect_stored("01 0003 0001 01  02 0003 0101 01  03 0003 0201 01");
    assert_hex((const uint8_t *)&gateway->map, 14, "03 01 01010000 02010001 03010002");
    rig.drives[2].inputs[0] = 0x0407;
    rig.drives[3].inputs[0] = 0x0507;
    ufo11a_rig_cycle(&rig, "000: 01 03, 203: 0600 DC05 E803");
    for (unsigned address = 1; address <= 3; address++) {
        assert_words(rig.drives[address].outputs, 3, "0006 05DC 03E8");
    }
    can_exchange(bus, "080:", "183: 0602 0704 0705");
    expect_inputs(3, "0000 0000 0000");
}

static void one_output_and_three_inputs_take_no_neighbours_words(void **state)
{
    (void)state;
    static const movifb_ufo11a_map_v2 map = {MOVIFB_UFO11A_MAP_V2, 1, 1, {{1, 0, 1, 0, 3, 1}}};
    rig.config.map_v2 = &map;
    ufo11a_rig_boot_on_an_sbus(&rig);
    ufo11a_rig_cycle(&rig, "000: 01 03, 203: 0600 DC05 E803");
    assert_words(first->outputs, first->output_count, "0006 0000 0000");
    expect_inputs(0, "0206 0001 0010");
}

static void a_bad_map_is_refused_at_init_and_later(void **state)
{
    (void)state;
    static const movifb_ufo11a_route_v2 second_routes[] = {
        {2, 3, 0, 3, 3, 1},  {2, 3, 4, 3, 3, 1},  {2, 3, 3, 3, 0, 0}, {2, 3, 3, 3, 4, 1},
        {2, 22, 3, 3, 1, 1}, {2, 3, 1, 22, 3, 1}, {2, 3, 3, 3, 1, 2}, {2, 3, 1, 2, 1, 1},
    };
    movifb_ufo11a_map_v2 map = {MOVIFB_UFO11A_MAP_V2, 2, 1, {{1, 0, 1, 0, 3, 1}}};
    ufo11a_rig_boot(&rig);
    ufo11a_rig_run(&rig);
    FOR_EACH (i, second_routes) {
        map.routes[1] = second_routes[i];
        assert_int_equal(movifb_ufo11a_set_map_v2(gateway, &map), MOVIFB_ERR_MAPPING);
    }
    map = chapter_8;
    map.format = 0x83;
    assert_int_equal(movifb_ufo11a_set_map_v2(gateway, &map), MOVIFB_ERR_MAPPING);
    rig.refuses_maps = true;
    assert_int_equal(movifb_ufo11a_set_map_v2(gateway, &chapter_8), MOVIFB_ERR_NOT_STORED);
    assert_true(gateway->map_v2.count == 4 && gateway->map.count == 4);
    expect_drive(first, "");
    rig.config.map_v2 = &map;
    assert_int_equal(movifb_ufo11a_init(gateway, &rig.config), MOVIFB_ERR_MAPPING);
}

static void the_first_format_migrates(void **state)
{
    (void)state;
    rig.stored_map = (movifb_ufo11a_map){2, 1, {{4, 2, 0, 1}, {1, 1, 23, 22}}};
    ufo11a_rig_boot(&rig);
    assert_memory_equal(&gateway->map, &rig.stored_map, sizeof rig.stored_map);
    assert_int_equal(stored.format, 0); /* A start stores nothing. */
    assert_int_equal(movifb_ufo11a_set_map(gateway, &rig.stored_map), MOVIFB_OK);
    expect_stored("04 0002 0102 01  01 1701 1601 01");
    assert_int_equal(stored.is_expert, 1);
    expect_drive(first, "");
}

static void firmware_that_stores_only_the_first_format(void **state)
{
    (void)state;
    rig.config.store_map_v2 = NULL;
    assign(1, SPEED, STATUS, CURRENT);
    fake_drive_set_inputs(first, "0206 0206");
    ufo11a_rig_boot(&rig);
    assert_int_equal(movifb_ufo11a_set_map_v2(gateway, &chapter_8), MOVIFB_ERR_NOT_STORED);
    rig.is_present[4] = false;
    run_autosetup();
    assert_int_equal(gateway->map_v2.routes[0].status_place, 2);
    assert_hex((const uint8_t *)&rig.stored_map, 34, "03 00 01030000 02030303 03030606 00*20");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(autosetup_finds_each_status_word, configure),
        cmocka_unit_test_setup(a_change_of_p873_counts_only_after_the_next_autosetup, configure),
        cmocka_unit_test_setup(a_lost_answer_to_p873_is_asked_for_again, configure),
        cmocka_unit_test_setup(no_speed_is_taken_for_a_status, configure),
        cmocka_unit_test_setup(a_fault_and_a_lost_supply_are_found_in_their_place, configure),
        cmocka_unit_test_setup(a_silent_drive_shows_in_the_status_word_and_never_in_the_speed,
                               configure),
        cmocka_unit_test_setup(a_halt_shows_in_the_status_word_too, configure),
        cmocka_unit_test_setup(old_words_do_not_start_a_drive_that_returns, configure),
        cmocka_unit_test_setup(three_drives_share_three_outputs_and_return_one_word_each,
                               configure),
        cmocka_unit_test_setup(one_output_and_three_inputs_take_no_neighbours_words, configure),
        cmocka_unit_test_setup(a_bad_map_is_refused_at_init_and_later, configure),
        cmocka_unit_test_setup(the_first_format_migrates, configure),
        cmocka_unit_test_setup(firmware_that_stores_only_the_first_format, configure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
