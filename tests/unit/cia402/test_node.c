/* The profile on the node: its set-up, objects, PDOs and emergencies. */
#include <string.h>

#include "cia402_rig.h"

#include "movifb/canopen/eds.h"

static can_bus *const bus = &cia402.bus;

static void boot_converter(void)
{
    cia402_configure();
    memset(cia402.config.modes, 0, sizeof cia402.config.modes);
    cia402.config.modes[0] = &movifb_cia402_vl;
    cia402_boot();
}

static void only_the_first_pair_of_pdos_is_valid(void **state)
{
    static const uint32_t second[][2] = {{0, 0},
                                         {0x60600008, 0x60610008},
                                         {0x607A0020, 0x60640020},
                                         {0x60FF0020, 0x606C0020},
                                         {0x60710010, 0x60770010},
                                         {0x60420010, 0x60440010}};
    (void)state;
    assert_int_equal(cia402_read(0x1000, 0), 0x00020192);
    for (unsigned i = 0; i < MOVIFB_COUNT(second); i++) {
        assert_int_equal(cia402_read(0x1400 + i, 1) >> 31, i != 0);
        assert_int_equal(cia402_read(0x1800 + i, 1) >> 31, i != 0);
        assert_int_equal(cia402_read(0x1600 + i, 1), 0x60400010);
        assert_int_equal(cia402_read(0x1A00 + i, 1), 0x60410010);
        assert_int_equal(cia402_read(0x1600 + i, 2), second[i][0]);
        assert_int_equal(cia402_read(0x1A00 + i, 2), second[i][1]);
    }
    can_exchange(bus, "000: 01 0A", "18A: 5012");
    can_expect_after(bus, 100 * MS, "18A: 5012");
    can_exchange(bus, "20A: 0600", "18A: 3112");
}

static void a_converter_has_only_the_objects_of_vl(void **state)
{
    (void)state;
    boot_converter();
    assert_int_equal(cia402_read(0x1000, 0), 0x00010192);
    assert_int_equal(cia402_read(0x6502, 0), 2);
    cia402_refuse(0x6060, 0, 1, PV, 0x06090030);
    cia402_refuse(0x60FF, 0, 4, 1, 0x06020000);
    cia402_refuse(0x1602, 0, 1, 2, 0x06040041);
    can_exchange(bus, "000: 01 0A, 20A: 0600 0000, 20A: 7F00 EE02",
                 "18A: 5002 0000, 18A: 3102 0000, 18A: 3702 0000");
    cia402_cycle();
    can_expect(bus, "18A: 3706 EE02");
}

static void a_bad_access_gets_its_abort_code(void **state)
{
    (void)state;
    cia402_refuse(0x6041, 0, 2, 0, 0x06010002);
    cia402_refuse(0x6064, 0, 4, 0, 0x06010002);
    cia402_refuse(0x6502, 0, 4, 0, 0x06010002);
    cia402_refuse(0x6046, 0, 1, 2, 0x06010002);
    cia402_refuse(0x6046, 3, 4, 0, 0x06090011);
    cia402_refuse(0x607A, 1, 4, 0, 0x06090011);
    cia402_refuse(0x607A, 0, 2, 0, 0x06070013);
    cia402_refuse(0x6060, 0, 2, 3, 0x06070012);
    can_exchange(bus, "60A: 40 C260 02 00000000", "58A: 4F C260 02 FD000000");
    can_exchange(bus, "60A: 22 6060 00 04FFFFFF", "58A: 60 6060 00 00000000");
    assert_int_equal(cia402_read(0x2014, 0), 1500);

    cia402_write(0x1601, 0, 1, 0);
    static const uint32_t not_mappable[] = {0x60640020, 0x605A0010, 0x607A0010,
                                            0x60410010, 0x60460008, 0x61000010};
    FOR_EACH (i, not_mappable) {
        cia402_refuse(0x1601, 1, 4, not_mappable[i], 0x06040041);
    }
}

/* The mapping and the start-up of ros2_canopen's example. */
static void a_sync_applies_all_rpdos_before_the_controlword_counts(void **state)
{
    (void)state;
    pdo_remap(bus, 0x1400, 0x20A, (const uint32_t[]){0x60400010, 0x60600008, 0});
    pdo_remap(bus, 0x1401, 0x30A, (const uint32_t[]){0x607A0020, 0x60FF0020, 0});
    pdo_remap(bus, 0x1800, 0x18A, (const uint32_t[]){0x60410010, 0x60610008, 0});
    pdo_remap(bus, 0x1801, 0x28A, (const uint32_t[]){0x60640020, 0x606C0020, 0});
    static const unsigned records[] = {0x1400, 0x1401, 0x1800, 0x1801};
    FOR_EACH (i, records) {
        cia402_write(records[i], 2, 1, 1);
    }
    cia402.motor->feedback.position = -2;
    cia402_cycle();
    can_exchange(bus, "000: 01 0A, 20A: 0601 00, 080:", "18A: 3112 03, 28A: FEFFFFFF 00000000");
    can_exchange(bus, "20A: 0F01 01, 080:", "18A: 3706 01, 28A: FEFFFFFF 00000000");
    can_exchange(
        bus, "20A: 3F00 01, 30A: 00100000 00000000, 080:", "18A: 3712 01, 28A: FEFFFFFF 00000000");
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    assert_int_equal(cia402.motor->command.position, 4096);
}

