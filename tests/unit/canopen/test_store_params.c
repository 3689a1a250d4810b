/* 1010 and 1011 for the parameters, with everything in a flash store on a slow chip. */
#include "canopen_rig.h"
#include "flash_rig.h"

#include "movifb/canopen/store.h"

#define SAVE 0x65766173
#define LOAD 0x64616F6C

static canopen_rig rig;
static can_bus *const bus = &rig.bus;
static flash_rig flash;
static uint8_t buffer[MOVIFB_CANOPEN_STORE_BYTES(2, 6)];
static uint8_t memory[sizeof flash.memory + 2 * sizeof buffer];
static movifb_canopen_storage storage;

static uint32_t poll_both(void *node)
{
    uint32_t store_us = movifb_flash_store_poll(&flash.store);
    uint32_t node_us = movifb_canopen_node_poll(node);
    return store_us != 0 && store_us < node_us ? store_us : node_us;
}

static void power_up(const char *frames)
{
    static movifb_canopen_store store;
    static const movifb_canopen_store_config config = {
        .storage = &storage, .buffer = buffer, .buffer_bytes = sizeof buffer};
    flash_rig_start(&flash);
    storage = movifb_canopen_flash_storage(&flash.store);
    assert_int_equal(movifb_canopen_node_init(&rig.node, &rig.config), MOVIFB_OK);
    assert_int_equal(movifb_canopen_add_store(&rig.node, &store, &config), MOVIFB_OK);
    can_wait(bus, 10 * MS);
    can_expect(bus, frames);
}

static int boot(void **state)
{
    (void)state;
    flash_rig_init(
        &flash, (movifb_flash){.size_bytes = 4096, .erase_bytes = 1024, .program_bytes = 8}, true);
    flash.block_bytes[0] = sizeof buffer;
    flash.config.memory = memory;
    flash.config.memory_bytes = sizeof memory;
    canopen_rig_configure(&rig);
    bus->poll = poll_both;
    rig.config.params_offset = 0x2000;
    rig.drive.drive.params = &flash.params;
    rig.drive.drive.access = NULL;
    rig.drive.drive.volatile_writes = true;
    power_up("70A: 00");
    return 0;
}

/* Returns the abort code, or 0. */
static uint32_t command(uint8_t low_index, uint8_t part, uint32_t signature)
{
    movifb_can_frame frame = {.id = 0x60A, .length = 8, .data = {0x23, low_index, 0x10, part}};
    for (unsigned i = 0; i < 4; i++) {
        frame.data[4 + i] = (uint8_t)(signature >> 8 * i);
    }
    movifb_canopen_node_receive(&rig.node, &frame);
    can_wait(bus, 900 * MS);
    frame = fake_port_take(&bus->fake, HERE).frame;
    const uint8_t *reply = frame.data;
    uint32_t code = (uint32_t)reply[7] << 24 | (uint32_t)reply[6] << 16 | reply[4];
    assert_int_equal(reply[0], code != 0 ? 0x80 : 0x60);
    return code;
}

static void change_both(void)
{
    sdo_write(bus, (unsigned)rig.config.params_offset + FLASH_RAMP, 0, 2, 250);
    sdo_write(bus, 0x1015, 0, 2, 7);
}

#define expect_both(ramp, inhibit)                                                                 \
    (assert_int_equal(flash.values.ramp_ms, ramp),                                                 \
     assert_int_equal(sdo_read(bus, 0x1015, 0), inhibit))

static void save_and_restore_all(void)
{
    change_both();
    assert_int_equal(command(0x10, 1, SAVE), 0);
    power_up("70A: 00");
    expect_both(250, 7);
    assert_int_equal(command(0x11, 1, LOAD), 0);
    expect_both(250, 7);
    can_exchange(bus, "000: 82 0A", "70A: 00");
    expect_both(250, 0);
    can_exchange(bus, "000: 81 0A", "70A: 00");
    expect_both(1000, 0);
    power_up("70A: 00");
    expect_both(1000, 0);
}

