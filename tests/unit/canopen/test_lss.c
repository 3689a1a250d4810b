/* The LSS slave. */
#include "canopen_rig.h"
#include "fake_blocks.h"

#include "movifb/canopen/lss.h"

#define lss(requests, replies)                                                                     \
    (can_send(bus, can_padded(0x7E5, requests)), can_expect(bus, can_padded(0x7E4, replies)))
#define ADDRESS "40 59, 41 02, 42 03, 43 78 56 34 12"

static canopen_rig rig;
static can_bus *const bus = &rig.bus;
static fake_blocks blocks;
static movifb_canopen_lss_config config;
static movifb_canopen_lss service;
static uint32_t rate;

static void set_rate(void *user, uint32_t bits_per_second)
{
    (void)user;
    rate = bits_per_second;
}

static bool is_fast(uint32_t bits_per_second)
{
    return bits_per_second >= 125000;
}

static movifb_result add(void)
{
    assert_int_equal(movifb_canopen_node_init(&rig.node, &rig.config), MOVIFB_OK);
    return movifb_canopen_add_lss(&rig.node, DIRTY(service), &config);
}

#define power_up(frames)                                                                           \
    (assert_int_equal(add(), MOVIFB_OK), bus->poll(&rig.node), can_expect(bus, frames))

static int boot(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    rig.config.output_words = 2;
    rig.config.identity.vendor_id = 0x59;
    rig.config.identity.serial_number = 0x12345678;
    bus->fake.port.set_rate = set_rate;
    fake_blocks_init(&blocks);
    config = (movifb_canopen_lss_config){.storage = &blocks.storage,
                                         .block = 1,
                                         .bits_per_second = 250000,
                                         .supports_rate = is_fast};
    power_up("70A: 00");
    return 0;
}

static void start_unconfigured(void)
{
    config.starts_unconfigured = true;
    power_up("");
}

static void only_the_configuration_state_answers_inquiries(void **state)
{
    (void)state;
    lss("5E, 11 0B, 13 00 02, 17, 04 02, 5E", "");
    lss("04 01, 5A, 5B, 5C, 5D, 5E", "5A 59, 5B 02, 5C 03, 5D 78 56 34 12, 5E 0A");
    lss("5F, 00, " ADDRESS, "");
    can_exchange(bus, "7E5: 5E, 7E5: R8, 000: 02 0A", "");
    lss("5E", "5E 0A");
    lss("04 00, 5E", "");
}

static void switch_selective_needs_all_four_in_order(void **state)
{
    (void)state;
    lss("40 59, 41 02, 42 03, 43 79 56 34 12, 43 78 56 34 12, 5E", "");
    lss("40 59, 42 03, 41 02, 43 78 56 34 12, 5E", "");
    lss("40 59, 41 02, " ADDRESS ", 5E", "44, 5E 0A");
}

static void identify_includes_its_bounds(void **state)
{
    (void)state;
    lss("46 59, 47 02, 48 03, 49 03, 4A 78 56 34 12, 4B 78 56 34 12", "4F");
    lss("04 01, 46 59, 47 02, 48, 49 FF, 4A, 4B FF FF FF FF", "4F");
    lss("46 59, 47 02, 48 04, 49 FF, 4A, 4B FF FF FF FF", "");
    lss("46 59, 47 02, 48, 49 FF, 4A, 4B 77 56 34 12", "");
    lss("46 5A, 47 02, 48, 49 FF, 4A, 4B FF FF FF FF", "");
    lss("4B FF FF FF FF, 4C", "");
}

static void a_new_id_takes_effect_at_the_next_reset(void **state)
{
    (void)state;
    lss("04 01, 11 00, 11 80, 11 0B, 11 FE, 5E", "11 01, 11 01, 11 00, 11 01, 5E 0A");
    lss("04 00", "");
    can_exchange(bus, "000: 82 0A", "70B: 00");
    can_exchange(bus, "60A: 40 1410 00 00*4, 60B: 40 1410 00 00*4", "58B: 43 1410 00 8B000000");
    can_exchange(bus, "000: 01 0B", "18B: 00*8, 28B: 00*4");
    assert_int_equal(service.node_id, 0x0B);
    power_up("70A: 00");
}

static void the_id_and_the_rate_are_stored(void **state)
{
    (void)state;
    assert_int_equal(rate, 250000);
    lss("04 01, 11 0B, 13 00 02, 17", "11 00, 13 00, 17 00");
    assert_int_equal(rate, 250000);
    power_up("70B: 00");
    assert_true(rate == 500000 && service.bits_per_second == 500000);
    lss("04 01, 11 FF, 17", "11 00, 17 00");
    power_up("");
    lss("4C", "50");
}

static void storing_may_be_slow_fail_or_be_missing(void **state)
{
    (void)state;
    blocks.result = MOVIFB_PENDING;
    lss("04 01, 17", "");
    fake_blocks_finish(&blocks, true);
    lss("", "17 00");
    lss("11 0B, 17", "11 00");
    fake_blocks_finish(&blocks, false);
    lss("", "17 02");
    blocks.result = MOVIFB_ERR_BUSY;
    lss("17", "");
    can_expect_after(bus, 1000 * MS, "7E4: 17 02 00*6");
    blocks.result = MOVIFB_ERR_NOT_STORED;
    lss("17", "17 02");
    config.storage = NULL;
    power_up("70A: 00");
    lss("04 01, 17", "17 01");
}

