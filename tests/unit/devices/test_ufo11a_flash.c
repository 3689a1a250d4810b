/* The gateway's own parameters in a flash store that has no table. */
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
    static const movifb_flash_store_config config = {
        .flash = &chip.flash, .memory = memory, .memory_bytes = sizeof memory, .device_values = 4};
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_factory_setting_outlasts_a_restart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
