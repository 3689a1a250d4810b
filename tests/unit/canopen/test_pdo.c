#include "canopen_rig.h"

#define OFF UINT32_C(0x80000000)

static canopen_rig rig;
static can_bus *const bus = &rig.bus;

static int boot(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    canopen_rig_boot(&rig);
    return 0;
}

static void set_up_second_tpdo(uint8_t type, uint16_t inhibit_100us, uint16_t event_ms)
{
    sdo_write(bus, 0x1801, 1, 4, OFF | 0x28A);
    sdo_write(bus, 0x1801, 2, 1, type);
    sdo_write(bus, 0x1801, 3, 2, inhibit_100us);
    sdo_write(bus, 0x1801, 5, 2, event_ms);
    sdo_write(bus, 0x1801, 1, 4, 0x28A);
    canopen_rig_start(&rig);
}

static void words_flow_only_in_operational(void **state)
{
    (void)state;
    fake_drive_set_inputs(&rig.drive, "0102 0304 0506 0708 090A 0B0C");
    can_exchange(bus, "30A: 0100 0200, 080:, 18A: R8", "");
    can_exchange(bus, "000: 01 00", "18A: 0201 0403 0605 0807, 28A: 0A09 0C0B");
    can_exchange(bus, "000: 01 00, 40A: 0100, 20A: R8, 38A: R0, 0000030A: 0100 0200", "");
    expect_drive(&rig.drive, "");
    can_send(bus, "20A: 0600 DC05 0300 0400, 30A: 0500 0600 FFFF");
    expect_drive(&rig.drive,
                 "online, 0006 05DC 0003 0004 0000 0000, 0006 05DC 0003 0004 0005 0006");
    sdo_write(bus, 0x5E01, 0, 2, 9);
    expect_drive(&rig.drive, "0006 0009 0003 0004 0005 0006");
    assert_int_equal(sdo_read(bus, 0x5E00, 0), 6);
    assert_int_equal(sdo_read(bus, 0x5F05, 0), 0x0B0C);
    rig.drive.inputs[4] = 1;
    can_expect(bus, "28A: 0100 0C0B");
}

static void a_run_of_any_length_carries_only_its_own_words(void **state)
{
    static const struct {
        const char *outputs, *tpdo;
    } runs[] = {
        {"online, 0000 1211 0000 0000 0000 0000", "18A: 0403"},
        {"online, 0000 1211 1413 0000 0000 0000", "18A: 0403 0605"},
        {"online, 0000 1211 1413 1615 0000 0000", "18A: 0403 0605 0807"},
        {"online, 0000 1211 1413 1615 1817 0000", "18A: 0403 0605 0807 0A09"},
    };
    uint32_t outputs[5] = {0};
    uint32_t inputs[5] = {0};
    for (size_t i = 0; i < MOVIFB_COUNT(runs); i++) {
        boot(state);
        outputs[i] = MOVIFB_PDO_ENTRY(0x5E01 + i, 0, 16);
        inputs[i] = MOVIFB_PDO_ENTRY(0x5F01 + i, 0, 16);
        pdo_remap(bus, 0x1400, 0x20A, outputs);
        pdo_remap(bus, 0x1800, 0x18A, inputs);
        fake_drive_set_inputs(&rig.drive, "0102 0304 0506 0708 090A 0B0C");
        canopen_rig_start(&rig);
        can_exchange(bus, "20A: 1112 1314 1516 1718, 18A: R8", runs[i].tpdo);
        expect_drive(&rig.drive, runs[i].outputs);
    }
}

static void a_short_rpdo_is_dropped_with_an_emergency(void **state)
{
    (void)state;
    canopen_rig_start(&rig);
    can_exchange(bus, "30A: 0100 02, 30A:", "08A: 1082 11 00*5");
    assert_int_equal(rig.node.state, MOVIFB_NMT_OPERATIONAL);
    expect_drive(&rig.drive, "");
    can_exchange(bus, "30A: 0100 0200", "08A: 0000 00 00*5");
    rig.config.no_length_emcy = true;
    can_exchange(bus, "30A: 01", "");
    assert_int_equal(rig.node.counters.dropped_rpdos, 3);
}

