/* The UFO11A's switches, dictionary and parameters, against its manual and our rulings. */
#include <string.h>

#include "ufo11a_rig.h"

#define EDS_BYTES 65536

static ufo11a_rig rig;
static can_bus *const bus = &rig.bus;
static uint32_t rate;

static int start(void **state)
{
    (void)state;
    ufo11a_rig_configure(&rig);
    ufo11a_rig_boot(&rig);
    return 0;
}

static void note_rate(void *user, uint32_t bits_per_second)
{
    (void)user;
    rate = bits_per_second;
}

static movifb_result init(void)
{
    return movifb_ufo11a_init(&rig.gateway, &rig.config);
}

static void the_manuals_examples(void **state)
{
    (void)state;
    can_exchange(bus, "603: 40 0010 00 00000000", "583: 43 0010 00 2D010000");
    can_exchange(bus, "603: 2B 0C10 00 10270000", "583: 60 0C10 00 00000000");
    can_exchange(bus, "603: 40 0C10 00 00000000", "583: 4B 0C10 00 10270000");
}

static void a_bad_configuration_is_refused(void **state)
{
    (void)state;
    rig.config.port = NULL;
    assert_int_equal(init(), MOVIFB_ERR_PORT);
    rig.stored_map.count = 9;
    assert_int_equal(init(), MOVIFB_ERR_MAPPING);
    rig.config.bits_per_second = 800000;
    assert_int_equal(init(), MOVIFB_ERR_SETTING);
    rig.config.drive_at = NULL;
    assert_int_equal(init(), MOVIFB_ERR_DRIVE);
    rig.config.node_id = 64;
    assert_int_equal(init(), MOVIFB_ERR_ADDRESS);
    expect_silence(&bus->fake);
}

static void the_rate_switch(void **state)
{
    (void)state;
    static const uint32_t rates[] = {0, 125000, 250000, 500000, 1000000};
    bus->fake.port.set_rate = note_rate;
    FOR_EACH (i, rates) {
        rig.config.bits_per_second = rates[i];
        ufo11a_rig_boot(&rig);
        assert_int_equal(rate, i == 0 ? 500000 : rates[i]);
        assert_int_equal(sdo_read(bus, 8453, 0), rate);
    }
}

static void the_dictionarys_defaults(void **state)
{
    (void)state;
    static const uint32_t rows[][3] = {
        {0x1000, 0, 0x12D},   {0x1001, 0, 0}, {0x1002, 0, 0},     {0x1004, 0, 0x40004},
        {0x1004, 1, 0x40004}, {0x1004, 2, 0}, {0x1005, 0, 0x80},  {0x100B, 0, 3},
        {0x100C, 0, 0},       {0x100D, 0, 0}, {0x100E, 0, 0x703}, {0x100F, 0, 1},
        {0x1014, 0, 0x83},    {0x1015, 0, 0}, {0x1016, 0, 1},     {0x1016, 1, 0},
        {0x1017, 0, 0},       {0x1018, 0, 1}, {0x1018, 1, 0x59},  {0x1200, 1, 0x603},
        {0x1200, 2, 0x583},   {0x1400, 0, 2}, {0x1400, 2, 1},     {0x1800, 0, 3},
        {0x1800, 2, 1},       {0x1800, 3, 0}, {8301, 0, 0},       {8304, 0, 12},
        {8305, 0, 12},        {8306, 0, 12},  {8307, 0, 9},       {8308, 0, 9},
        {8309, 0, 9},         {8310, 0, 0},   {8328, 0, 0},       {8451, 0, 12},
        {8452, 0, 2},         {8454, 0, 3},   {8594, 0, 0},       {8597, 0, 0},
        {8599, 0, 1},         {8603, 0, 0},   {8606, 0, 0},       {8610, 0, 10},
    };
    FOR_EACH (i, rows) {
        assert_int_equal(sdo_read(bus, rows[i][0], rows[i][1]), rows[i][2]);
    }
}

