/* 1010 and 1011 for the communication objects. */
#include "canopen_rig.h"
#include "fake_blocks.h"

#include "movifb/canopen/lss.h"
#include "movifb/canopen/store.h"
#include "movifb/canopen/sync.h"
#include "movifb/canopen/transfer.h"

#define SAVE    "60A: 23 1010 02 73617665"
#define SAVED   "58A: 60 1010 02 00000000"
#define FAILED  "58A: 80 1010 02 00000606"
#define LOAD    "60A: 23 1110 02 6C6F6164"
#define LOADED  "58A: 60 1110 02 00000000"
#define DAMAGED "08A: 0063 01 00*5"

static canopen_rig rig;
static can_bus *const bus = &rig.bus;
static fake_blocks blocks;
static uint8_t buffer[MOVIFB_CANOPEN_STORE_BYTES(2, 7)];
static movifb_canopen_store_config config;
static movifb_canopen_store store;

/* Each is written in this order, and is not the default. */
static const uint32_t settings[][4] = {
    {0x1005, 0, 4, 0x81},       {0x1019, 0, 1, 4},          {0x1006, 0, 4, 10000},
    {0x1007, 0, 4, 5000},       {0x100C, 0, 2, 300},        {0x100D, 0, 1, 3},
    {0x1014, 0, 4, 0x800000A1}, {0x1015, 0, 2, 20},         {0x1016, 2, 4, 0x000101F4},
    {0x1017, 0, 2, 60000},      {0x1029, 1, 1, 1},          {0x1400, 2, 1, 1},
    {0x1400, 5, 2, 100},        {0x1602, 1, 4, 0x5E000010}, {0x1602, 2, 4, 0x5E010010},
    {0x1602, 3, 4, 0x5E020010}, {0x1602, 4, 4, 0x5E030010}, {0x1602, 5, 4, 0x5E040010},
    {0x1602, 6, 4, 0x5E050010}, {0x1602, 7, 4, 0x00060010}, {0x1602, 8, 4, 0x00050008},
    {0x1402, 1, 4, 0x222},      {0x1801, 1, 4, 0xC0000333}, {0x1801, 3, 2, 50},
    {0x1801, 6, 1, 2},          {0x1800, 1, 4, 0x8000018A}, {0x1A00, 0, 1, 0},
    {0x1A00, 4, 4, 0x5F010010}, {0x1A01, 0, 1, 0},          {0x1A01, 1, 4, 0x5F000004},
};

static movifb_result add(void)
{
    static movifb_canopen_sync sync;
    static movifb_canopen_lss lss;
    static movifb_canopen_transfer transfer;
    static const movifb_canopen_lss_config lss_config = {0};
    static const movifb_canopen_transfer_config blocks_config = {.buffer = buffer,
                                                                 .buffer_bytes = sizeof buffer};
    assert_int_equal(movifb_canopen_node_init(&rig.node, &rig.config), MOVIFB_OK);
    movifb_result result = movifb_canopen_add_store(&rig.node, DIRTY(store), &config);
    movifb_canopen_add_sync(&rig.node, &sync);
    assert_int_equal(movifb_canopen_add_lss(&rig.node, &lss, &lss_config), MOVIFB_OK);
    assert_int_equal(movifb_canopen_add_transfer(&rig.node, &transfer, &blocks_config), MOVIFB_OK);
    return result;
}

#define power_up(frames)                                                                           \
    (assert_int_equal(add(), MOVIFB_OK), bus->poll(&rig.node), can_expect(bus, frames))

static int boot(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    rig.config.bit_mapping = &movifb_canopen_bit_mapping;
    rig.drive.params.storage = NULL;
    fake_blocks_init(&blocks);
    config = (movifb_canopen_store_config){
        .storage = &blocks.storage, .buffer = buffer, .buffer_bytes = sizeof buffer};
    power_up("70A: 00");
    return 0;
}

static void save_settings(void)
{
    FOR_EACH (i, settings) {
        sdo_write(bus, settings[i][0], settings[i][1], settings[i][2], settings[i][3]);
    }
    can_exchange(bus, SAVE, SAVED);
}

static void expect_settings(bool are_there)
{
    FOR_EACH (i, settings) {
        assert_int_equal(sdo_read(bus, settings[i][0], settings[i][1]) == settings[i][3],
                         are_there);
    }
}