static void objects_map_beside_bits_but_only_whole(void **state)
{
    (void)state;
    cia402_configure();
    cia402.config.bit_mapping = &movifb_canopen_bit_mapping;
    cia402_boot();
    cia402_write(0x1601, 0, 1, 0);
    cia402_refuse(0x1601, 1, 4, 0x60FF0010, 0x06040041);
    pdo_remap(bus, 0x1400, 0x20A, (const uint32_t[]){0x00010001, 0x60400010, 0x60FF0020, 0});
    can_send(bus, "000: 01 0A, 20A: 0C00 00000000 00, 20A: 1E00 D0070000 00");
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    assert_int_equal(cia402.motor->command.speed_mrpm, 1000000);
}

static void a_fault_shows_once_in_every_place(void **state)
{
    (void)state;
    axis_rig_trip(cia402.motor, RIG_OVERCURRENT);
    can_expect(bus, "08A: 1023 03 0700 000000");
    axis_rig_trip(cia402.motor, RIG_OVERCURRENT);
    axis_rig_trip(cia402.motor, RIG_OVERLOAD);
    can_expect(bus, "08A: 2071 03 2C01 000000");
    assert_int_equal(cia402_read(0x1001, 0), 0x03);
    assert_int_equal(cia402_read(0x603F, 0), 0x7120);
    assert_int_equal(cia402_read(0x1003, 0), 2);
    assert_int_equal(cia402_read(0x1003, 1), 0x012C7120);
    assert_int_equal(cia402_read(0x1003, 2), 0x00072310);
    cia402_control(0x0080);
    can_expect(bus, "08A: 0000 01 0700 000000, 08A: 0000 00 2C01 000000");
    assert_int_equal(cia402_read(0x603F, 0), 0);
    assert_int_equal(cia402_read(0x1003, 0), 2);
}

static void more_faults_than_places_wait_for_one(void **state)
{
    (void)state;
    for (unsigned i = 0; i < RIG_FAULTS - 1; i++) {
        axis_rig_trip(cia402.motor, i);
    }
    movifb_axis_set_fault(&cia402.motor->axis, &cia402.motor->faults[RIG_FAULTS - 1], true);
    cia402_control(0x0080);
    cia402_cycle();
    can_wait(bus, 10 * MS);
    assert_int_equal(cia402_read(0x1003, 1), 0x00131000);
    assert_int_equal(cia402_read(0x1001, 0), 0x01);
}

static void a_fault_that_outlasts_a_reset_is_reported_anew(void **state)
{
    (void)state;
    movifb_axis_set_fault(&cia402.motor->axis, &cia402.motor->faults[RIG_OVERCURRENT], true);
    cia402_drop_frames();
    can_exchange(bus, "000: 82 0A", "70A: 00, 08A: 1023 03 0700 000000");
    can_exchange(bus, "000: 81 0A", "70A: 00, 08A: 1023 03 0700 000000");
    assert_int_equal(cia402_read(0x1003, 0), 1);
    assert_int_equal(cia402_state(), FAULT);
}

static void set_halt_option(void *option, movifb_cia402_settings *settings)
{
    settings->halt_option = *(const int16_t *)option;
}

static void resetting_the_node_restores_the_settings(void **state)
{
    static int16_t option = 2;
    (void)state;
    cia402_configure();
    cia402.config.setup_settings = set_halt_option;
    cia402.config.user = &option;
    cia402.motor->config.source = NULL; /* or the reset would reload that parameter too */
    cia402_boot();
    cia402_write(0x605D, 0, 2, 1);
    cia402_write(0x6060, 0, 1, TQ);
    can_send(bus, "000: 82 0A");
    assert_int_equal(cia402_read(0x605D, 0), 1);
    cia402_run();
    cia402_write(0x6060, 0, 1, CSV);
    can_exchange(bus, "000: 81 0A", "70A: 00");
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
    assert_int_equal(cia402_state(), DISABLED);
    assert_int_equal(cia402_read(0x605D, 0), 2);
    assert_int_equal(cia402_read(0x6061, 0), PV);
    assert_int_equal(cia402.motor->event, MOVIFB_EVENT_RESET);
}