static void p015_counts_the_seconds_switched_on(void **state)
{
    (void)state;
    rig.config.map = NULL; /* It then sleeps for a minute at a time. */
    rig.config.seconds_on = 100;
    ufo11a_rig_boot(&rig);
    can_wait(bus, 999999);
    assert_int_equal(sdo_read(bus, 8328, 0), 100);
    can_wait(bus, 1);
    assert_int_equal(sdo_read(bus, 8328, 0), 101);
    can_wait(bus, UINT64_C(3) * 3600 * 1000000); /* The clock wraps three times. */
    sdo_write(bus, 8594, 0, 4, 1);
    can_exchange(bus, "000: 81 03", "703: 00");
    assert_int_equal(sdo_read(bus, 8328, 0), 10901);
    sdo_refuse(bus, 8328, 0, 4, 0, 0x08000012);
}

static void the_three_strings(void **state)
{
    (void)state;
    can_exchange(bus, "603: 40 0810 00 00*4", "583: 41 0810 00 06000000");
    can_exchange(bus, "603: 60 00*7", "583: 03 55 46 4F 31 31 41 00");
    can_exchange(bus, "603: 40 0910 00 00*4", "583: 41 0910 00 0A000000");
    can_exchange(bus, "603: 60 00*7", "583: 00 38 32 33 37 33 32 38");
    can_exchange(bus, "603: 40 0A10 00 00*4", "583: 41 0A10 00 0A000000");
    can_exchange(bus, "603: 60 00*7", "583: 00 38 32 34 33 37 32 37");
    can_exchange(bus, "603: 70 00*7", "583: 19 2E xx xx 00*4");
}

static void refused_writes(void **state)
{
    (void)state;
    static const struct {
        unsigned index, subindex, bytes;
        uint32_t value, code;
    } rows[] = {
        {0x1002, 0, 4, 0, 0x06010002},
        {0x1002, 1, 4, 0, 0x06090011},
        {0x1003, 0, 1, 0, 0x06020000},
        {0x1004, 3, 4, 0, 0x06090011},
        {0x1005, 0, 4, 0x40000080, 0x06090030},
        {0x1005, 0, 4, 0x20000080, 0x06090030},
        {0x100B, 0, 4, 5, 0x06010002},
        {0x1016, 0, 1, 1, 0x06010002},
        {0x1016, 2, 4, 0, 0x06090011},
        {0x1018, 2, 4, 0, 0x06090011},
        {0x1029, 1, 1, 0, 0x06020000},
        {0x1400, 0, 1, 2, 0x06010002},
        {0x1400, 5, 2, 0, 0x06090011},
        {0x1408, 1, 4, 0, 0x06020000},
        {0x1600, 5, 4, 0, 0x06090011},
        {0x1800, 5, 2, 0, 0x06090011},
        {0x206B, 0, 4, 0, 0x06020000},
        {0x6000, 0, 4, 0, 0x06020000},
        {0x3DB8, 0, 4, 6, 0x06010002},
        {0x3DCF, 0, 2, 6, 0x06010002},
        {0x3E33, 0, 4, 6, 0x06010002},
        {0x3DD0, 0, 4, 0, 0x08000010},
        {0x3E34, 0, 4, 0, 0x08000010},
        {0x5FFF, 1, 4, 0, 0x08000010},
        {8300, 0, 4, 0, 0x08000012},
        {8606, 0, 4, 0, 0x08000012},
        {8610, 0, 4, 5, 0x0800001D},
        {8603, 0, 4, 4, 0x08000015},
        {8470, 1, 4, 2000001, 0x08000015},
        {8470, 5, 4, 0, 0x05020000},
        {8470, 63, 4, 0, 0x05020000},
        {8470, 64, 4, 0, 0x06090011},
    };
    FOR_EACH (i, rows) {
        sdo_refuse(bus, rows[i].index, rows[i].subindex, rows[i].bytes, rows[i].value,
                   rows[i].code);
    }
    expect_drive(&rig.drives[1], "");
    assert_int_equal(rig.drives[0].stores + rig.drives[1].stores, 0);
}

