/* 1010.3 and 1011.3 on a CiA 402 node. */
#include "cia402_rig.h"
#include "fake_blocks.h"

#include "movifb/canopen/lss.h"
#include "movifb/canopen/store.h"

#define SAVE "60A: 23 1010 03 73617665"
#define LOAD "60A: 23 1110 03 6C6F6164"

static can_bus *const bus = &cia402.bus;
static fake_blocks blocks;
static movifb_canopen_store_config config;

static movifb_result add(void)
{
    static movifb_canopen_store store;
    cia402_boot();
    return movifb_canopen_add_store(&cia402.can.node, &store, &config);
}

#define power_up(frames)                                                                           \
    (cia402_configure(), assert_int_equal(add(), MOVIFB_OK), bus->poll(bus->device),               \
     can_expect(bus, frames))

static int boot(void **state)
{
    (void)state;
    static uint8_t
        buffer[MOVIFB_CANOPEN_STORE_BYTES(MOVIFB_CIA402_CONSUMERS, 2 * MOVIFB_CIA402_PDOS)];
    fake_blocks_init(&blocks);
    config = (movifb_canopen_store_config){.storage = &blocks.storage,
                                           .buffer = buffer,
                                           .buffer_bytes = sizeof buffer,
                                           .profile = &movifb_cia402_stored_settings,
                                           .profile_block = 1};
    power_up("70A: 00");
    return 0;
}

static void save_settings(void)
{
    cia402_write(0x605A, 0, 2, 5);
    cia402_write(0x6083, 0, 4, 1234);
    cia402_write(0x607D, 1, 4, -7);
    cia402_write(0x6098, 0, 1, 37);
    cia402_write(0x60FF, 0, 4, 100);
    can_exchange(bus, SAVE, "58A: 60 1010 03 00000000");
}

static void expect_settings(bool are_there)
{
    assert_int_equal(cia402_read(0x605A, 0), are_there ? 5 : 2);
    assert_int_equal(cia402_read(0x6083, 0) == 1234, are_there);
    assert_int_equal(cia402_read(0x607D, 1) == 0xFFFFFFF9, are_there);
}

static void settings_come_back_and_targets_do_not(void **state)
{
    (void)state;
    save_settings();
    assert_int_equal(blocks.blocks[1].length, MOVIFB_CIA402_STORE_BYTES);
    assert_int_equal(blocks.blocks[0].length, 0);
    power_up("70A: 00");
    expect_settings(true);
    assert_int_equal(cia402_read(0x60FF, 0), 0);
    cia402_write(0x605A, 0, 2, 1);
    can_send(bus, "000: 82 0A");
    assert_int_equal(cia402_read(0x605A, 0), 1);
    can_send(bus, "000: 81 0A");
    expect_settings(true);
}

static void the_defaults_come_with_reset_node(void **state)
{
    (void)state;
    save_settings();
    can_exchange(bus, LOAD, "58A: 60 1110 03 00000000");
    can_send(bus, "000: 82 0A");
    expect_settings(true);
    can_send(bus, "000: 81 0A");
    expect_settings(false);
}

static void damage_or_a_refused_value_gives_the_defaults(void **state)
{
    (void)state;
    static const int8_t methods[] = {17, 0};
    save_settings();
    cia402_configure();
    cia402.config.homing_methods = methods;
    assert_int_equal(add(), MOVIFB_OK);
    bus->poll(bus->device);
    can_expect(bus, "70A: 00, 08A: 0063 01 00*5");
    expect_settings(false);
    blocks.blocks[1].bytes[9] ^= 1;
    power_up("70A: 00, 08A: 0063 01 00*5");
    expect_settings(false);
}

static void without_a_block_subindex_3_says_that_it_cannot(void **state)
{
    (void)state;
    config.profile_block = 0;
    cia402_configure();
    assert_int_equal(add(), MOVIFB_ERR_SETTING);
    config.profile = NULL;
    power_up("70A: 00");
    assert_int_equal(cia402_read(0x1010, 3), 0);
    can_exchange(bus, SAVE, "58A: 80 1010 03 20000008");
}

static void lss_and_the_store_cannot_share_a_block_whichever_comes_first(void **state)
{
    (void)state;
    static movifb_canopen_lss lss;
    static movifb_canopen_store store;
    static movifb_canopen_storage storage;
    static movifb_canopen_lss_config lss_config;
    static const struct {
        uint8_t block;
        bool is_elsewhere;
        movifb_result result;
    } cases[] = {{0, false, MOVIFB_ERR_SETTING},
                 {1, false, MOVIFB_ERR_SETTING},
                 {2, false, MOVIFB_OK},
                 {0, true, MOVIFB_OK}};
    static fake_blocks other_blocks;
    fake_blocks_init(&other_blocks);
    FOR_EACH (i, cases) {
        storage = cases[i].is_elsewhere ? other_blocks.storage : blocks.storage;
        lss_config = (movifb_canopen_lss_config){.storage = &storage, .block = cases[i].block};
        power_up("70A: 00");
        assert_int_equal(movifb_canopen_add_lss(&cia402.can.node, &lss, &lss_config),
                         cases[i].result);
        cia402_configure();
        cia402_boot();
        assert_int_equal(movifb_canopen_add_lss(&cia402.can.node, &lss, &lss_config), MOVIFB_OK);
        assert_int_equal(movifb_canopen_add_store(&cia402.can.node, &store, &config),
                         cases[i].result);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(settings_come_back_and_targets_do_not, boot),
        cmocka_unit_test_setup(the_defaults_come_with_reset_node, boot),
        cmocka_unit_test_setup(damage_or_a_refused_value_gives_the_defaults, boot),
        cmocka_unit_test_setup(without_a_block_subindex_3_says_that_it_cannot, boot),
        cmocka_unit_test_setup(lss_and_the_store_cannot_share_a_block_whichever_comes_first, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