static void a_bad_configuration_is_refused_with_its_cause(void **state)
{
    static int16_t option = 0;
    static const movifb_param in_the_way = {
        .index = 0x4100, .type = MOVIFB_U8, .flags = MOVIFB_CONSTANT};
    static const movifb_result results[] = {
        MOVIFB_ERR_DRIVE,   MOVIFB_ERR_SETTING, MOVIFB_ERR_SETTING, MOVIFB_ERR_SETTING,
        MOVIFB_ERR_ADDRESS, MOVIFB_ERR_PORT,    MOVIFB_ERR_MAPPING};
    (void)state;
    FOR_EACH (i, results) {
        cia402_configure();
        movifb_cia402_node_config *config = &cia402.config;
        config->axis = i == 0 ? NULL : config->axis;
        config->modes[0] = i == 1 ? NULL : config->modes[0];
        config->source = i == 2 ? 5 : 0;
        config->setup_settings = i == 3 ? set_halt_option : NULL;
        config->user = &option;
        config->node_id = i == 4 ? 0 : 10;
        config->port = i == 5 ? NULL : config->port;
        if (i == 6) {
            cia402.motor->params.entries = &in_the_way;
            cia402.motor->params.count = 1;
        }
        assert_int_equal(movifb_cia402_node_init(&cia402.can, config), results[i]);
    }
    movifb_flaw flaw;
    assert_true(movifb_canopen_node_find_flaw(&cia402.can.node_config, &flaw));
    assert_int_equal(flaw.index, 0x4100);
}

static char eds[80000];

static void append(void *user, const char *chars, size_t count)
{
    size_t *length = user;
    assert_true(*length + count < sizeof eds);
    memcpy(eds + *length, chars, count);
    eds[ *length += count] = '\0';
}

static void write_eds(void)
{
    size_t length = 0;
    const movifb_writer writer = {.user = &length, .write = append};
    assert_int_equal(
        movifb_canopen_write_eds(&cia402.can.node, &(movifb_eds_info){.vendor = "V"}, &writer),
        MOVIFB_OK);
}

static void the_eds_follows_the_modes(void **state)
{
    (void)state;
    write_eds();
    assert_non_null(strstr(eds, "[6040]\nParameterName=Controlword\nObjectType=0x7\n"
                                "DataType=0x0006\nAccessType=rww\n"));
    assert_non_null(strstr(eds, "[6064]\nParameterName=Position actual value\nObjectType=0x7\n"
                                "DataType=0x0004\nAccessType=ro\nPDOMapping=1\n"));
    assert_non_null(strstr(eds, "DataType=0x0002\nAccessType=rw\nDefaultValue=-3\nPDOMapping=0\n"));
    assert_non_null(strstr(eds, "DefaultValue=0x3AF\n"));
    boot_converter();
    write_eds();
    assert_non_null(strstr(eds, "[6048sub2]"));
    assert_null(strstr(eds, "[607A]"));
}

static void a_lost_heartbeat_shows_once(void **state)
{
    (void)state;
    cia402_write(0x1016, 1, 4, 0x000101F4);
    can_send(bus, "701: 05");
    cia402_run();
    can_expect_after(bus, 500 * MS, "08A: 3081 11 3081 000000");
    can_exchange(bus, "701: 05", "");
    assert_int_equal(cia402_read(0x1003, 0), 1);
    cia402_stand();
    cia402_control(0x0080);
    can_expect(bus, "08A: 0000 00 3081 000000");

    /* A motor that is not powered gets no fault, so the node reports the loss itself. */
    can_expect_after(bus, 500 * MS, "08A: 3081 11 00*5");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(only_the_first_pair_of_pdos_is_valid, cia402_set_up),
        cmocka_unit_test_setup(a_converter_has_only_the_objects_of_vl, cia402_set_up),
        cmocka_unit_test_setup(a_bad_access_gets_its_abort_code, cia402_set_up),
        cmocka_unit_test_setup(a_sync_applies_all_rpdos_before_the_controlword_counts,
                               cia402_set_up),
        cmocka_unit_test_setup(objects_map_beside_bits_but_only_whole, cia402_set_up),
        cmocka_unit_test_setup(a_fault_shows_once_in_every_place, cia402_set_up),
        cmocka_unit_test_setup(more_faults_than_places_wait_for_one, cia402_set_up),
        cmocka_unit_test_setup(a_fault_that_outlasts_a_reset_is_reported_anew, cia402_set_up),
        cmocka_unit_test_setup(resetting_the_node_restores_the_settings, cia402_set_up),
        cmocka_unit_test_setup(a_bad_configuration_is_refused_with_its_cause, cia402_set_up),
        cmocka_unit_test_setup(the_eds_follows_the_modes, cia402_set_up),
        cmocka_unit_test_setup(a_lost_heartbeat_shows_once, cia402_set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
