/* What init refuses. */
#include "dp_rig.h"

static void do_nothing(void *user)
{
    (void)user;
}

/* Changes a good configuration, which has exactly the memory that it needs. */
#define expect_init(change, result)                                                                \
    (rig = dp_rig_in(MOVIFB_DP_WAIT_PRM), (change),                                                \
     assert_int_equal(movifb_dp_slave_init(&rig->slave, &rig->config), result))

static dp_rig *rig;

static void checks_the_port_and_the_drive(void **state)
{
    (void)state;
    expect_init(rig->config.port = NULL, MOVIFB_ERR_PORT);
    expect_init(rig->port.port.now_us = NULL, MOVIFB_ERR_PORT);
    expect_init(rig->port.port.send = NULL, MOVIFB_ERR_PORT);
    expect_init(rig->port.port.lock = do_nothing, MOVIFB_ERR_PORT);
    expect_init(rig->port.port.unlock = do_nothing, MOVIFB_ERR_PORT);
    expect_init(rig->config.drive = NULL, MOVIFB_ERR_DRIVE);
    expect_init(rig->drive.drive.set_outputs = NULL, MOVIFB_ERR_DRIVE);
    expect_init(rig->drive.drive.get_inputs = NULL, MOVIFB_ERR_DRIVE);
}

static void checks_the_station_and_its_settings(void **state)
{
    (void)state;
    expect_init(rig->config.ident = 0, MOVIFB_ERR_IDENTITY);
    expect_init(rig->config.address = 126, MOVIFB_OK);
    expect_init(rig->config.address = 127, MOVIFB_ERR_ADDRESS);
    expect_init(rig->config.bits_per_second = 115200, MOVIFB_ERR_SETTING);
    expect_init(rig->config.max_bits_per_second = 9599, MOVIFB_ERR_SETTING);
    expect_init((rig->config.bits_per_second = 19200, rig->config.max_bits_per_second = 9600),
                MOVIFB_ERR_SETTING);
    expect_init(rig->config.bits_per_second = rig->config.max_bits_per_second = 9600, MOVIFB_OK);
    expect_init(rig->config.user_prm_length = 238, MOVIFB_ERR_SETTING);
    expect_init(rig->config.user_prm_length = 2, MOVIFB_ERR_SETTING);

    static movifb_dp_address_store unprepared;
    assert_int_equal(
        movifb_dp_address_store_init(&unprepared, &(movifb_dp_address_store_config){0}),
        MOVIFB_ERR_DRIVE);
    expect_init(rig->config.address_store = &unprepared, MOVIFB_ERR_SETTING);
}

static void checks_the_memory(void **state)
{
    (void)state;
    expect_init(rig->config.memory = NULL, MOVIFB_ERR_MEMORY);
    expect_init(rig->config.memory_words--, MOVIFB_ERR_MEMORY);
    expect_init((rig->config.memory_words = 9999, rig->config.max_output_bytes = 245),
                MOVIFB_ERR_MEMORY);
    expect_init((rig->config.memory_words = 9999, rig->config.max_input_bytes = 245),
                MOVIFB_ERR_MEMORY);
    expect_init((rig->config.memory_words = 9999, rig->config.max_cfg_bytes = 245),
                MOVIFB_ERR_MEMORY);
    expect_init((rig->config.memory_words = 9999, rig->config.max_block_bytes = 239),
                MOVIFB_ERR_MEMORY);
}

static const movifb_dp_module bad_modules[] = {
    {.length = 1},
    {.identifiers = (const uint8_t[]){0xF2}},
    MOVIFB_DP_MODULE("cut short", 0xC0, 0xC1),
    MOVIFB_DP_MODULE("too much data", 0xF6),
    MOVIFB_DP_MODULE("too long", 0, 0, 0, 0, 0, 0),
};

static void checks_the_modules(void **state)
{
    (void)state;
    expect_init(rig->config.modules = NULL, MOVIFB_ERR_MODULES);
    expect_init(rig->config.module_count = 0, MOVIFB_ERR_MODULES);
    expect_init(rig->config.default_module = rig->config.module_count, MOVIFB_ERR_MODULES);
    FOR_EACH (i, bad_modules) {
        expect_init((rig->config.modules = &bad_modules[i], rig->config.module_count = 1),
                    MOVIFB_ERR_MODULES);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(checks_the_port_and_the_drive),
        cmocka_unit_test(checks_the_station_and_its_settings),
        cmocka_unit_test(checks_the_memory),
        cmocka_unit_test(checks_the_modules),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