static void a_damaged_block_gives_the_defaults_and_an_emergency(void **state)
{
    (void)state;
    lss("04 01, 11 0B, 13 00 02, 17", "11 00, 13 00, 17 00");
    for (unsigned bit = 0; bit < 8 * MOVIFB_CANOPEN_LSS_BYTES; bit++) {
        blocks.blocks[1].bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
        power_up("70A: 00, 08A: 0063 01 00*5");
        assert_int_equal(rate, 250000);
        blocks.blocks[1].bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
    }
    can_exchange(bus, "000: 82 0A", "70A: 00, 08A: 0063 01 00*5");
    can_exchange(bus, can_padded(0x7E5, "04 01, 17"), "7E4: 17 00*7, " CAN_NO_ERROR);
}

static void only_supported_rates_are_taken(void **state)
{
    (void)state;
    lss("04 01, 13 00 05, 13 00 06, 13 00 09, 13 01 00, 13 00 04",
        "13 01, 13 01, 13 01, 13 01, 13 00");
    config.supports_rate = NULL;
    lss("13 00 05, 13 00 08, 15", "13 01, 13 00");
    assert_int_equal(rate, 10000);
    bus->fake.port.set_rate = NULL;
    lss("13 00 02", "13 01");
    assert_int_equal(add(), MOVIFB_ERR_PORT);
}

static void a_rate_is_switched_in_silence_with_the_motor_stopped(void **state)
{
    (void)state;
    canopen_rig_run(&rig);
    sdo_write(bus, 0x1017, 0, 2, 30);
    lss("04 01, 13 00 00, 15 64 00", "13 00");
    expect_drive(&rig.drive, CAN_ZEROS ", stopped");
    can_wait(bus, 100 * MS - 1);
    lss("5E", "");
    assert_int_equal(rate, 250000);
    can_wait(bus, 1);
    assert_int_equal(rate, 1000000);
    can_wait(bus, 100 * MS);
    can_expect(bus, "70A: 7F");
    lss("5E", "5E 0A");
}

static void a_motor_started_during_the_delay_stops_at_the_switch(void **state)
{
    (void)state;
    lss("04 01, 13 00 00, 15 64 00", "13 00");
    can_send(bus, "000: 01 0A, " CAN_RUN);
    expect_drive(&rig.drive, "online, " CAN_RUNNING);
    can_wait(bus, 100 * MS);
    assert_int_equal(rate, 1000000);
    expect_drive(&rig.drive, CAN_ZEROS ", stopped");
}

static void an_unconfigured_node_serves_only_lss(void **state)
{
    (void)state;
    start_unconfigured();
    can_exchange(bus, "000: 01 00, 000: 81 00, 60A: 40 0010 00 00*4, 6FF: 2B 1710 00 01 00*3", "");
    can_exchange(bus, "27F: 0600 0000, 080:, 7FF: R1", "");
    expect_drive(&rig.drive, "");
    assert_true(rig.node.state == MOVIFB_NMT_BOOT_UP && rig.node.heartbeat_ms == 0);
    assert_int_equal(movifb_canopen_node_poll(&rig.node), MOVIFB_MAX_IDLE_US);
    lss("4C, 04 01, 5E, 04 00", "50, 5E FF");
    lss("04 01, 11 0A, 5E", "11 00, 5E FF");
    can_exchange(bus, "7E5: 04 00*7", "70A: 00");
    lss("4C, 51 00 00 00 00 80", "");
    canopen_rig_run(&rig);
}

static void fastscan_goes_through_the_four_parts(void **state)
{
    (void)state;
    start_unconfigured();
    lss("51 00 00 00 00 80", "4F");
    lss("51 00 00 00 00 07 00 00", "4F");
    lss("51 00 00 00 00 06 00 00, 51 02 00 00 00 00 01 02", "");
    lss("51 59 00 00 00 20 00 00, 51 59 00 00 00 00 04 00, 51 59 00 00 00 00 00 04", "");
    lss("51 59 00 00 00 00 00 01", "4F");
    lss("51 02 00 00 00 00 01 00, 5E", "4F"); /* a lower next part does not end it */
    lss("51 59 00 00 00 00 00 01, 51 02 00 00 00 00 01 02, 51 03 00 00 00 00 02 03", "4F, 4F, 4F");
    lss("51 00 00 00 10 1C 03 03, 51 78 56 34 12 00 03 03, 5E", "4F, 4F");
    lss("51 78 56 34 12 00 03 00, 5E", "4F, 5E FF");
    lss("51 00 00 00 00 80", "");
}

static void a_reply_waits_for_room_until_the_next_request(void **state)
{
    (void)state;
    bus->fake.room = 0;
    lss("04 01, 5E", "");
    bus->fake.room = 1;
    lss("", "5E 0A");
    lss("5E, 04 00", "");
    bus->fake.room = 1;
    lss("", "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(only_the_configuration_state_answers_inquiries, boot),
        cmocka_unit_test_setup(switch_selective_needs_all_four_in_order, boot),
        cmocka_unit_test_setup(identify_includes_its_bounds, boot),
        cmocka_unit_test_setup(a_new_id_takes_effect_at_the_next_reset, boot),
        cmocka_unit_test_setup(the_id_and_the_rate_are_stored, boot),
        cmocka_unit_test_setup(storing_may_be_slow_fail_or_be_missing, boot),
        cmocka_unit_test_setup(a_damaged_block_gives_the_defaults_and_an_emergency, boot),
        cmocka_unit_test_setup(only_supported_rates_are_taken, boot),
        cmocka_unit_test_setup(a_rate_is_switched_in_silence_with_the_motor_stopped, boot),
        cmocka_unit_test_setup(a_motor_started_during_the_delay_stops_at_the_switch, boot),
        cmocka_unit_test_setup(an_unconfigured_node_serves_only_lss, boot),
        cmocka_unit_test_setup(fastscan_goes_through_the_four_parts, boot),
        cmocka_unit_test_setup(a_reply_waits_for_room_until_the_next_request, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