static void only_the_signatures_are_taken(void **state)
{
    (void)state;
    assert_int_equal(sdo_read(bus, 0x1010, 0), 4);
    assert_int_equal(sdo_read(bus, 0x1010, 1), 1);
    assert_int_equal(sdo_read(bus, 0x1011, 2), 1);
    assert_int_equal(sdo_read(bus, 0x1010, 4), 0);
    sdo_refuse(bus, 0x1010, 1, 4, 1, 0x08000020);
    sdo_refuse(bus, 0x1010, 1, 4, 0x64616F6C, 0x08000020);
    sdo_refuse(bus, 0x1011, 1, 4, 0x65766173, 0x08000020);
    sdo_refuse(bus, 0x1010, 4, 4, 0x65766173, 0x08000020);
    sdo_refuse(bus, 0x1010, 5, 4, 0x65766173, 0x06090011);
    sdo_refuse(bus, 0x1010, 0, 1, 4, 0x06010002);
    assert_int_equal(blocks.puts, 0);
    can_exchange(bus, "60A: 23 10 10 01 73 61 76 65", "58A: 60 1010 01 00000000");
    can_exchange(bus, "60A: 23 11 10 01 6C 6F 61 64", "58A: 60 1110 01 00000000");
}

static void every_reset_loads_what_was_saved(void **state)
{
    (void)state;
    save_settings();
    sdo_write(bus, 0x1015, 0, 2, 7);
    can_exchange(bus, "000: 82 0A", "70A: 00");
    expect_settings(true);
    can_exchange(bus, "000: 81 0A", "70A: 00");
    expect_settings(true);
    power_up("70A: 00");
    expect_settings(true);
    can_expect_after(bus, 60000 * MS, "70A: 7F");
}

static void a_saved_mapping_and_watch_work_at_once(void **state)
{
    (void)state;
    pdo_remap(bus, 0x1400, 0x222, (const uint32_t[]){0x00050008, 0x5E000010, 0});
    sdo_write(bus, 0x1016, 1, 4, 0x000101F4);
    can_exchange(bus, SAVE, SAVED);
    power_up("70A: 00");
    canopen_rig_start(&rig);
    can_exchange(bus, "222: FF 0600", "");
    assert_int_equal(rig.drive.outputs[0], 6);
    can_expect_after(bus, 500 * MS, "08A: 3081 11 00*5");
    assert_int_equal(rig.drive.outputs[0], 0);
}

static void load_changes_nothing_until_the_next_reset(void **state)
{
    (void)state;
    save_settings();
    can_exchange(bus, LOAD, LOADED);
    expect_settings(true);
    can_exchange(bus, "000: 82 0A", "70A: 00");
    expect_settings(false);
}

static void default_identifiers_follow_a_new_node_id(void **state)
{
    (void)state;
    sdo_write(bus, 0x1801, 1, 4, 0x8000028A);
    pdo_remap(bus, 0x1401, 0x22A, (const uint32_t[]){0x5E040010, 0});
    can_exchange(bus, SAVE, SAVED);
    can_exchange(bus, can_padded(0x7E5, "04 01, 11 0B"), "7E4: 11 00*7");
    can_exchange(bus, "000: 82 0A", "70B: 00");
    bus->node_id = 0x0B;
    assert_int_equal(sdo_read(bus, 0x1014, 0), 0x8B);
    assert_int_equal(sdo_read(bus, 0x1400, 1), 0x20B);
    assert_int_equal(sdo_read(bus, 0x1401, 1), 0x22A);
    assert_int_equal(sdo_read(bus, 0x1801, 1), 0x8000028B);
    assert_int_equal(sdo_read(bus, 0x1005, 0), 0x80);
}

static void damage_gives_the_defaults_and_an_emergency(void **state)
{
    (void)state;
    fake_block *block = &blocks.blocks[0];
    save_settings();
    const fake_block sound = *block;
    for (size_t i = 0; i < sound.length; i++) {
        block->bytes[i] ^= 0x10;
        can_exchange(bus, "000: 82 0A", "70A: 00, " DAMAGED);
        *block = sound;
        block->length = i != 0 ? i : sizeof block->bytes;
        can_exchange(bus, "000: 82 0A", "70A: 00, " DAMAGED);
        *block = sound;
    }
    expect_settings(false);
    can_exchange(bus, LOAD, CAN_NO_ERROR ", " LOADED);
    power_up("70A: 00");
}