static void guarding_and_the_heartbeat_exclude_each_other(void **state)
{
    (void)state;
    sdo_write(bus, 0x100D, 0, 1, 1);
    sdo_refuse(bus, 0x100C, 0, 2, 4, 0x06090030);
    sdo_write(bus, 0x100C, 0, 2, 5);
    sdo_refuse(bus, 0x1017, 0, 2, 100, 0x06040043);
    sdo_refuse(bus, 0x1016, 1, 4, 0x00010064, 0x06040043);
    sdo_write(bus, 0x1017, 0, 2, 0);
    sdo_write(bus, 0x100D, 0, 1, 0);
    sdo_write(bus, 0x1016, 1, 4, 0x00010064);
    sdo_refuse(bus, 0x100D, 0, 1, 3, 0x06040043);
    sdo_write(bus, 0x1017, 0, 2, 100);
    sdo_write(bus, 0x1016, 1, 4, 0);
    sdo_refuse(bus, 0x100D, 0, 1, 3, 0x06040043);
    can_expect_after(bus, 100000, "703: 7F");
}

static void buffer_words_are_32_bits_and_the_bus_monitor_shows_them(void **state)
{
    (void)state;
    static const uint32_t monitor[] = {0x0006, 0x05DC, 0, 0x0206, 0x0001, 0x0010};
    ufo11a_rig_run(&rig);
    can_exchange(bus, "603: 40 B93D 00 00*4", "583: 43 B93D 00 DC050000");
    can_exchange(bus, "603: 40 213E 00 00*4", "583: 43 213E 00 20000000");
    FOR_EACH (i, monitor) {
        assert_int_equal(sdo_read(bus, 8455 + (unsigned)i, 0), monitor[i]);
    }
}

static void the_subindex_selects_a_drive_and_a_write_is_stored(void **state)
{
    (void)state;
    sdo_write(bus, FAKE_RAMP, 2, 4, 2500);
    assert_int_equal(rig.drives[2].stored.value, 2500);
    assert_int_equal(sdo_read(bus, FAKE_RAMP, 1), 2000);
    can_exchange(bus, "603: 40 3421 02 00*4", "583: 43 3421 02 FBFFFFFF");
    rig.drives[2].access_result = MOVIFB_ERR_VENDOR;
    rig.drives[2].vendor_code = 0x08000017;
    sdo_refuse(bus, FAKE_RAMP, 2, 4, 1, 0x08000017);

    movifb_access beyond = {.index = FAKE_RAMP, .subindex = 64, .service = MOVIFB_READ};
    assert_int_equal(movifb_drive_access(&rig.gateway.parameters, &beyond), MOVIFB_ERR_NO_SUBINDEX);
}

static void a_slow_drive_answers_later_or_times_out(void **state)
{
    (void)state;
    rig.drives[2].access_result = MOVIFB_PENDING;
    can_exchange(bus, "603: 40 1621 02 00*4", "");
    ufo11a_rig_run(&rig);
    assert_true(fake_drive_finish(&rig.drives[2]));
    can_expect(bus, "583: 43 1621 02 D0070000");
    can_send(bus, "603: 40 1621 02 00*4");
    can_expect_after(bus, 1000000, "583: 80 1621 02 00000205");
    assert_false(fake_drive_finish(&rig.drives[2]));
}

static void the_sbus_rate_is_stored_until_the_factory_setting(void **state)
{
    (void)state;
    static const uint32_t rates[] = {125000, 250000, 500000, 1000000};
    movifb_port sbus_port = {0};
    rig.config.sbus_port = &sbus_port;
    ufo11a_rig_boot(&rig);
    sbus_port.set_rate = note_rate;
    ufo11a_rig_boot(&rig);
    FOR_EACH (i, rates) {
        sdo_write(bus, 8603, 0, 4, (uint32_t)i);
        assert_int_equal(rate, rates[i]);
    }
    rate = 0;
    ufo11a_rig_boot(&rig);
    assert_int_equal(rate, 1000000);
    sdo_write(bus, 8594, 0, 4, 1);
    assert_int_equal(rate, 125000);
    assert_int_equal(sdo_read(bus, 8594, 0), 0);
    assert_int_equal(rig.drives[0].stored.index, 8594);
}