static void synchronous_rpdos_reach_the_drive_together(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 2, 1, 0);
    sdo_write(bus, 0x1401, 2, 1, 240);
    sdo_write(bus, 0x1005, 0, 4, 0x100);
    canopen_rig_start(&rig);
    can_send(bus, "20A: 0100 0200 0300 0400, 30A: 0900 0900, 30A: 0500 0600, 080:, 100: 0102");
    expect_drive(&rig.drive, "");
    can_send(bus, "100: 07, 100:");
    expect_drive(&rig.drive, "online, 0001 0002 0003 0004 0005 0006");
}

static void type_0_goes_at_the_sync_after_a_change(void **state)
{
    (void)state;
    set_up_second_tpdo(0, 0, 0);
    can_exchange(bus, "080:, 080:", "28A: 0000 0000");
    rig.drive.inputs[4] = 1;
    can_expect(bus, "");
    can_exchange(bus, "080:, 080:", "28A: 0100 0000");
}

static void types_1_to_240_count_syncs(void **state)
{
    (void)state;
    for (unsigned type = 1; type <= 240; type++) {
        can_send(bus, "000: 80 0A");
        set_up_second_tpdo((uint8_t)type, 0, 0);
        for (unsigned sync = 1; sync <= 2 * type; sync++) {
            can_exchange(bus, "080:", sync % type == 0 ? "28A: 0000 0000" : "");
        }
    }
}

static void types_252_and_253_answer_remote_frames(void **state)
{
    (void)state;
    set_up_second_tpdo(252, 0, 0);
    rig.drive.inputs[4] = 1;
    can_exchange(bus, "28A: R4", "28A: 0100 0000");
    rig.drive.inputs[4] = 2;
    can_exchange(bus, "080:", "");
    rig.drive.inputs[4] = 3;
    can_exchange(bus, "28A: R4", "28A: 0200 0000");
    sdo_write(bus, 0x1801, 2, 1, 253);
    can_exchange(bus, "080:", "");
    can_exchange(bus, "28A: R0", "28A: 0300 0000");
    sdo_write(bus, 0x1801, 1, 4, 0x4000028A);
    can_exchange(bus, "28A: R4", "");
}

static void type_254_is_an_event_or_the_answer_to_its_rpdo(void **state)
{
    (void)state;
    set_up_second_tpdo(254, 0, 0);
    rig.drive.inputs[4] = 1;
    can_expect(bus, "28A: 0100 0000");
    rig.config.pairs_type_254 = true;
    rig.drive.inputs[4] = 2;
    can_exchange(bus, "30A: 00*4", "");
    sdo_write(bus, 0x1400, 2, 1, 254);
    sdo_write(bus, 0x1401, 2, 1, 254);
    can_exchange(bus, "20A: 00*8", "");
    can_exchange(bus, "30A: 00*4", "28A: 0200 0000");
}

static void inputs_are_sampled_as_often_as_configured(void **state)
{
    (void)state;
    canopen_rig_start(&rig);
    assert_int_equal(movifb_canopen_node_poll(&rig.node), 10000);
    rig.config.sample_ms = 3;
    assert_int_equal(movifb_canopen_node_poll(&rig.node), 3000);
}

static void the_longest_inhibit_time_ends_with_the_newest_value(void **state)
{
    (void)state;
    set_up_second_tpdo(255, 0xFFFF, 0);
    rig.drive.inputs[4] = 1;
    can_expect(bus, "");
    rig.drive.inputs[4] = 2;
    can_expect_after(bus, 6553500, "28A: 0200 0000");
    can_expect_after(bus, 20000 * MS, "");
}

static void inhibit_times_can_round_up(void **state)
{
    (void)state;
    rig.config.inhibit_in_whole_ms = true;
    set_up_second_tpdo(255, 21, 1);
    can_expect_after(bus, 3 * MS, "28A: 0000 0000");
}

static void the_event_timer_runs_from_each_send_and_each_start(void **state)
{
    (void)state;
    set_up_second_tpdo(255, 0, 700);
    can_expect_after(bus, 700 * MS, "28A: 0000 0000");
    can_expect_after(bus, 700 * MS, "28A: 0000 0000");
    can_wait(bus, 300 * MS);
    rig.drive.inputs[4] = 1;
    can_expect(bus, "28A: 0100 0000");
    can_expect_after(bus, 700 * MS, "28A: 0100 0000");
    can_send(bus, "000: 80 0A");
    can_expect_after(bus, 700 * MS, "");
    can_exchange(bus, "000: 01 0A", "18A: 00*8, 28A: 0100 0000");
    can_expect_after(bus, 700 * MS, "28A: 0100 0000");
}