static void a_value_that_new_firmware_refuses_leaves_nothing_applied(void **state)
{
    (void)state;
    save_settings();
    rig.config.bit_mapping = NULL;
    power_up("70A: 00, " DAMAGED);
    expect_settings(false);
}

static void new_firmware_may_have_other_counts(void **state)
{
    (void)state;
    save_settings();
    rig.config.rpdo_count = 5;
    rig.config.tpdo_count = 2;
    power_up("70A: 00");
    expect_settings(true);
    assert_int_equal(sdo_read(bus, 0x1403, 1), 0x8000050A);
}

static void the_reply_waits_for_storage_and_process_data_do_not(void **state)
{
    (void)state;
    canopen_rig_start(&rig);
    blocks.result = MOVIFB_ERR_BUSY;
    can_exchange(bus, SAVE, "");
    blocks.result = MOVIFB_PENDING;
    can_wait(bus, 500 * MS);
    can_exchange(bus, "20A: 0600 00*6", "");
    assert_int_equal(rig.drive.outputs[0], 6);
    fake_blocks_finish(&blocks, true);
    can_wait(bus, 1);
    can_expect(bus, SAVED);
}

static void a_failure_is_an_abort(void **state)
{
    (void)state;
    blocks.result = MOVIFB_ERR_NOT_STORED;
    can_exchange(bus, SAVE, FAILED);
    blocks.result = MOVIFB_PENDING;
    can_exchange(bus, SAVE, "");
    fake_blocks_finish(&blocks, false);
    can_wait(bus, 1);
    can_exchange(bus, SAVE, FAILED);
    can_expect_after(bus, 1000 * MS + 1, FAILED);
}

static void a_block_transfer_may_share_the_buffer(void **state)
{
    (void)state;
    can_exchange(bus, can_padded(0x60A, "C2 1010 02 04, 81 73617665, CD"),
                 "58A: A4 1010 02 30 00*3, 58A: A2 01 30 00*5, 58A: A1 00*7");
    assert_int_equal(blocks.puts, 1);
    blocks.result = MOVIFB_ERR_BUSY;
    can_exchange(bus, SAVE, "");
    can_exchange(bus, can_padded(0x60A, "C2 1710 00 02, 81 3412, D5"),
                 "58A: A4 1710 00 30 00*3, 58A: A2 01 30 00*5, 58A: A1 00*7");
    assert_int_equal(rig.node.heartbeat_ms, 0x1234);
}

static void a_bad_configuration_is_refused(void **state)
{
    (void)state;
    config.buffer_bytes = MOVIFB_CANOPEN_STORE_BYTES(2, 6) - 1;
    assert_int_equal(add(), MOVIFB_ERR_MEMORY);
    config.buffer_bytes++;
    rig.drive.params.storage = &rig.drive.storage;
    assert_int_equal(add(), MOVIFB_ERR_PARAMS);
    blocks.storage.put = NULL;
    assert_int_equal(add(), MOVIFB_ERR_PORT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(only_the_signatures_are_taken, boot),
        cmocka_unit_test_setup(every_reset_loads_what_was_saved, boot),
        cmocka_unit_test_setup(a_saved_mapping_and_watch_work_at_once, boot),
        cmocka_unit_test_setup(load_changes_nothing_until_the_next_reset, boot),
        cmocka_unit_test_setup(default_identifiers_follow_a_new_node_id, boot),
        cmocka_unit_test_setup(damage_gives_the_defaults_and_an_emergency, boot),
        cmocka_unit_test_setup(a_value_that_new_firmware_refuses_leaves_nothing_applied, boot),
        cmocka_unit_test_setup(new_firmware_may_have_other_counts, boot),
        cmocka_unit_test_setup(the_reply_waits_for_storage_and_process_data_do_not, boot),
        cmocka_unit_test_setup(a_failure_is_an_abort, boot),
        cmocka_unit_test_setup(a_block_transfer_may_share_the_buffer, boot),
        cmocka_unit_test_setup(a_bad_configuration_is_refused, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
