/* The gateway's own parameters and its map, in a flash store that has no table. */
#include "fake_flash.h"
#include "ufo11a_rig.h"

enum {
    FACTORY_SETTING = 0x2192,
    TIMEOUT_REACTION = 0x21A2
};

static ufo11a_rig rig;
static fake_flash chip;
static movifb_flash_store store;

static void power_up(void)
{
    static uint8_t memory[MOVIFB_FLASH_MEMORY_BYTES(0, 0, 4 * 8)];
    static const movifb_flash_store_config config = {.flash = &chip.flash,
                                                     .memory = memory,
                                                     .memory_bytes = sizeof memory,
                                                     .device_value_count = 4};
    assert_int_equal(movifb_flash_store_init(&store, &config), MOVIFB_OK);
    ufo11a_rig_configure(&rig);
    rig.config.storage = &store.device_storage;
    ufo11a_rig_boot(&rig);
}

static void write_and_wait(const char *request, const char *reply)
{
    can_send(&rig.bus, request);
    while (movifb_flash_store_poll(&store) <= 1000) {
    }
    can_expect(&rig.bus, reply);
}

static void the_factory_setting_outlasts_a_restart(void **state)
{
    (void)state;
    for (int is_slow = 0; is_slow <= 1; is_slow++) {
        fake_flash_init(&chip, (movifb_flash){.size_bytes = 512, .erase_bytes = 256}, is_slow);
        power_up();
        write_and_wait("603: 23 A221 00 00000000", "583: 60 A221 00 00000000");
        power_up();
        assert_int_equal(sdo_read(&rig.bus, TIMEOUT_REACTION, 0), 0);
        write_and_wait("603: 23 9221 00 01000000", "583: 60 9221 00 00000000");
        assert_int_equal(sdo_read(&rig.bus, TIMEOUT_REACTION, 0), 10);
        power_up();
        assert_int_equal(sdo_read(&rig.bus, TIMEOUT_REACTION, 0), 10);
        assert_int_equal(sdo_read(&rig.bus, FACTORY_SETTING, 0), 0);
    }
}

static void open_store_with_a_block(uint16_t bytes)
{
    static uint8_t memory[MOVIFB_FLASH_MEMORY_BYTES(0, 0, sizeof(movifb_ufo11a_map_v2) + 2)];
    static uint16_t block_bytes;
    static const movifb_flash_store_config config = {.flash = &chip.flash,
                                                     .memory = memory,
                                                     .memory_bytes = sizeof memory,
                                                     .block_bytes = &block_bytes,
                                                     .block_count = 1};
    block_bytes = bytes;
    assert_int_equal(movifb_flash_store_init(&store, &config), MOVIFB_OK);
    ufo11a_rig_configure(&rig);
}

static bool store_map_v2(void *user, const movifb_ufo11a_map_v2 *map)
{
    (void)user;
    return movifb_flash_store_put_block(&store, 0, map, sizeof *map) == MOVIFB_OK;
}

static void a_stored_map_of_34_bytes_outlasts_an_update_of_the_firmware(void **state)
{
    (void)state;
    static const uint8_t first_format[34] = {1, 1, 2, 2, 1, 0};
    static movifb_ufo11a_map_v2 map_v2;
    fake_flash_init(&chip, (movifb_flash){.size_bytes = 512, .erase_bytes = 256}, false);
    open_store_with_a_block(34);
    assert_int_equal(movifb_flash_store_put_block(&store, 0, first_format, 34), MOVIFB_OK);

    open_store_with_a_block(51);
    assert_int_equal(movifb_flash_store_get_block(&store, 0, &rig.stored_map, 34), 34);
    rig.config.store_map_v2 = store_map_v2;
    ufo11a_rig_boot(&rig);
    assert_hex((const uint8_t *)&rig.gateway.map_v2, 9, "82 01 01 02 0102 0002 01");
    assert_int_equal(movifb_ufo11a_set_map_v2(&rig.gateway, &rig.gateway.map_v2), MOVIFB_OK);

    open_store_with_a_block(51);
    assert_int_equal(movifb_flash_store_get_block(&store, 0, &map_v2, 51), 51);
    rig.config.map_v2 = &map_v2;
    ufo11a_rig_boot(&rig);
    assert_memory_equal(&rig.gateway.map, first_format, 34);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_factory_setting_outlasts_a_restart),
        cmocka_unit_test(a_stored_map_of_34_bytes_outlasts_an_update_of_the_firmware),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