static void tpdos_wait_for_room(void **state)
{
    (void)state;
    set_up_second_tpdo(1, 0, 0);
    bus->fake.room = 0;
    rig.drive.inputs[0] = 1;
    can_send(bus, "080:");
    rig.drive.inputs[0] = 2;
    bus->fake.room = FAKE_PORT_UNLIMITED;
    can_expect(bus, "18A: 0200 00*6, 28A: 0000 0000");
}

static void maps_words_parameters_and_dummies(void **state)
{
    (void)state;
    pdo_remap(bus, 0x1402, 0x222,
              (const uint32_t[]){0x5E010010, 0x00050008, 0x21340010, 0x5E000010, 0});
    pdo_remap(bus, 0x1802, 0x1A2,
              (const uint32_t[]){0x5F020010, 0x10010008, 0x207E0020, 0x210D0008, 0});
    rig.drive.inputs[2] = 0x1234;
    rig.drive.values.speed = -2;
    can_exchange(bus, "000: 01 0A", "18A: xx*8, 28A: xx*4, 1A2: 3412 00 FEFFFFFF 03");
    can_exchange(bus, "222: 0200 EE 9CFF 0100", "");
    expect_drive(&rig.drive, "online, 0001 0002 0000 0000 0000 0000");
    assert_int_equal(rig.drive.values.trim, -100);
    assert_int_equal(rig.drive.stores, 0);
    rig.drive.access_result = MOVIFB_ERR_BUSY;
    can_expect(bus, "1A2: 3412 00 00000000 00");
}

static void a_refused_parameter_is_skipped_with_an_emergency(void **state)
{
    (void)state;
    pdo_remap(bus, 0x1402, 0x222, (const uint32_t[]){0x5E000010, 0x210D0008, 0});
    sdo_write(bus, 0x1402, 2, 1, 1);
    rig.drive.is_inhibited = true;
    canopen_rig_start(&rig);
    can_exchange(bus, "222: 0100 0A, 222: 0200 0B, 080:", "08A: 2063 01 00*5");
    expect_drive(&rig.drive, "online, 0002 0000 0000 0000 0000 0000");
    can_send(bus, "222: 0300 09");
    rig.drive.is_inhibited = false;
    can_exchange(bus, "080:", "");
    expect_drive(&rig.drive, "0003 0000 0000 0000 0000 0000");
    assert_int_equal(rig.drive.values.source, 3);
    assert_int_equal(rig.node.counters.dropped_rpdos, 2);
    can_exchange(bus, "222: 0000 03, 080:", "08A: 0000 00 00*5");
}

static void refuses_a_bad_mapping(void **state)
{
    (void)state;
    static const uint32_t unmappable[][2] = {
        {0x1602, 0x5F000010}, {0x1602, 0x5E000008}, {0x1602, 0x5E000110}, {0x1602, 0x5E060010},
        {0x1602, 0x10010008}, {0x1602, 0x207E0020}, {0x1602, 0x21160020}, {0x1602, 0x21340020},
        {0x1602, 0x00050010}, {0x1602, 0x00010001}, {0x1A02, 0x5E000010}, {0x1A02, 0x00050008},
        {0x1A02, 0x21A90008}, {0x1A02, 0x10170010},
    };
    FOR_EACH (i, unmappable) {
        sdo_refuse(bus, unmappable[i][0], 1, 4, unmappable[i][1], 0x06040041);
    }
    sdo_refuse(bus, 0x1600, 0, 1, 0, 0x06010000);
    sdo_write(bus, 0x1600, 1, 4, 0x5E000010); /* what it holds anyway */
    sdo_write(bus, 0x1400, 1, 4, OFF);
    sdo_refuse(bus, 0x1600, 1, 4, 0x5E010010, 0x06010000);
    sdo_refuse(bus, 0x1600, 0, 1, 5, 0x06040041);
    sdo_refuse(bus, 0x1600, 0, 1, 9, 0x06040042);
    sdo_write(bus, 0x1600, 0, 1, 0);
    sdo_write(bus, 0x1600, 5, 4, 0x00050008);
    sdo_refuse(bus, 0x1600, 0, 1, 5, 0x06040042);
    sdo_write(bus, 0x1600, 5, 4, 0);
    assert_int_equal(sdo_read(bus, 0x1600, 0), 0);
}