static void the_identity_can_be_replaced(void **state)
{
    (void)state;
    static const movifb_canopen_identity identity = {.vendor_id = 0x1234, .product_code = 7};
    rig.config.identity = &identity;
    ufo11a_rig_boot(&rig);
    assert_int_equal(sdo_read(bus, 0x1018, 1), 0x1234);
    assert_int_equal(sdo_read(bus, 0x1018, 2), 7);
}

static void append(void *user, const char *chars, size_t count)
{
    assert_true(strlen(user) + count < EDS_BYTES);
    strncat(user, chars, count);
}

static void the_eds_file(void **state)
{
    (void)state;
    static char text[EDS_BYTES];
    const movifb_writer writer = {.user = text, .write = append};
    assert_int_equal(movifb_ufo11a_write_eds(&rig.gateway, &writer), MOVIFB_OK);
    assert_non_null(strstr(text, "BaudRate_500=1\nBaudRate_800=0\nBaudRate_1000=1\n"));
    assert_non_null(strstr(
        text, "=Number of mapped objects\nObjectType=0x7\nDataType=0x0005\nAccessType=rw\n"));
    assert_null(strstr(text, "=Mapped object 1\nObjectType=0x7\nDataType=0x0007\nAccessType=rw"));
    assert_non_null(strstr(
        text, "=Error register\nObjectType=0x7\nDataType=0x0005\nAccessType=ro\nPDOMapping=0\n"));
    assert_non_null(strstr(text, "NrOfRXPDO=8\nNrOfTXPDO=8\n"));
    assert_non_null(strstr(text, "=Output word 1\nObjectType=0x7\nDataType=0x0006\n"));
}

static void the_node_id_is_1_to_63(void **state)
{
    (void)state;
    rig.config.node_id = 0;
    assert_int_equal(init(), MOVIFB_ERR_ADDRESS);
    rig.config.node_id = 1;
    assert_int_equal(init(), MOVIFB_OK);
    rig.config.node_id = 63;
    assert_int_equal(init(), MOVIFB_OK);
}

static void storage_that_cannot_store_is_refused(void **state)
{
    (void)state;
    rig.drives[0].storage.store = NULL;
    assert_int_equal(init(), MOVIFB_ERR_PARAMS);
}

static void invalid_pdos_may_share_an_id(void **state)
{
    (void)state;
    assert_int_equal(sdo_read(bus, 0x1804, 1), 0x800001C3);
    sdo_write(bus, 0x1805, 1, 4, 0x800001C3);
}

static void the_pdos_follow_an_even_node_id_too(void **state)
{
    (void)state;
    rig.config.node_id = bus->node_id = 4;
    assert_int_equal(init(), MOVIFB_OK);
    can_expect(bus, "704: 00");
    assert_int_equal(sdo_read(bus, 0x1400, 1), 0x40000204);
    assert_int_equal(sdo_read(bus, 0x1800, 1), 0x184);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_manuals_examples, start),
        cmocka_unit_test_setup(a_bad_configuration_is_refused, start),
        cmocka_unit_test_setup(the_rate_switch, start),
        cmocka_unit_test_setup(the_dictionarys_defaults, start),
        cmocka_unit_test_setup(p015_counts_the_seconds_switched_on, start),
        cmocka_unit_test_setup(the_three_strings, start),
        cmocka_unit_test_setup(refused_writes, start),
        cmocka_unit_test_setup(guarding_and_the_heartbeat_exclude_each_other, start),
        cmocka_unit_test_setup(buffer_words_are_32_bits_and_the_bus_monitor_shows_them, start),
        cmocka_unit_test_setup(the_subindex_selects_a_drive_and_a_write_is_stored, start),
        cmocka_unit_test_setup(a_slow_drive_answers_later_or_times_out, start),
        cmocka_unit_test_setup(the_sbus_rate_is_stored_until_the_factory_setting, start),
        cmocka_unit_test_setup(the_identity_can_be_replaced, start),
        cmocka_unit_test_setup(the_eds_file, start),
        cmocka_unit_test_setup(the_node_id_is_1_to_63, start),
        cmocka_unit_test_setup(storage_that_cannot_store_is_refused, start),
        cmocka_unit_test_setup(invalid_pdos_may_share_an_id, start),
        cmocka_unit_test_setup(the_pdos_follow_an_even_node_id_too, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