static void the_defaults_come_with_reset_node(void **state)
{
    (void)state;
    save_and_restore_all();
}

static void a_table_of_plain_integers_does_the_same(void **state)
{
    (void)state;
    flash.params.count = 2;
    flash.params.types = NULL;
    power_up("70A: 00");
    save_and_restore_all();
}

static void each_subindex_has_its_part(void **state)
{
    (void)state;
    assert_int_equal(sdo_read(bus, 0x1010, 4), 1);
    rig.drive.drive.volatile_writes = false;
    assert_int_equal(sdo_read(bus, 0x1010, 4), 3);
    assert_int_equal(sdo_read(bus, 0x1011, 4), 1);
    rig.drive.drive.volatile_writes = true;
    change_both();
    assert_int_equal(command(0x10, 2, SAVE) | command(0x10, 3, SAVE), 0);
    power_up("70A: 00");
    expect_both(1000, 7);
    change_both();
    assert_int_equal(command(0x10, 4, SAVE) | command(0x11, 2, LOAD) | command(0x11, 3, LOAD), 0);
    rig.config.params_offset = 0x6000;
    power_up("70A: 00");
    expect_both(250, 0);
    assert_int_equal(command(0x11, 4, LOAD), 0);
    power_up("70A: 00");
    expect_both(250, 0);
    assert_int_equal(command(0x11, 3, LOAD), 0);
    power_up("70A: 00");
    expect_both(1000, 0);
}

static void a_closed_guard_refuses_all_of_a_restore(void **state)
{
    (void)state;
    change_both();
    assert_int_equal(command(0x10, 1, SAVE), 0);
    flash.is_running = true;
    assert_int_equal(command(0x11, 1, LOAD), 0x08000022);
    power_up("70A: 00");
    expect_both(250, 7);
}

static void a_chip_that_fails_gives_an_abort(void **state)
{
    (void)state;
    change_both();
    flash.chip.fails_at = flash.chip.changes + 1;
    flash.chip.failures = 1000;
    assert_int_equal(command(0x10, 4, SAVE), 0x06060000);
    assert_int_equal(command(0x10, 2, SAVE), 0x06060000);
}

static void a_chip_that_cannot_be_read_gives_an_emergency(void **state)
{
    (void)state;
    change_both();
    assert_int_equal(command(0x10, 2, SAVE), 0);
    flash.chip.fails_to_read = true;
    assert_int_equal(movifb_flash_store_init(&flash.store, &flash.config), MOVIFB_OK);
    can_exchange(bus, "000: 82 0A", "70A: 00, 08A: 0063 01 00*5");
    assert_int_equal(sdo_read(bus, 0x1015, 0), 0);
}

static movifb_result refusal;

static movifb_result refuse(void *user, const movifb_access *access)
{
    (void)user, (void)access;
    return refusal;
}

static void any_closed_guard_gets_0800_0022(void **state)
{
    (void)state;
    static const movifb_result guards[] = {MOVIFB_ERR_LOCKED, MOVIFB_ERR_PROTECTED,
                                           MOVIFB_ERR_NEEDS_INHIBIT, MOVIFB_ERR_WRONG_STATE};
    flash.params.check = refuse;
    FOR_EACH (i, guards) {
        refusal = guards[i];
        assert_int_equal(command(0x10, 1, SAVE), 0x08000022);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_defaults_come_with_reset_node, boot),
        cmocka_unit_test_setup(a_table_of_plain_integers_does_the_same, boot),
        cmocka_unit_test_setup(each_subindex_has_its_part, boot),
        cmocka_unit_test_setup(a_closed_guard_refuses_all_of_a_restore, boot),
        cmocka_unit_test_setup(a_chip_that_fails_gives_an_abort, boot),
        cmocka_unit_test_setup(a_chip_that_cannot_be_read_gives_an_emergency, boot),
        cmocka_unit_test_setup(any_closed_guard_gets_0800_0022, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