static void a_pdo_with_no_mapping_is_silent(void **state)
{
    (void)state;
    sdo_write(bus, 0x1402, 1, 4, 0x40A);
    sdo_write(bus, 0x1802, 1, 4, 0x38A);
    canopen_rig_start(&rig);
    can_exchange(bus, "40A: 0100, 38A: R0", "");
    rig.pdos[0].entries[1] = 0x10170010;
    assert_int_equal(movifb_canopen_node_remap(&rig.node, rig.pdos), 0x06040041);
    can_exchange(bus, "20A: 01*8", "");
    expect_drive(&rig.drive, "");
}

static void refuses_bad_ids_and_types(void **state)
{
    (void)state;
    static const uint32_t refused[] = {0x000, 0x07F, 0x101, 0x180, 0x581, 0x5FF, 0x601,
                                       0x67F, 0x6E0, 0x6FF, 0x701, 0x7FF, 0x800, 0x20000222};
    static const uint32_t taken[] = {0x080, 0x100, 0x181, 0x580, 0x600, 0x680, 0x6DF, 0x700};
    sdo_write(bus, 0x1014, 0, 4, OFF);
    FOR_EACH (i, refused) {
        sdo_refuse(bus, 0x1802, 1, 4, refused[i], 0x06090030);
        sdo_refuse(bus, 0x1005, 0, 4, refused[i], 0x06090030);
        sdo_refuse(bus, 0x1014, 0, 4, refused[i], 0x06090030);
    }
    FOR_EACH (i, taken) {
        sdo_write(bus, 0x1802, 1, 4, taken[i]);
        sdo_write(bus, 0x1802, 1, 4, OFF);
    }
    sdo_refuse(bus, 0x1005, 0, 4, 0x40000080, 0x06090030);
    sdo_refuse(bus, 0x1014, 0, 4, 0x4000008A, 0x06090030);
    sdo_refuse(bus, 0x1800, 1, 4, 0xA000018A, 0x06090030);
    sdo_refuse(bus, 0x1800, 1, 4, 0x18B, 0x06090030);
    sdo_refuse(bus, 0x1800, 3, 2, 10, 0x06090030);
    sdo_refuse(bus, 0x1800, 2, 1, 241, 0x06090030);
    sdo_refuse(bus, 0x1800, 2, 1, 251, 0x06090030);
    sdo_refuse(bus, 0x1400, 2, 1, 253, 0x06090030);
    assert_int_equal(sdo_read(bus, 0x1800, 1), 0x18A);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(words_flow_only_in_operational, boot),
        cmocka_unit_test(a_run_of_any_length_carries_only_its_own_words),
        cmocka_unit_test_setup(a_short_rpdo_is_dropped_with_an_emergency, boot),
        cmocka_unit_test_setup(synchronous_rpdos_reach_the_drive_together, boot),
        cmocka_unit_test_setup(type_0_goes_at_the_sync_after_a_change, boot),
        cmocka_unit_test_setup(types_1_to_240_count_syncs, boot),
        cmocka_unit_test_setup(types_252_and_253_answer_remote_frames, boot),
        cmocka_unit_test_setup(type_254_is_an_event_or_the_answer_to_its_rpdo, boot),
        cmocka_unit_test_setup(inputs_are_sampled_as_often_as_configured, boot),
        cmocka_unit_test_setup(the_longest_inhibit_time_ends_with_the_newest_value, boot),
        cmocka_unit_test_setup(inhibit_times_can_round_up, boot),
        cmocka_unit_test_setup(the_event_timer_runs_from_each_send_and_each_start, boot),
        cmocka_unit_test_setup(tpdos_wait_for_room, boot),
        cmocka_unit_test_setup(maps_words_parameters_and_dummies, boot),
        cmocka_unit_test_setup(a_refused_parameter_is_skipped_with_an_emergency, boot),
        cmocka_unit_test_setup(refuses_a_bad_mapping, boot),
        cmocka_unit_test_setup(a_pdo_with_no_mapping_is_silent, boot),
        cmocka_unit_test_setup(refuses_bad_ids_and_types, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
